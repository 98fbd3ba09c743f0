import type { Key } from '@notchwatch/events';
import { attentionSchema } from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Sql } from '../database/database.ts';

const EXPOSURES = `subjects s JOIN assessments a ON a.id = s.assessment_id AND s.archived_on IS NULL,
  json_to_recordset(a.body -> 'exposures') AS e (key text, name text, lei text, family text, country text, role text, amount float8, share float8, rating text, watch text)`;

/** An exposure's key without what tells it from a namesake in the same subject. */
const PLAIN_KEY = `split_part(e.key, '/', 1)`;

export const heldObligorSchema = z.object({
  key: z.string(),
  name: z.string(),
  lei: z.string().nullable(),
  country: z.string().nullable(),
  subjects: z.number(),
  /** In how many of those it has no rating. */
  unratedIn: z.number(),
  /** The sum of its shares of each subject: amounts come in different currencies. */
  totalShare: z.number(),
  largestShare: z.number(),
  ratings: z.array(z.string()),
  watch: z.string().nullable(),
});
export type HeldObligor = z.infer<typeof heldObligorSchema>;

/** Every obligor in an assessment in force, largest exposure first, with all its names and its family's. It reads the whole book. */
export function heldObligors(sql: Sql): Promise<(HeldObligor & { names: string[] })[]> {
  return sql.query(
    `WITH held AS MATERIALIZED (SELECT s.id, e.*, ${PLAIN_KEY} AS plain FROM ${EXPOSURES}),
          namesakes AS (SELECT plain FROM held WHERE lei IS NOT NULL GROUP BY plain HAVING min(lei) <> max(lei))
     SELECT coalesce(namesakes.plain || '/' || e.lei, e.key) AS key, min(e.name) AS name, min(e.lei) AS lei,
            min(e.country) AS country, count(DISTINCT e.id)::int AS subjects,
            count(DISTINCT e.id) FILTER (WHERE e.rating IS NULL)::int AS "unratedIn",
            sum(e.share) AS "totalShare", max(e.share) AS "largestShare",
            array_remove(array_agg(DISTINCT e.rating), NULL) AS ratings, min(e.watch) AS watch,
            array_remove(array_agg(DISTINCT e.name) || array_agg(DISTINCT e.family), NULL) AS names
     FROM held e LEFT JOIN namesakes USING (plain) GROUP BY 1 ORDER BY "totalShare" DESC, 1`,
  );
}

export const subjectExposureSchema = z.object({
  subjectId: z.string(),
  subjectName: z.string().nullable(),
  methodology: z.string(),
  outcome: z.string().nullable(),
  assignedRating: z.string().nullable(),
  role: z.string(),
  amount: z.number(),
  share: z.number(),
  rating: z.string().nullable(),
  watch: z.string().nullable(),
  attention: attentionSchema,
});
type SubjectExposure = z.infer<typeof subjectExposureSchema> & Pick<HeldObligor, 'name' | 'lei'>;

/** Who is exposed to the obligors with these keys, largest share first. */
export function exposuresTo(sql: Sql, keys: readonly Key[]): Promise<SubjectExposure[]> {
  return sql.query(
    `SELECT s.id AS "subjectId", s.name AS "subjectName", s.methodology, s.outcome, s.assigned_rating AS "assignedRating", s.attention,
            e.name, e.lei, e.role, e.amount, e.share, e.rating, e.watch
     FROM ${EXPOSURES}
     WHERE s.id = ANY (ARRAY(SELECT subject_id FROM dependencies WHERE key = ANY ($1::text[]) AND until IS NULL)) AND ${PLAIN_KEY} = ANY ($1::text[])
     ORDER BY e.share DESC, s.id`,
    [keys],
  );
}

const DEPENDANTS_READ = 20;

/** The events behind the assessments in force of some of the subjects that look these keys up. */
export async function inputsOfDependants(sql: Sql, keys: readonly Key[]): Promise<number[]> {
  const rows = await sql.query<{ sequence: number }>(
    `SELECT DISTINCT unnest(a.inputs)::float8 AS sequence FROM subjects s JOIN assessments a ON a.id = s.assessment_id
     WHERE s.id = ANY (ARRAY(SELECT subject_id FROM unnest($1::text[]) AS given (key),
       LATERAL (SELECT subject_id FROM dependencies d WHERE d.key = given.key AND until IS NULL LIMIT ${DEPENDANTS_READ}) AS some_of))`,
    [keys],
  );
  return rows.map(({ sequence }) => sequence);
}

const HOLDERS_READ = 5;

/** Which of these keys any subject looks up now, and the exposures of a few of the subjects that look up each. */
export async function heldUnder(sql: Sql, keys: readonly Key[]) {
  const holders = await sql.query<{ key: Key; subjectId: string }>(
    `SELECT given.key, subject_id AS "subjectId" FROM json_array_elements_text($1::json) AS given (key),
       LATERAL (SELECT subject_id FROM dependencies d WHERE d.key = given.key AND until IS NULL LIMIT ${HOLDERS_READ}) AS some_of`,
    [JSON.stringify(keys)],
  );
  const held = await sql.query<Pick<HeldObligor, 'name' | 'lei' | 'country'>>(
    `SELECT DISTINCT e.name, e.lei, e.country FROM ${EXPOSURES} WHERE s.id = ANY ($1::text[]) ORDER BY 1, 2, 3`,
    [[...new Set(holders.map(({ subjectId }) => subjectId))]],
  );
  return { keys: new Set(holders.map(({ key }) => key)), held };
}

/** Changes whenever any subject's assessment in force does. */
export const digestOfBook = async (sql: Sql): Promise<string | null | undefined> =>
  (
    await sql.query<{ digest: string | null }>(
      `SELECT md5(string_agg(assessment_id::text, ' ' ORDER BY id)) AS digest FROM subjects WHERE archived_on IS NULL`,
    )
  )[0]?.digest;
