import { typesWith, type IsoDate, type Key, type RecordedEvent } from '@notchwatch/events';
import type { Assessment } from '@notchwatch/methodologies';
import type { Database, Sql } from './database.ts';
import { subjectsLookingUp } from './dependencies.ts';
import { loadEvents } from './load-events.ts';

/** Reads one consistent state of the book. PostgreSQL refuses any write that `work` attempts. */
export function readOnly<Result>(database: Database, work: (sql: Sql) => Promise<Result>): Promise<Result> {
  return database.transaction(async (sql) => {
    await sql.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
    return work(sql);
  });
}

export interface Selection {
  readonly date: IsoDate;
  readonly recordedBefore?: Date;
  /** Leaves out a fund's earlier report, which bears only on warnings, and is half of the work. */
  readonly figuresOnly?: boolean;
}

/** What subjects' inputs on a date are picked from: the last two snapshots up to it, and every other fact of theirs. */
export async function loadOwnEvents(
  sql: Sql,
  subjectIds: readonly string[],
  { date, recordedBefore, figuresOnly = false }: Selection,
): Promise<RecordedEvent[]> {
  const rows = await sql.query<{ sequence: number }>(
    `SELECT sequence::float8 AS sequence FROM (
       SELECT sequence, type, dense_rank() OVER (PARTITION BY subject_id, type ORDER BY effective_date DESC) AS age
       FROM events WHERE subject_id = ANY ($1::text[]) AND (type <> ALL ($2::text[]) OR effective_date <= $3)
         AND ($4::timestamptz IS NULL OR recorded_at < $4)) AS known
     WHERE type <> ALL ($2::text[]) OR age <= CASE WHEN $5 AND type = 'holdings.reported' THEN 1 ELSE 2 END`,
    [subjectIds, typesWith('snapshot'), date, recordedBefore ?? null, figuresOnly],
  );
  return loadEvents(
    sql,
    rows.map(({ sequence }) => sequence),
  );
}

/** Those of the events that had been recorded before an instant. */
export async function recordedBy(
  sql: Sql,
  events: readonly RecordedEvent[],
  instant: Date,
): Promise<RecordedEvent[]> {
  const rows = await sql.query<{ sequence: number }>(
    'SELECT sequence::float8 AS sequence FROM events WHERE sequence = ANY ($1::bigint[]) AND recorded_at < $2',
    [events.map(({ sequence }) => sequence), instant],
  );
  const known = new Set(rows.map(({ sequence }) => sequence));
  return events.filter(({ sequence }) => known.has(sequence));
}

export interface SubjectHeading {
  readonly subjectId: string;
  readonly name: string | null;
}

export interface Reach {
  readonly subjectIds?: readonly string[];
  readonly keys?: readonly Key[];
  readonly methodologies?: readonly string[];
}

/** Keys that only past reports use do not count. */
const AFTER_EVERY_REPORT = '9999-12-31';

/**
 * The subjects that are named, that look one of the keys up, or that are under one of the methodologies; with no
 * `reach`, all of them. One with facts still to be scored may have keys that are not on record yet, so it counts too.
 */
export async function subjectsReached(sql: Sql, reach?: Reach): Promise<SubjectHeading[]> {
  const { subjectIds = [], keys = [], methodologies = [] } = reach ?? {};
  const exposed = await subjectsLookingUp(
    sql,
    keys.map((key) => ({ key, date: AFTER_EVERY_REPORT, urgent: false })),
  );
  const ids = [...subjectIds, ...exposed.map(({ subjectId }) => subjectId)];
  return sql.query(
    `SELECT id AS "subjectId", name FROM subjects
     WHERE $1 OR id = ANY ($2::text[]) OR methodology = ANY ($3::text[])
        OR ($4 AND (stale_since IS NOT NULL OR wake_on IS NOT NULL))
     ORDER BY id`,
    [!reach, ids, methodologies, keys.length + methodologies.length > 0],
  );
}

export interface RecordedAssessment {
  readonly id: string;
  readonly subjectId: string;
  readonly fingerprint: string;
  readonly asOf: string | null;
  readonly status: string;
  readonly outcome: string | null;
  /** The sequence numbers of the events that it rests on. */
  readonly inputs: number[];
  readonly assessment: Assessment;
}

const RECORDED = `SELECT id::text, subject_id AS "subjectId", fingerprint, as_of AS "asOf", status, outcome,
                         inputs::float8[] AS inputs, body AS assessment FROM assessments`;

export function loadRecordedAssessments(sql: Sql, ids: readonly string[]): Promise<RecordedAssessment[]> {
  return sql.query(`${RECORDED} WHERE id = ANY ($1::bigint[]) ORDER BY assessments.id`, [ids]);
}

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
