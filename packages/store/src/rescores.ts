import type { IsoDate } from '@notchwatch/events';
import type { Assessment, HistoryPoint } from '@notchwatch/methodologies';
import type { Database, Sql } from './database.ts';
import { planDependencies, saveDependencies, type Lookups } from './dependencies.ts';
import { announce } from './outbox.ts';
import { markStale } from './staleness.ts';

/** A subject as it stood when a rescore began. */
export interface StaleSubject {
  readonly subjectId: string;
  readonly staleVersion: number;
  readonly assessedVersion: number;
  readonly staleFrom: IsoDate;
  readonly traceId: string | null;
  readonly history: HistoryPoint[];
  readonly assessmentId: string | null;
  readonly name: string | null;
  readonly methodology: string | null;
  readonly methodologyVersion: string | null;
  readonly wakeOn: IsoDate | null;
}

/** Read this before the events: a fact that arrives in between then leaves the subject stale. */
export async function loadIfStale(sql: Sql, subjectId: string): Promise<StaleSubject | undefined> {
  const [subject] = await sql.query<StaleSubject>(
    `SELECT id AS "subjectId", stale_version AS "staleVersion", assessed_version AS "assessedVersion",
            coalesce(stale_from, '') AS "staleFrom", trace_id AS "traceId", history, assessment_id AS "assessmentId",
            name, methodology, methodology_version AS "methodologyVersion", wake_on AS "wakeOn"
     FROM subjects WHERE id = $1 AND assessed_version < stale_version`,
    [subjectId],
  );
  return subject;
}

export interface StoredAssessment {
  readonly id: string;
  readonly fingerprint: string;
  readonly assessment: Assessment;
}

const STORED = 'SELECT id, fingerprint, body AS assessment FROM assessments';

export function findAssessments(
  sql: Sql,
  subjectId: string,
  fingerprints: readonly string[],
): Promise<StoredAssessment[]> {
  return sql.query(`${STORED} WHERE subject_id = $1 AND fingerprint = ANY ($2::text[])`, [
    subjectId,
    fingerprints,
  ]);
}

export async function loadAssessment(sql: Sql, id: string | bigint): Promise<StoredAssessment | undefined> {
  return (
    await sql.query<StoredAssessment>(
      `SELECT id::text, fingerprint, body AS assessment FROM assessments WHERE id = $1::text::bigint`,
      [String(id)],
    )
  )[0];
}

/** Adds an assessment, unless the same run is stored already, and returns its id. */
export async function addAssessment(
  sql: Sql,
  run: { readonly assessment: Assessment; readonly fingerprint: string; readonly inputs: readonly number[] },
  now: Date,
): Promise<string> {
  const { subjectId, asOf, status, outcome } = run.assessment;
  const [added] = await sql.query<{ id: string }>(
    `INSERT INTO assessments (subject_id, fingerprint, as_of, status, outcome, inputs, body, created_at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING RETURNING id`,
    [subjectId, run.fingerprint, asOf, status, outcome, run.inputs, JSON.stringify(run.assessment), now],
  );
  const id = added?.id ?? (await findAssessments(sql, subjectId, [run.fingerprint]))[0]?.id;
  if (id === undefined) throw new Error(`The assessment of ${subjectId} could not be stored.`);
  return id;
}

export interface Rescore {
  readonly name: string | undefined;
  readonly methodology: string | undefined;
  readonly methodologyVersion: string | undefined;
  readonly history: readonly HistoryPoint[];
  readonly inForce: StoredAssessment | undefined;
  readonly wakeOn: IsoDate | undefined;
  readonly lookups: Lookups;
}

function leastMargin(assessment: Assessment | undefined): number | null {
  const margins = assessment?.headroom.flatMap(({ margin }) => margin ?? []) ?? [];
  return margins.length > 0 ? Math.min(...margins) : null;
}

/**
 * Makes a rescore the subject's current state and tells the alert service.
 * Does nothing if another rescore has finished since this one began, so a slow one never overwrites a newer one.
 */
export function saveRescore(
  database: Database,
  subject: StaleSubject,
  rescore: Rescore,
): Promise<'saved' | 'overtaken'> {
  const { subjectId, traceId } = subject;
  const assessment = rescore.inForce?.assessment;
  const assessmentId = rescore.inForce?.id ?? null;
  return database.transaction(async (sql) => {
    const changes = await planDependencies(sql, subjectId, rescore.lookups);
    const saved = await sql.query(
      `UPDATE subjects SET
         assessed_version = $3, state_version = state_version + 1,
         stale_from = CASE WHEN stale_version > $3 THEN stale_from END,
         stale_since = CASE WHEN stale_version > $3 THEN stale_since END,
         urgent = urgent AND stale_version > $3, failure = NULL, failed_version = NULL, failed_at = NULL,
         name = $4, methodology = $5, methodology_version = $6, history = $7, wake_on = $8,
         assessment_id = $9, status = $10, as_of = $11, outcome = $12, least_margin = $13
       WHERE id = $1 AND assessed_version = $2 RETURNING id`,
      [
        subjectId,
        subject.assessedVersion,
        subject.staleVersion,
        rescore.name,
        rescore.methodology,
        rescore.methodologyVersion,
        JSON.stringify(rescore.history),
        rescore.wakeOn,
        assessmentId,
        assessment?.status,
        assessment?.asOf,
        assessment?.outcome,
        leastMargin(assessment),
      ],
    );
    if (saved.length === 0) return 'overtaken';

    const missedFrom = await saveDependencies(sql, subjectId, changes, rescore.lookups.found);
    if (missedFrom) await markStale(sql, [{ subjectId, from: missedFrom, urgent: true }], traceId);
    await announce(sql, 'subject.assessed', [{ subjectId, traceId, assessmentId }]);
    return 'saved';
  });
}

/** Shows a subject as failing. It stays stale, and keeps its last assessment. */
export async function saveFailure(database: Database, subject: StaleSubject, cause: string): Promise<void> {
  const { subjectId, traceId, assessmentId } = subject;
  await database.transaction(async (sql) => {
    await sql.query(
      `UPDATE subjects SET failure = $3, failed_version = $2, failed_at = now(), state_version = state_version + 1
       WHERE id = $1 AND assessed_version < $2`,
      [subjectId, subject.staleVersion, cause],
    );
    await announce(sql, 'subject.assessed', [{ subjectId, traceId, assessmentId }]);
  });
}
