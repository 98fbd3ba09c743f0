import { subjectIdOf, type DomainEvent, type Key, type SerialisedBatch } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { onlyRow } from '../database/sql.ts';
import { column, textArray } from './columns.ts';

export interface SourcedEvent {
  readonly event: DomainEvent;
  /** The file or channel that it came through. */
  readonly source: string;
}

export type Batches = Iterable<SerialisedBatch> | AsyncIterable<SerialisedBatch>;

export interface EventRow extends SourcedEvent {
  readonly id: string;
  readonly digest: string;
  /** Absent for a repeat. */
  readonly sequence: number | undefined;
  /** What it is filed under. */
  readonly keys: readonly Key[];
}

/** What it writes is rolled back with the events. */
type AfterBatch = (rows: readonly EventRow[]) => Promise<void>;

export interface Arrival {
  readonly traceId: string;
  readonly now: Date;
}

/** An id that already belongs to an event with other content. */
export class IdConflict extends Error {
  readonly index: number;

  constructor(id: string, index: number) {
    super(
      `the id "${id}" already belongs to a different event; give this one a new id, and a higher revision if it corrects that one`,
    );
    this.index = index;
  }
}

/** Rows are numbered in the order given, so ids are needed back only if some were repeats. */
const INSERT = `WITH added AS (
    INSERT INTO events (id, digest, type, effective_date, revision, subject_id, source, data, trace_id, recorded_at)
    SELECT coalesce(id, digest), digest, coalesce(type, $5), coalesce(effective_date, $7), coalesce(revision, $9),
           coalesce(subject_id, $11), coalesce(source, $13), data::json, $14, $15
    FROM unnest($1::text[], $2::text[], string_to_array($3::text, E'\\n'), $4::text[], $6::text[], $8::int[], $10::text[], $12::text[])
      AS given (id, digest, data, type, effective_date, revision, subject_id, source)
    ON CONFLICT (id) DO NOTHING RETURNING id, sequence)
  SELECT (SELECT json_agg(sequence ORDER BY sequence) FROM added) AS sequences,
         (SELECT json_agg(id ORDER BY sequence) FROM added WHERE (SELECT count(*) FROM added) < $16) AS ids`;

async function insertBatch(
  sql: Sql,
  events: readonly SourcedEvent[],
  { documents, digests, keys }: SerialisedBatch,
  { traceId, now }: Arrival,
): Promise<EventRow[]> {
  const { sequences, ids } = onlyRow(
    await sql.query<{ sequences: number[] | null; ids: string[] | null }>(INSERT, [
      events.some(({ event }) => event.id !== undefined) ? events.map(({ event }) => event.id ?? null) : [],
      textArray(digests),
      documents,
      ...column(events.map(({ event }) => event.type)),
      ...column(events.map(({ event }) => event.effectiveDate)),
      ...column(events.map(({ event }) => event.revision ?? 0)),
      ...column(events.map(({ event }) => subjectIdOf(event) ?? null)),
      ...column(events.map(({ source }) => source)),
      traceId,
      now,
      events.length,
    ]),
  );
  let next = 0;
  return events.map(({ event, source }, index) => {
    const digest = digests[index] ?? '';
    const id = event.id ?? digest;
    // Of two alike in one batch, the second is the repeat.
    const sequence = !ids || ids[next] === id ? sequences?.[next++] : undefined;
    return { event, source, id, digest, sequence, keys: keys[index] ?? [] };
  });
}

async function insertAll(
  sql: Sql,
  events: readonly SourcedEvent[],
  batches: Batches,
  arrival: Arrival,
  afterBatch?: AfterBatch,
): Promise<EventRow[]> {
  const rows: EventRow[] = [];
  for await (const batch of batches) {
    const ofBatch = events.slice(rows.length, rows.length + batch.digests.length);
    const inserted = await insertBatch(sql, ofBatch, batch, arrival);
    await afterBatch?.(inserted);
    for (const row of inserted) rows.push(row);
  }
  if (rows.length !== events.length)
    throw new Error(`Of ${events.length} events, ${rows.length} were serialised.`);
  return rows;
}

async function refuseReusedIds(sql: Sql, rows: readonly EventRow[]): Promise<void> {
  const stored = await sql.query<{ id: string; digest: string }>(
    'SELECT id, digest FROM events WHERE id = ANY ($1)',
    [rows.flatMap(({ event }) => event.id ?? [])],
  );
  const digests = new Map(stored.map(({ id, digest }) => [id, digest]));
  rows.forEach(({ id, digest }, index) => {
    if ((digests.get(id) ?? digest) !== digest) throw new IdConflict(id, index);
  });
}

/** Inserts all of the events or, if one reuses an id, none of them, leaving the transaction usable. */
export async function insertEvents(
  sql: Sql,
  events: readonly SourcedEvent[],
  batches: Batches,
  arrival: Arrival,
  afterBatch?: AfterBatch,
): Promise<EventRow[]> {
  if (events.every(({ event }) => event.id === undefined))
    return insertAll(sql, events, batches, arrival, afterBatch);
  await sql.query('SAVEPOINT given_ids');
  const rows = await insertAll(sql, events, batches, arrival, afterBatch);
  await refuseReusedIds(sql, rows).catch(async (error: unknown) => {
    await sql.query('ROLLBACK TO SAVEPOINT given_ids');
    throw error;
  });
  await sql.query('RELEASE SAVEPOINT given_ids');
  return rows;
}
