import {
  canonicalJson,
  contentDigest,
  typesWith,
  type DomainEvent,
  type IsoDate,
  type RecordedEvent,
} from '@notchwatch/events';
import type { RatingDay } from '@notchwatch/surveillance';
import type { AuditDraft } from '../audit/audit-trail.ts';
import type { Sql } from '../database/database.ts';
import { LOCKS } from '../database/locks.ts';
import type { Arrival } from '../events/insert-events.ts';
import { notRetracted } from '../events/retracted.ts';
import { withMergedFacts } from '../mending/merges.ts';
import type { SubjectVersion } from '../subjects/staleness.ts';
import { rangesOf } from './ranges.ts';

/** The type of the event that retracts others. It is not in the catalogue, since nobody may send one in. */
export const RETRACTION = 'events.retracted';

export interface RetractionRequest {
  readonly sequences: readonly number[];
  readonly today: IsoDate;
  readonly by: string;
  readonly reason: string;
  /** The load that is being undone, if a whole one is. */
  readonly loadId?: string;
}

/** What a subject's alerts must take into account when they next follow its facts. */
export interface DueRetraction {
  /** Of the event that retracts or reverses. */
  readonly sequence: number;
  /** When the first of the retracted events was recorded, and the traces of the loads that added them. */
  readonly since: string;
  readonly traceIds: readonly string[];
  readonly by: string;
  readonly reason: string;
}

export interface Retraction {
  /** Reports come without their rows. */
  readonly events: RecordedEvent[];
  readonly due: DueRetraction;
  readonly entry: AuditDraft;
}

/** Keeps loads from counting on a repeat while it is being retracted. Take it before any other lock. */
export const lockForRetraction = (sql: Sql) =>
  sql.query('SELECT pg_advisory_xact_lock($1)', [LOCKS.retractions]);

/** The other side of `lockForRetraction`. */
export const holdRetractions = (sql: Sql) =>
  sql.query('SELECT pg_advisory_xact_lock_shared($1)', [LOCKS.retractions]);

/** Enough of each event to tell whom it reaches. */
export const loadWithoutRows = (sql: Sql, sequences: readonly number[]): Promise<RecordedEvent[]> =>
  sql.query(
    `SELECT sequence::float8 AS sequence, id, type, effective_date AS "effectiveDate", revision,
            CASE WHEN type = ANY ($2::text[]) THEN json_build_object('subjectId', subject_id) ELSE data END AS data
     FROM events WHERE sequence = ANY ($1::bigint[]) ORDER BY events.sequence`,
    [sequences, typesWith('snapshot')],
  );

/** Stores the event that retracts others. `openAppend` calls this, and goes on to mark whoever it affects. */
export async function insertRetraction(
  sql: Sql,
  { sequences, today, by, reason, loadId }: RetractionRequest,
  { traceId, now }: Arrival,
): Promise<Retraction> {
  const data = { loadId, by, reason, sequences: rangesOf(sequences) };
  const digest = contentDigest({ type: RETRACTION, effectiveDate: today, data });
  const [origin] = await sql.query<{ sequence: number; since: Date | null; traceIds: string[] | null }>(
    `WITH event AS (
       INSERT INTO events (id, digest, type, effective_date, revision, source, data, trace_id, recorded_at)
       VALUES ($1, $1, '${RETRACTION}', $2, 0, 'retraction', $3::json, $4, $5) RETURNING sequence),
     retracted AS (
       INSERT INTO retractions (event_sequence, retracted_by, retracted_at) SELECT unnest($6::bigint[]), sequence, $5 FROM event)
     SELECT (SELECT sequence::float8 FROM event) AS sequence, min(recorded_at) AS since, array_agg(DISTINCT trace_id) AS "traceIds"
     FROM events WHERE sequence = ANY ($6::bigint[])`,
    [digest, today, canonicalJson(data), traceId, now, sequences],
  );
  const { sequence = 0, since, traceIds } = origin ?? {};
  const events = await loadWithoutRows(sql, sequences);
  const what = sequences.length === 1 ? `event ${sequences[0]}` : `${sequences.length} events`;
  const summary = loadId ? `Load ${loadId} was undone, which retracted ${what}.` : `Retracted ${what}.`;
  const subjects = new Set(events.map((event) => ('subjectId' in event.data ? event.data.subjectId : null)));
  return {
    events,
    due: { sequence, since: (since ?? now).toISOString(), traceIds: traceIds ?? [], by, reason },
    entry: {
      type: RETRACTION,
      actor: by,
      subjectId: subjects.size === 1 ? [...subjects][0] : null,
      traceId,
      data: { loadId, count: sequences.length, summary, reason, eventId: digest, digest },
    },
  };
}

