import { typesWith, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import type { EventHeading } from '@notchwatch/methodologies';
import type { Sql } from '../database/database.ts';
import { asMended } from '../mending/merges.ts';
import { headingsOf, loadOwnFacts, type OwnFacts } from './own-facts.ts';

export interface Selection {
  readonly date: IsoDate;
  readonly recordedBefore?: Date;
  /** Reads every report, for a question that may be answered from an older one. */
  readonly whole?: boolean;
}

/** What subjects' inputs on a date are picked from: their snapshots up to it, and every other fact of theirs. */
export async function loadOwnFactsOn(
  sql: Sql,
  subjectIds: readonly string[],
  { date, recordedBefore, whole }: Selection,
): Promise<OwnFacts[]> {
  const known =
    '(type <> ALL ($2::text[]) OR effective_date <= $3) AND ($4::timestamptz IS NULL OR recorded_at < $4)';
  const read = (ids: readonly string[]) =>
    sql.query<{ subjectId: string; headings: EventHeading[] }>(
      `SELECT given.id AS "subjectId", ${headingsOf('given.id', known, '$4')} AS headings
     FROM unnest($1::text[]) WITH ORDINALITY AS given (id, place) ORDER BY place`,
      [ids, typesWith('snapshot'), date, recordedBefore ?? null],
    );
  const rows = await asMended(sql, await read(subjectIds), read);
  return loadOwnFacts(
    sql,
    rows.map((row) => ({ ...row, from: whole ? '' : date })),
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
