import type { RecordedEvent } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { loadShared } from './load-events.ts';

/** Every merger, split, "not the same" and undoing, among other facts about the same obligors. */
export async function loadObligorDecisions(sql: Sql): Promise<RecordedEvent[]> {
  const filed = await sql.query<{ key: string }>(
    `SELECT min(key) AS key FROM event_keys JOIN events ON sequence = event_sequence
     WHERE subject_id IS NULL AND type = 'obligors.decided' GROUP BY sequence`,
  );
  return (
    await loadShared(
      sql,
      filed.map(({ key }) => key),
    )
  ).events;
}
