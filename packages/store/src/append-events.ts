import {
  canonicalJson,
  contentDigest,
  filingKeysOf,
  subjectIdOf,
  traitsOf,
  type DomainEvent,
} from '@notchwatch/events';
import { appendAudit, type AuditDraft } from './audit-trail.ts';
import type { Sql } from './database.ts';
import { beginFiling, subjectsLookingUp, type Filed } from './dependencies.ts';
import { ALL_TIME, markStale, type Awaited, type Mark } from './staleness.ts';

/** An event's data as canonical JSON, and the digest of its content. */
export interface Serialised {
  readonly json: string;
  readonly digest: string;
}

export interface SourcedEvent {
  readonly event: DomainEvent;
  /** If it is at hand, this is what is stored. */
  readonly serialised?: Serialised;
  /** The file or channel that it came through. */
  readonly source: string;
}

export interface Appended {
  /** For each event given, in order: its id, and whether it was new. */
  readonly outcomes: { readonly id: string; readonly stored: boolean }[];
  readonly marked: Awaited[];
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

interface Row extends SourcedEvent, Serialised {
  readonly id: string;
}

const BATCH_CHARACTERS = 2_000_000;
/** JSON never holds a raw line feed, so one can separate documents with none of an array literal's escaping. */
const SEPARATOR = '\n';

function* batchesOf(rows: readonly Row[]): Generator<Row[]> {
  let batch: Row[] = [];
  let size = 0;
  for (const row of rows) {
    batch.push(row);
    size += row.json.length;
    if (size < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Returns the sequence numbers of the rows that were new, by id. */
async function insertRows(
  sql: Sql,
  rows: readonly Row[],
  traceId: string,
  now: Date,
): Promise<Map<string, string>> {
  const sequences = new Map<string, string>();
  for (const batch of batchesOf(rows)) {
    const inserted = await sql.query<{ id: string; sequence: string }>(
      `INSERT INTO events (id, digest, type, effective_date, revision, subject_id, source, data, trace_id, recorded_at)
       SELECT id, digest, type, effective_date, revision, subject_id, source, data::json, $9, $10
       FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::int[], $6::text[], $7::text[], string_to_array($8, E'\\n'))
         AS given (id, digest, type, effective_date, revision, subject_id, source, data)
       ON CONFLICT (id) DO NOTHING RETURNING id, sequence`,
      [
        batch.map(({ id }) => id),
        batch.map(({ digest }) => digest),
        batch.map(({ event }) => event.type),
        batch.map(({ event }) => event.effectiveDate),
        batch.map(({ event }) => event.revision ?? 0),
        batch.map(({ event }) => subjectIdOf(event) ?? null),
        batch.map(({ source }) => source),
        batch.map(({ json }) => json).join(SEPARATOR),
        traceId,
        now,
      ],
    );
    for (const { id, sequence } of inserted) sequences.set(id, sequence);
  }
  return sequences;
}

async function refuseReusedIds(sql: Sql, rows: readonly Row[]): Promise<void> {
  const ids = rows.flatMap(({ event }) => event.id ?? []);
  if (ids.length === 0) return;
  const stored = await sql.query<{ id: string; digest: string }>(
    'SELECT id, digest FROM events WHERE id = ANY ($1)',
    [ids],
  );
  const digests = new Map(stored.map(({ id, digest }) => [id, digest]));
  rows.forEach(({ id, digest }, index) => {
    if ((digests.get(id) ?? digest) !== digest) throw new IdConflict(id, index);
  });
}

/** Inserts all of the rows or, if one reuses an id, none of them, leaving the transaction usable. */
async function insertOrRefuse(
  sql: Sql,
  rows: readonly Row[],
  traceId: string,
  now: Date,
): Promise<Map<string, string>> {
  if (rows.every(({ event }) => event.id === undefined)) return insertRows(sql, rows, traceId, now);
  await sql.query('SAVEPOINT given_ids');
  const sequences = await insertRows(sql, rows, traceId, now);
  await refuseReusedIds(sql, rows).catch(async (error: unknown) => {
    await sql.query('ROLLBACK TO SAVEPOINT given_ids');
    throw error;
  });
  await sql.query('RELEASE SAVEPOINT given_ids');
  return sequences;
}

interface Filing extends Filed {
  readonly sequence: string;
}

/** Files shared facts under their keys, and finds the subjects that look those keys up. */
async function fileShared(sql: Sql, filings: readonly Filing[]): Promise<Mark[]> {
  if (filings.length === 0) return [];
  const keys = filings.map(({ key }) => key);
  await sql.query(
    'INSERT INTO event_keys (key, event_sequence) SELECT * FROM unnest($1::text[], $2::bigint[])',
    [keys, filings.map(({ sequence }) => sequence)],
  );
  await beginFiling(sql);
  return subjectsLookingUp(sql, filings);
}

/** What people decide goes on the audit trail, whichever way it arrives. */
const isDecision = ({ type }: DomainEvent): boolean =>
  traitsOf(type).action === true || type === 'subject.registered' || type === 'parameters.adopted';

function decisionEntry(
  event: DomainEvent,
  origin: { eventId: string; digest: string; source: string },
  traceId: string,
  sender: string | undefined,
): AuditDraft {
  const { type, effectiveDate, data } = event;
  const actor = sender ?? ('by' in data ? data.by : undefined) ?? origin.source;
  return { type, actor, subjectId: subjectIdOf(event), traceId, data: { ...data, effectiveDate, ...origin } };
}

/** Stores events in batches, all within one transaction, so that a large load need not be held in memory. */
export function openAppend(sql: Sql, traceId: string, now: Date, sender?: string) {
  const own: Mark[] = [];
  const filings: Filing[] = [];
  const decisions: AuditDraft[] = [];
  return {
    async add(events: readonly SourcedEvent[]): Promise<Appended['outcomes']> {
      const rows = events.map(({ event, source, serialised }): Row => {
        const json = serialised?.json ?? canonicalJson(event.data);
        const digest = serialised?.digest ?? contentDigest(event, json);
        return { event, source, json, digest, id: event.id ?? digest };
      });
      const sequences = await insertOrRefuse(sql, rows, traceId, now);
      return rows.map(({ id, event, source, digest }) => {
        const sequence = sequences.get(id);
        if (sequence === undefined) return { id, stored: false };
        sequences.delete(id);
        const { founding, urgent = false } = traitsOf(event.type);
        const subjectId = subjectIdOf(event);
        if (subjectId) own.push({ subjectId, from: founding ? ALL_TIME : event.effectiveDate, urgent });
        for (const key of filingKeysOf(event))
          filings.push({ key, sequence, date: event.effectiveDate, urgent });
        if (isDecision(event))
          decisions.push(decisionEntry(event, { eventId: id, digest, source }, traceId, sender));
        return { id, stored: true };
      });
    },
    /** Marks the subjects that the new events affect, and tells rescoring. It takes locks, so commit next. */
    async finish(): Promise<Awaited[]> {
      const marked = await markStale(sql, [...own, ...(await fileShared(sql, filings))], traceId);
      await appendAudit(sql, decisions, now);
      return marked;
    },
  };
}

/** Stores events, marks the subjects that they affect and tells rescoring. Call inside one transaction. */
export async function appendEvents(
  sql: Sql,
  events: readonly SourcedEvent[],
  traceId: string,
  now: Date,
): Promise<Appended> {
  const append = openAppend(sql, traceId, now);
  const outcomes = await append.add(events);
  return { outcomes, marked: await append.finish() };
}
