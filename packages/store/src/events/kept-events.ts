import { byEffect, type RecordedEvent } from '@notchwatch/events';
import { LRUCache } from 'lru-cache';
import type { Sql } from '../database/database.ts';

/** An event that takes fewer bytes than this on disk comes with its heading, and is not kept. */
export const SMALL_EVENT_BYTES = 1500;
/** Characters of JSON in one thread: two reports each of about 280 funds of 400 holdings. */
const MOST_KEPT = 50_000_000;
/** A rescore reads a subject's last two reports. */
const KEPT_OF_EACH = 2;
/** A subject that has not been rescored for this long gives up its room. */
const KEPT_MS = 3_600_000;

interface Kept {
  /** Of the event's content, so that nothing kept can go stale. */
  readonly digest: string;
  readonly data: object;
  readonly size: number;
}

const bySubject = new LRUCache<string, readonly Kept[]>({ maxSize: MOST_KEPT, ttl: KEPT_MS });

/** Nobody is pushed out for a newcomer: in a pass over a book that does not fit, each would go just before it was wanted. */
function keep(subjectId: string, kept: readonly Kept[]): void {
  const size = kept.reduce((sum, one) => sum + one.size, 0);
  bySubject.delete(subjectId);
  const fits = () => bySubject.calculatedSize + size <= MOST_KEPT;
  if (size > 0 && (fits() || (bySubject.purgeStale() && fits()))) bySubject.set(subjectId, kept, { size });
}

export interface EventsWanted {
  readonly subjectId: string;
  readonly sequences: readonly number[];
}

type Row = Omit<RecordedEvent, 'data'> & { readonly digest: string; readonly data: object | null };

/** `loadEvents`, keeping each subject's latest large ones for the next time. Their data is shared, and must never be changed. */
export async function loadKeptEvents(sql: Sql, wanted: readonly EventsWanted[]): Promise<RecordedEvent[]> {
  const rows = await sql.query<Row>(
    `SELECT sequence::float8 AS sequence, id, type, effective_date AS "effectiveDate", revision, digest,
            CASE WHEN pg_column_size(data) < ${SMALL_EVENT_BYTES} THEN data END AS data
     FROM events WHERE sequence = ANY ($1::bigint[])`,
    [wanted.flatMap(({ sequences }) => sequences)],
  );
  const large = rows.filter(({ data }) => !data).sort(byEffect);
  const known = new Map(
    wanted.flatMap(({ subjectId }) => bySubject.get(subjectId) ?? []).map((one) => [one.digest, one]),
  );
  const unread = large.flatMap(({ sequence, digest }) => (known.has(digest) ? [] : [sequence]));
  if (unread.length > 0) {
    const read = await sql.query<{ digest: string; json: string }>(
      'SELECT digest, data::text AS json FROM events WHERE sequence = ANY ($1::bigint[])',
      [unread],
    );
    for (const { digest, json } of read)
      known.set(digest, { digest, data: JSON.parse(json) as object, size: json.length });
  }
  for (const { subjectId, sequences } of wanted) {
    const latest = large.filter(({ sequence }) => sequences.includes(sequence)).slice(-KEPT_OF_EACH);
    keep(
      subjectId,
      latest.flatMap(({ digest }) => known.get(digest) ?? []),
    );
  }
  return rows.map(
    ({ digest, data, ...row }) => ({ ...row, data: data ?? known.get(digest)?.data }) as RecordedEvent,
  );
}
