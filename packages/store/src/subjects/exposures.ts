import type { Key } from '@notchwatch/events';
import { z } from 'zod';
import type { Sql } from '../database/database.ts';
import { notRetracted } from '../events/retracted.ts';

const EXPOSURES = `subjects s JOIN assessments a ON a.id = s.assessment_id AND s.archived_on IS NULL,
  json_to_recordset(a.body -> 'exposures') AS e (key text, name text, role text, amount float8, share float8, rating text, watch text)`;

export const heldObligorSchema = z.object({
  key: z.string(),
  name: z.string(),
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

/** Every obligor in an assessment in force, largest exposure first. It reads the whole book. */
export function heldObligors(sql: Sql): Promise<HeldObligor[]> {
  return sql.query(
    `SELECT e.key, min(e.name) AS name, count(DISTINCT s.id)::int AS subjects,
            count(DISTINCT s.id) FILTER (WHERE e.rating IS NULL)::int AS "unratedIn",
            sum(e.share) AS "totalShare", max(e.share) AS "largestShare",
            array_remove(array_agg(DISTINCT e.rating), NULL) AS ratings, min(e.watch) AS watch
     FROM ${EXPOSURES} GROUP BY e.key ORDER BY "totalShare" DESC, e.key`,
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
});
type SubjectExposure = z.infer<typeof subjectExposureSchema>;

/** Who is exposed to the obligor with these keys, largest share first. */
export function exposuresTo(sql: Sql, keys: readonly Key[]): Promise<SubjectExposure[]> {
  return sql.query(
    `SELECT s.id AS "subjectId", s.name AS "subjectName", s.methodology, s.outcome, s.assigned_rating AS "assignedRating",
            e.role, e.amount, e.share, e.rating, e.watch
     FROM ${EXPOSURES}
     WHERE s.id = ANY (ARRAY(SELECT subject_id FROM dependencies WHERE key = ANY ($1::text[]) AND until IS NULL)) AND e.key = ANY ($1::text[])
     ORDER BY e.share DESC, s.id`,
    [keys],
  );
}

const DEPENDANTS_READ = 20;

/** The events behind the assessments in force of some of the subjects that look these keys up. */
export async function inputsOfDependants(sql: Sql, keys: readonly Key[]): Promise<number[]> {
  const rows = await sql.query<{ sequence: number }>(
    `SELECT DISTINCT unnest(a.inputs)::float8 AS sequence FROM subjects s JOIN assessments a ON a.id = s.assessment_id
     WHERE s.id = ANY (ARRAY(SELECT subject_id FROM dependencies WHERE key = ANY ($1::text[]) AND until IS NULL LIMIT ${DEPENDANTS_READ}))`,
    [keys],
  );
  return rows.map(({ sequence }) => sequence);
}

const CANDIDATES = 200;

/** Names with a rating or a record, whose keys begin with each prefix. */
export function knownObligors(sql: Sql, prefixes: readonly Key[]): Promise<{ key: Key; name: string }[]> {
  return sql.query(
    `SELECT DISTINCT ON (near.key) near.key, coalesce(data ->> 'issuer', data ->> 'name') AS name
     FROM unnest($1::text[]) AS prefix,
          LATERAL (SELECT key, max(event_sequence) AS sequence FROM event_keys
                   WHERE key >= prefix AND key < prefix || chr(1114111) AND ${notRetracted('event_keys.event_sequence')}
                   GROUP BY key ORDER BY key LIMIT ${CANDIDATES}) AS near
          JOIN events USING (sequence)`,
    [prefixes],
  );
}

/** Changes whenever any subject's assessment in force does. */
export const digestOfBook = async (sql: Sql): Promise<string | null | undefined> =>
  (
    await sql.query<{ digest: string | null }>(
      `SELECT md5(string_agg(assessment_id::text, ' ' ORDER BY id)) AS digest FROM subjects WHERE archived_on IS NULL`,
    )
  )[0]?.digest;
