import type { Assessment } from '@notchwatch/methodologies';
import type { Database, Sql } from '../database/database.ts';
import { plain } from '../database/rows.ts';

/** One run on one subject. The same run is never stored twice. */
export interface RunKey {
  readonly subjectId: string;
  readonly fingerprint: string;
}

export interface StoredAssessment extends RunKey {
  readonly id: string;
  readonly assessment: Assessment;
}

const RUN = 'id::text, subject_id AS "subjectId", fingerprint';
const GIVEN_RUNS =
  'unnest($1::text[], $2::text[]) AS given (subject_id, fingerprint) JOIN assessments USING (subject_id, fingerprint)';
const columnsOf = (runs: readonly RunKey[]) => [
  runs.map(({ subjectId }) => subjectId),
  runs.map(({ fingerprint }) => fingerprint),
];

export function findAssessments(sql: Sql, runs: readonly RunKey[]): Promise<StoredAssessment[]> {
  return sql.query(`SELECT ${RUN}, body AS assessment FROM ${GIVEN_RUNS}`, columnsOf(runs));
}

export interface NewAssessment extends RunKey {
  readonly assessment: Assessment;
  /** The sequence numbers of the events that it rests on. */
  readonly inputs: readonly number[];
}

/** Adds those that are not stored already, and returns the ids of all. */
export async function addAssessments(
  sql: Sql,
  runs: readonly NewAssessment[],
  now: Date,
): Promise<(RunKey & { id: string })[]> {
  if (runs.length === 0) return [];
  // JSON holds no raw line feed, so one separates the bodies with none of an array literal's escaping.
  const added = await sql.query<RunKey & { id: string }>(
    `INSERT INTO assessments (subject_id, fingerprint, as_of, status, outcome, inputs, body, created_at)
     SELECT subject_id, fingerprint, as_of, status, outcome, inputs::bigint[], body::json, $8
     FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::text[], $6::text[], string_to_array($7, E'\\n'))
       AS given (subject_id, fingerprint, as_of, status, outcome, inputs, body)
     ON CONFLICT DO NOTHING RETURNING ${RUN}`,
    [
      ...columnsOf(runs),
      runs.map(({ assessment }) => assessment.asOf),
      runs.map(({ assessment }) => assessment.status),
      runs.map(({ assessment }) => assessment.outcome),
      runs.map(({ inputs }) => `{${inputs.join()}}`),
      runs.map(({ assessment }) => JSON.stringify(assessment)).join('\n'),
      now,
    ],
  );
  return added.length === runs.length
    ? added
    : sql.query(`SELECT ${RUN} FROM ${GIVEN_RUNS}`, columnsOf(runs));
}

export interface RecordedAssessment extends StoredAssessment {
  readonly asOf: string | null;
  readonly status: string;
  readonly outcome: string | null;
  /** The sequence numbers of the events that it rests on. */
  readonly inputs: number[];
}

const RECORDED = `SELECT id::text, subject_id AS "subjectId", fingerprint, as_of AS "asOf", status, outcome,
                         inputs::float8[] AS inputs, body AS assessment FROM assessments`;

export function loadRecordedAssessments(sql: Sql, ids: readonly string[]): Promise<RecordedAssessment[]> {
  return sql.query(`${RECORDED} WHERE id = ANY ($1::bigint[]) ORDER BY assessments.id`, [ids]);
}

export const loadAssessment = async (sql: Sql, id: string): Promise<StoredAssessment | undefined> =>
  (await loadRecordedAssessments(sql, [id]))[0];

/** The stored run on these inputs: the one made before an instant, under whatever version, or else this version's. */
export async function findRun(
  sql: Sql,
  run: Pick<RecordedAssessment, 'subjectId' | 'fingerprint' | 'inputs'>,
  madeBefore?: Date,
): Promise<RecordedAssessment | undefined> {
  const [stored] = await sql.query<RecordedAssessment>(
    `${RECORDED} WHERE subject_id = $1 AND (fingerprint = $2 OR (inputs = $3::bigint[] AND created_at < $4))
     ORDER BY created_at < $4 DESC, assessments.id DESC LIMIT 1`,
    [run.subjectId, run.fingerprint, run.inputs, madeBefore ?? null],
  );
  return stored;
}

export const findStoredAssessment = ({ prisma }: Database, id: string) =>
  prisma.assessment.findUnique({ where: { id: BigInt(id) } }).then((row) => row && plain(row));

/** By subject, so that neighbours rest on the same events. */
export const allAssessmentIds = (sql: Sql): Promise<{ id: string }[]> =>
  sql.query('SELECT id::text FROM assessments ORDER BY subject_id, assessments.id');
