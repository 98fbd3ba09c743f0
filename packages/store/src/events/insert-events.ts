import { subjectIdOf, type DomainEvent, type SerialisedBatch } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';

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
  readonly sequence: string | undefined;
}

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

async function insertBatch(
  sql: Sql,
  events: readonly SourcedEvent[],
  { documents, digests }: SerialisedBatch,
  { traceId, now }: Arrival,
): Promise<EventRow[]> {
  const ids = digests.map((digest, index) => events[index]?.event.id ?? digest);
  const inserted = await sql.query<{ id: string; sequence: string }>(
    `INSERT INTO events (id, digest, type, effective_date, revision, subject_id, source, data, trace_id, recorded_at)
     SELECT id, digest, type, effective_date, revision, subject_id, source, data::json, $9, $10
     FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::int[], $6::text[], $7::text[], string_to_array($8::text, E'\\n'))
       AS given (id, digest, type, effective_date, revision, subject_id, source, data)
     ON CONFLICT (id) DO NOTHING RETURNING id, sequence`,
    [
      ids,
      digests,
      events.map(({ event }) => event.type),
      events.map(({ event }) => event.effectiveDate),
      events.map(({ event }) => event.revision ?? 0),
      events.map(({ event }) => subjectIdOf(event) ?? null),
      events.map(({ source }) => source),
      documents,
      traceId,
      now,
    ],
  );
  const sequences = new Map(inserted.map(({ id, sequence }) => [id, sequence]));
  return events.map(({ event, source }, index) => {
    const [id = '', digest = ''] = [ids[index], digests[index]];
    const sequence = sequences.get(id);
    // Of two alike in one batch, the second is the repeat.
    sequences.delete(id);
    return { event, source, id, digest, sequence };
  });
}

async function insertAll(
  sql: Sql,
  events: readonly SourcedEvent[],
  batches: Batches,
  arrival: Arrival,
): Promise<EventRow[]> {
  const rows: EventRow[] = [];
  for await (const batch of batches) {
    const ofBatch = events.slice(rows.length, rows.length + batch.digests.length);
    for (const row of await insertBatch(sql, ofBatch, batch, arrival)) rows.push(row);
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
): Promise<EventRow[]> {
  if (events.every(({ event }) => event.id === undefined)) return insertAll(sql, events, batches, arrival);
  await sql.query('SAVEPOINT given_ids');
  const rows = await insertAll(sql, events, batches, arrival);
  await refuseReusedIds(sql, rows).catch(async (error: unknown) => {
    await sql.query('ROLLBACK TO SAVEPOINT given_ids');
    throw error;
  });
  await sql.query('RELEASE SAVEPOINT given_ids');
  return rows;
}
