import type { RecordedEvent } from '@notchwatch/events';
import { NO_EARLIER_REPORTS, stillToRead } from '@notchwatch/methodologies';
import type { Sql } from '../database/database.ts';
import { loadEarlierReports, type SavedPrints, type ScoredFrom } from './earlier-reports.ts';
import type { EventsWanted } from './kept-events.ts';
import { loadEvents } from './load-events.ts';
import { notRetracted } from './retracted.ts';

/** What a subject has on record, without the bulk. `subject` and `knownAt` are SQL expressions, and `also` a further condition. */
export const headingsOf = (subject: string, also = 'true', knownAt?: string): string =>
  `(SELECT coalesce(json_agg(json_build_object('sequence', sequence, 'type', type, 'effectiveDate', effective_date, 'revision', revision)), '[]')
    FROM events WHERE subject_id = ${subject} AND ${also} AND ${notRetracted('events.sequence', knownAt)})`;

export interface OwnFacts extends SavedPrints {
  readonly events: RecordedEvent[];
}

const loadAfresh = (sql: Sql, wanted: readonly EventsWanted[]) =>
  loadEvents(
    sql,
    wanted.flatMap(({ sequences }) => sequences),
  );

/** Each subject's own events, but for the older reports whose prints have been saved. */
export async function loadOwnFacts(
  sql: Sql,
  wanted: readonly ScoredFrom[],
  load = loadAfresh,
): Promise<OwnFacts[]> {
  const prints = await loadEarlierReports(sql, wanted);
  const needs = wanted.map(({ subjectId, headings, from }, at) => {
    const { earlier = NO_EARLIER_REPORTS, saved = [] } = prints[at] ?? {};
    return { subjectId, saved, ...stillToRead(earlier, headings, from) };
  });
  const bySequence = new Map((await load(sql, needs)).map((event) => [event.sequence, event]));
  return needs.map(({ earlier, saved, sequences }) => ({
    earlier,
    saved,
    events: sequences.flatMap((sequence) => bySequence.get(sequence) ?? []),
  }));
}
