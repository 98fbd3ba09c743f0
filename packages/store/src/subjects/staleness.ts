import type { IsoDate } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import type { Database, Sql } from '../database/database.ts';
import { everMerged, loadMerges } from '../mending/merges.ts';
import { announce, type Message } from '../outbox/outbox.ts';
import { alertsDue, behind } from './behind.ts';

/** Sorts before every date. */
export const ALL_TIME = '';

export interface Mark {
  readonly subjectId: string;
  /** The earliest date that the change affects, or `ALL_TIME`. */
  readonly from: IsoDate;
  readonly urgent: boolean;
}

/** A subject and the version of its facts that someone is waiting for. */
export interface SubjectVersion {
  readonly subjectId: string;
  readonly version: number;
}

async function markRows(sql: Sql, marks: readonly Mark[], traceId: string | null): Promise<SubjectVersion[]> {
  // Rows are locked in id order, so that two of these cannot deadlock.
  const marked = await sql.query<SubjectVersion & { urgent: boolean }>(
    `INSERT INTO subjects AS s (id, stale_from, urgent, stale_since, trace_id)
     SELECT id, min(since), bool_or(urgent), now(), $4
     FROM unnest($1::text[], $2::text[], $3::boolean[]) AS mark (id, since, urgent) GROUP BY id ORDER BY id
     ON CONFLICT (id) DO UPDATE SET
       stale_version = s.stale_version + 1, stale_from = least(s.stale_from, excluded.stale_from),
       urgent = s.urgent OR excluded.urgent, stale_since = coalesce(s.stale_since, excluded.stale_since),
       trace_id = coalesce(excluded.trace_id, s.trace_id)
     RETURNING id AS "subjectId", stale_version AS version, urgent`,
    [
      marks.map(({ subjectId }) => subjectId),
      marks.map(({ from }) => from),
      marks.map(({ urgent }) => urgent),
      traceId,
    ],
  );
  await announce(
    sql,
    'subject.stale',
    marked.map(({ subjectId, urgent }) => ({ subjectId, urgent, traceId })),
  );
  return marked.map(({ subjectId, version }) => ({ subjectId, version }));
}

/** The same marks, on the subjects that these were merged into. A mark for all time may be a merge's undoing. */
async function passedOn(sql: Sql, marks: readonly Mark[]): Promise<Mark[]> {
  const byId = groupBy(marks, ({ subjectId }) => subjectId);
  const links = await everMerged(sql, [...byId.keys()]);
  if (links.length === 0) return [];
  const merges = await loadMerges(
    sql,
    links.map(({ id }) => id),
  );
  return links.flatMap(({ id, target }) =>
    (byId.get(id) ?? [])
      .filter(({ from }) => from === ALL_TIME || merges.get(id)?.into === target)
      .map((mark) => ({ ...mark, subjectId: target })),
  );
}

/** Marks subjects stale, creating those that are new, and tells rescoring. Call inside a transaction. */
export async function markStale(
  sql: Sql,
  marks: readonly Mark[],
  traceId: string | null,
): Promise<SubjectVersion[]> {
  const marked = new Map<string, SubjectVersion>();
  const done = new Set<string>();
  const keyOf = ({ subjectId, from }: Mark) => `${from} ${subjectId}`;
  for (let next = marks; next.length > 0;) {
    for (const version of await markRows(sql, next, traceId)) marked.set(version.subjectId, version);
    for (const mark of next) done.add(keyOf(mark));
    // Only once their rows are locked: a merge takes the same lock, so either it is seen here or it sees these facts.
    next = (await passedOn(sql, next)).filter((mark) => !done.has(keyOf(mark)));
  }
  return [...marked.values()];
}

/** Marks the subjects whose future-dated facts have come due, or whose methodology has a new version. */
export async function markOutdated(
  database: Database,
  today: IsoDate,
  versions: Readonly<Record<string, string>> = {},
): Promise<void> {
  const due = await database.query<{ id: string }>(
    `SELECT id FROM subjects
     WHERE stale_since IS NULL AND (wake_on <= $1 OR methodology_version <> ($2::jsonb ->> methodology))`,
    [today, JSON.stringify(versions)],
  );
  const marks = due.map(({ id }) => ({ subjectId: id, from: ALL_TIME, urgent: false }));
  if (marks.length > 0) await database.transaction((sql) => markStale(sql, marks, null));
}

/** Subjects that have waited this long for a rescore, oldest first. One that has failed rests five minutes between tries. */
export function staleSubjects(sql: Sql, waitedSeconds: number): Promise<Message<'subject.stale'>[]> {
  return sql.query(
    `SELECT id AS "subjectId", urgent, trace_id AS "traceId" FROM subjects
     WHERE stale_since <= now() - make_interval(secs => $1)
       AND (failed_version IS DISTINCT FROM stale_version OR failed_at < now() - interval '5 minutes')
     ORDER BY stale_since, id`,
    [waitedSeconds],
  );
}

/** Those whose rescoring or alerts have yet to reach the awaited version. A failure counts as reached. */
export function stillBehind(sql: Sql, awaited: readonly SubjectVersion[]): Promise<SubjectVersion[]> {
  return sql.query(
    `SELECT id AS "subjectId", version FROM unnest($1::text[], $2::int[]) AS awaited (id, version) JOIN subjects USING (id)
     WHERE ${behind('version')}`,
    [awaited.map(({ subjectId }) => subjectId), awaited.map(({ version }) => version)],
  );
}

/** The subjects with work outstanding: all of them, or those that one ingestion led to. */
export function outstanding(sql: Sql, traceId?: string): Promise<SubjectVersion[]> {
  return sql.query(
    `SELECT id AS "subjectId", stale_version AS version FROM subjects
     WHERE ($1::text IS NULL OR trace_id = $1) AND ${behind()}`,
    [traceId ?? null],
  );
}

export const isBehind = async (sql: Sql, subjectId: string): Promise<boolean> =>
  (await sql.query(`SELECT FROM subjects WHERE id = $1 AND ${behind()}`, [subjectId])).length > 0;

export const subjectsOwedAlerts = (sql: Sql, today: IsoDate): Promise<{ subjectId: string }[]> =>
  sql.query(`SELECT id AS "subjectId" FROM subjects WHERE ${alertsDue('$1')} ORDER BY id`, [today]);
