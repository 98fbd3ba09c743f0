import { filingKeysOf, type RecordedEvent } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { beginFiling } from './file-shared.ts';

const EVENTS_AT_ONCE = 5000;
const SETTING = 'eventsRefiledThrough';

/** Files every shared fact again, under the keys that this release gives it. Call inside the migrations' transaction. */
export async function refileEvents(sql: Sql): Promise<void> {
  let last = 0;
  for (;;) {
    const events = await sql.query<RecordedEvent>(
      `SELECT sequence::float8 AS sequence, type, data FROM events e
       WHERE e.sequence > $1::bigint AND subject_id IS NULL ORDER BY e.sequence LIMIT ${EVENTS_AT_ONCE}`,
      [last],
    );
    if (events.length === 0) break;
    if (last === 0) {
      await beginFiling(sql);
      await sql.query('DELETE FROM event_keys');
    }
    const filings = events.flatMap((event) =>
      filingKeysOf(event).map((key) => ({ key, sequence: event.sequence })),
    );
    await sql.query(
      'INSERT INTO event_keys (key, event_sequence) SELECT * FROM unnest($1::text[], $2::bigint[])',
      [filings.map(({ key }) => key), filings.map(({ sequence }) => sequence)],
    );
    last = events.at(-1)?.sequence ?? last;
  }
  if (last === 0) return;
  await sql.query(
    'INSERT INTO settings (name, value) VALUES ($1, $2::jsonb) ON CONFLICT (name) DO UPDATE SET value = excluded.value',
    [SETTING, JSON.stringify(last)],
  );
}

/** The last shared fact that was on record under older keys. Those up to it may only now have found their subjects. */
export async function refiledThrough(sql: Sql): Promise<number> {
  const rows = await sql.query<{ value: number }>('SELECT value FROM settings WHERE name = $1', [SETTING]);
  return rows[0]?.value ?? 0;
}
