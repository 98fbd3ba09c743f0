import type { Key, RecordedEvent } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { loadShared } from './load-events.ts';

/** The mergers, splits, "not the same" and undoings: all of them, or those about the obligors with these keys. */
export async function loadObligorDecisions(sql: Sql, keys?: readonly Key[]): Promise<RecordedEvent[]> {
  const filed = await sql.query<{ key: Key }>(
    `SELECT min(key) AS key FROM event_keys JOIN events ON sequence = event_sequence
     WHERE subject_id IS NULL AND type = 'obligors.decided' AND ($1::text[] IS NULL OR key = ANY ($1)) GROUP BY sequence`,
    [keys ?? null],
  );
  const { events } = await loadShared(
    sql,
    filed.map(({ key }) => key),
  );
  return events.filter(({ type }) => type === 'obligors.decided');
}
