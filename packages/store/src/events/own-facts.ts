import type { EventType, IsoDate, RecordedEvent } from '@notchwatch/events';
import { stillToRead, type EarlierReports, type EventHeading } from '@notchwatch/methodologies';
import type { Sql } from '../database/database.ts';
import { loadKeptEvents } from './kept-events.ts';
import { notRetracted } from './retracted.ts';

/** What a subject has on record, without the bulk. `subject` and `knownAt` are SQL expressions, and `also` a further condition. */
export const headingsOf = (subject: string, also = 'true', knownAt?: string): string =>
  `(SELECT coalesce(json_agg(json_build_object('sequence', sequence, 'type', type, 'effectiveDate', effective_date, 'revision', revision)), '[]')
    FROM events WHERE subject_id = ${subject} AND ${also} AND ${notRetracted('events.sequence', knownAt)})`;

export interface OwnFacts {
  readonly events: RecordedEvent[];
  /** Stands for the older reports that are not among the events. */
  readonly earlier: EarlierReports;
}

interface Wanted {
  readonly subjectId: string;
  readonly headings: readonly EventHeading[];
  /** The earliest date that is to be scored. */
  readonly from: IsoDate;
}

type Record = NonNullable<ReturnType<EarlierReports['prints']['get']>>;
type Entries<Of> = Of extends ReadonlyMap<infer Key, infer Value> ? [Key, Value][] : never;

interface Stored extends Pick<EarlierReports, 'events'> {
  readonly prints: { type: EventType; date: IsoDate; parties: Entries<Record['parties']> }[];
}

/** Each subject's own events, but for the older reports whose prints have been saved. */
export async function loadOwnFacts(sql: Sql, wanted: readonly Wanted[]): Promise<OwnFacts[]> {
  const rows = await sql.query<{ subjectId: string; body: Stored }>(
    'SELECT subject_id AS "subjectId", body FROM earlier_reports WHERE subject_id = ANY ($1::text[])',
    [wanted.flatMap(({ subjectId, from }) => (from ? [subjectId] : []))],
  );
  const needs = wanted.map(({ subjectId, headings, from }) => {
    const { events = [], prints = [] } = rows.find((row) => row.subjectId === subjectId)?.body ?? {};
    const records = prints.map(
      ({ type, date, parties }) => [type, { date, parties: new Map(parties) }] as const,
    );
    return stillToRead({ events, prints: new Map(records) }, headings, from);
  });
  const loaded = await loadKeptEvents(
    sql,
    needs.flatMap(({ sequences }) => sequences),
  );
  const bySequence = new Map(loaded.map((event) => [event.sequence, event]));
  return needs.map(({ earlier, sequences }) => ({
    earlier,
    events: sequences.flatMap((sequence) => bySequence.get(sequence) ?? []),
  }));
}

/** Whoever reads these checks that they still fit the subject's reports, so they are saved with no lock. */
export async function saveEarlierReports(
  sql: Sql,
  subjectId: string,
  earlier: EarlierReports,
): Promise<void> {
  const prints = [...earlier.prints].map(([type, { date, parties }]) => ({
    type,
    date,
    parties: [...parties],
  }));
  await sql.query(
    `INSERT INTO earlier_reports (subject_id, body) VALUES ($1, $2::json)
     ON CONFLICT (subject_id) DO UPDATE SET body = excluded.body`,
    [subjectId, JSON.stringify({ events: earlier.events, prints } satisfies Stored)],
  );
}
