import { randomUUID } from 'node:crypto';
import { contentDigest, type DomainEvent, type IsoDate } from '@notchwatch/events';
import { SYSTEM } from '../audit/audit-trail.ts';
import type { Sql } from '../database/database.ts';
import { openAppend } from '../events/append-events.ts';
import { notRetracted } from '../events/retracted.ts';
import { putBack, recordingsOf } from './repeats.ts';
import { lockForRetraction } from './retractions.ts';

const PASSED_ON = 'rating actions on ';

/** The source of the rating changes that pass a subject's ratings on to its holders. */
export const passedOnFrom = (subjectId: string): string => PASSED_ON + subjectId;

export const isPassedOn = (source: string): boolean => source.startsWith(PASSED_ON);

/** Those of the subjects that have had an event of their own retracted. */
export async function withRetractions(sql: Sql, subjectIds: readonly string[]): Promise<Set<string>> {
  const rows = await sql.query<{ id: string }>(
    `SELECT DISTINCT subject_id AS id FROM events WHERE subject_id = ANY ($1::text[]) AND NOT ${notRetracted()}`,
    [subjectIds],
  );
  return new Set(rows.map(({ id }) => id));
}

/**
 * For a subject that has had an event retracted, makes the ratings passed on to its holders those that its facts now give.
 * One that was passed on while the retracted event counted, and is no longer given, is retracted too.
 */
export async function passOnAfterRetraction(
  sql: Sql,
  subjectId: string,
  changes: readonly DomainEvent[],
  { traceId, now, today }: { readonly traceId: string | null; readonly now: Date; readonly today: IsoDate },
): Promise<void> {
  const source = passedOnFrom(subjectId);
  const digests = changes.map((change) => contentDigest(change));
  const unfounded = async () => {
    const rows = await sql.query<{ sequence: number }>(
      `SELECT sequence::float8 AS sequence FROM events
       WHERE source LIKE '${PASSED_ON}%' AND source = $2 AND digest <> ALL ($3::text[]) AND ${notRetracted()}
         AND EXISTS (SELECT FROM events AS own JOIN retractions ON event_sequence = own.sequence WHERE own.subject_id = $1
           AND (own.trace_id = events.trace_id OR events.sequence BETWEEN own.sequence AND retracted_by))`,
      [subjectId, source, digests],
    );
    return rows.map(({ sequence }) => sequence);
  };
  if (changes.length === 0 && (await unfounded()).length === 0) return;

  await lockForRetraction(sql);
  const append = openAppend(sql, traceId ?? randomUUID(), now);
  await append.add(changes.map((event) => ({ event, source })));
  const recordings = await recordingsOf(sql, digests);
  await putBack(
    sql,
    append,
    changes.flatMap(({ revision = 0 }, at) => {
      const recorded = recordings.get(digests[at] ?? '');
      return recorded?.unretracted.length === 0 ? [{ sequence: recorded.original, revision, source }] : [];
    }),
  );
  const sequences = await unfounded();
  const reason = `They passed on a rating of ${subjectId} that rested on retracted facts.`;
  if (sequences.length > 0) await append.retract({ sequences, today, by: SYSTEM, reason });
  await append.finish();
}
