import type { RecordedEvent } from '@notchwatch/events';
import { LRUCache } from 'lru-cache';
import type { Sql } from '../database/database.ts';

/** An event that takes fewer bytes than this on disk comes with its heading, and is not kept. */
export const SMALL_EVENT_BYTES = 1500;
/** Characters of JSON in one thread: about 500 portfolios of 400 holdings. */
const MOST_KEPT = 40_000_000;

/** Parsed data by the digest of its content, so that nothing in it can go stale. */
const kept = new LRUCache<string, object>({ maxSize: MOST_KEPT, maxEntrySize: MOST_KEPT / 10 });

type Row = Omit<RecordedEvent, 'data'> & { readonly digest: string; readonly data: object | null };

/** `loadEvents`, without reading a large event again. Their data is shared, and must never be changed. */
export async function loadKeptEvents(sql: Sql, sequences: readonly number[]): Promise<RecordedEvent[]> {
  const rows = await sql.query<Row>(
    `SELECT sequence::float8 AS sequence, id, type, effective_date AS "effectiveDate", revision, digest,
            CASE WHEN pg_column_size(data) < ${SMALL_EVENT_BYTES} THEN data END AS data
     FROM events WHERE sequence = ANY ($1::bigint[])`,
    [sequences],
  );
  const data = new Map(rows.map((row) => [row.sequence, row.data ?? kept.get(row.digest)]));
  const unread = [...data].flatMap(([sequence, known]) => (known ? [] : [sequence]));
  const read =
    unread.length > 0
      ? await sql.query<{ sequence: number; digest: string; json: string }>(
          'SELECT sequence::float8 AS sequence, digest, data::text AS json FROM events WHERE sequence = ANY ($1::bigint[])',
          [unread],
        )
      : [];
  for (const { sequence, digest, json } of read) {
    const parsed = JSON.parse(json) as object;
    data.set(sequence, parsed);
    kept.set(digest, parsed, { size: json.length });
  }
  return rows.map(
    ({ digest: _digest, ...row }) => ({ ...row, data: data.get(row.sequence) }) as RecordedEvent,
  );
}