/** An unmerge, or the undoing of a decision on obligors, says that an earlier event was a mistake. Alerts follow it as they do a retraction. */
export async function dueOnReversal(
  sql: Sql,
  event: DomainEvent,
  sequence: number,
  by: string,
): Promise<DueRetraction[]> {
  const find = (condition: string, value: string, reason = 'It was a mistake.') =>
    sql
      .query<{ since: Date; traceId: string }>(
        `SELECT recorded_at AS since, trace_id AS "traceId" FROM events WHERE ${condition} ORDER BY sequence DESC LIMIT 1`,
        [value],
      )
      .then((rows) =>
        rows.map(({ since, traceId }) => ({
          sequence,
          since: since.toISOString(),
          traceIds: [traceId],
          by,
          reason,
        })),
      );
  if (event.type === 'subject.unmerged')
    return find(`subject_id = $1 AND type = 'subject.merged'`, event.data.subjectId, event.data.reason);
  if (event.type === 'obligors.decided' && event.data.undoes)
    return find('id = $1', event.data.undoes, event.data.reason);
  return [];
}

/** Forgets the days on which an agency no longer has any change. Call it under the filing lock. */
export async function pruneRatingDays(sql: Sql, days: readonly RatingDay[]): Promise<void> {
  if (days.length === 0) return;
  await sql.query(
    `DELETE FROM rating_days AS day USING json_to_recordset($1::json) AS given (agency text, date text)
     WHERE (day.agency, day.date) = (given.agency, given.date) AND (
       SELECT sequence FROM events WHERE subject_id IS NULL AND type = 'rating.changed' AND effective_date = day.date
         AND coalesce(data ->> 'agency', '') = day.agency AND ${notRetracted()} LIMIT 1) IS NULL`,
    [JSON.stringify(days)],
  );
}

/**
 * For subjects that have just been marked, and so are locked: tells their alerts of any retractions, takes those with
 * no event left out of the book, and brings back those that have one again.
 */
export async function followRetractions(
  sql: Sql,
  marked: readonly SubjectVersion[],
  due: readonly DueRetraction[],
): Promise<void> {
  if (marked.length === 0) return;
  const ids = marked.map(({ subjectId }) => subjectId);
  const anyRetracted = 'SELECT FROM subjects WHERE id = ANY ($1::text[]) AND retracted LIMIT 1';
  if (due.length === 0 && (await sql.query(anyRetracted, [ids])).length === 0) return;
  await sql.query(
    `UPDATE subjects s SET
       retracted = id <> ALL ($3::text[]) AND (
         SELECT sequence FROM events WHERE subject_id = s.id AND type <> ALL ($4::text[]) AND ${notRetracted()} LIMIT 1) IS NULL,
       retractions_due = nullif(coalesce(retractions_due, '[]') || (
         SELECT coalesce(jsonb_agg(due || jsonb_build_object('version', stale_version)), '[]')
         FROM jsonb_array_elements($2::jsonb) AS due), '[]')
     WHERE id = ANY ($1::text[]) AND (retracted OR $2::jsonb <> '[]')`,
    [ids, JSON.stringify(due), await withMergedFacts(sql, ids), typesWith('mending')],
  );
}

/** The events whose place in `retractions` is not what the `events.retracted` events say. */
export const unmatchedRetractions = (sql: Sql) =>
  sql.query<{ sequence: string; listed: boolean }>(
    `SELECT event_sequence::text AS sequence, said.listed IS NOT NULL AS listed FROM retractions FULL JOIN (
       SELECT generate_series((stretch ->> 0)::bigint, (stretch ->> 1)::bigint) AS event_sequence,
              sequence AS retracted_by, recorded_at AS retracted_at, true AS listed
       FROM events, json_array_elements(data -> 'sequences') AS stretch WHERE subject_id IS NULL AND type = '${RETRACTION}'
     ) AS said USING (event_sequence, retracted_by, retracted_at)
     WHERE said.listed IS NULL OR retractions.event_sequence IS NULL ORDER BY event_sequence`,
  );
