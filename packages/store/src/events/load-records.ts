import { typesWith, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { loadEvents } from './load-events.ts';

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
