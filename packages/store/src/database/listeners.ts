import pg from 'pg';
import { connect } from './connections.ts';
import type { Sql } from './database.ts';
import { BOOK_NUMBER } from './schemas.ts';

/** What a listener on the channel $1 is called, which differs between the books of one database. */
const LISTENER_NAME = `concat_ws(' ', $1::text, nullif(${BOOK_NUMBER}, 0))`;

/** A connection of its own that hears a channel. If it breaks, `lost` is called and it hears no more. */
export async function openListener(
  url: string,
  channel: string,
  heard: (payload?: string) => void,
  lost: () => void,
): Promise<{ close(): Promise<void> }> {
  const client = await connect(url);
  let open = false;
  client.on('notification', ({ payload }) => heard(payload));
  client.on('error', () => {
    if (!open) return;
    open = false;
    void client.end();
    lost();
  });
  try {
    // Named after connecting, where a name in the URL cannot override it. See `hasListener`.
    await client.query(`SELECT set_config('application_name', ${LISTENER_NAME}, false)`, [channel]);
    await client.query(`LISTEN ${pg.escapeIdentifier(channel)}`);
  } catch (error) {
    void client.end();
    throw error;
  }
  open = true;
  return { close: () => client.end() };
}

export async function hasListener(sql: Sql, channel: string): Promise<boolean> {
  const found = await sql.query(
    `SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = ${LISTENER_NAME}`,
    [channel],
  );
  return found.length > 0;
}
