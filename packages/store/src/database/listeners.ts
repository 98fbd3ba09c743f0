import pg from 'pg';
import type { Sql } from './database.ts';

/** A connection of its own that hears a channel. If it breaks, `lost` is called and it hears no more. */
export async function openListener(
  url: string,
  channel: string,
  heard: (payload?: string) => void,
  lost: () => void,
): Promise<{ close(): Promise<void> }> {
  const client = new pg.Client({ connectionString: url, keepAlive: true, connectionTimeoutMillis: 10_000 });
  let open = false;
  client.on('notification', ({ payload }) => heard(payload));
  client.on('error', () => {
    if (!open) return;
    open = false;
    void client.end();
    lost();
  });
  try {
    await client.connect();
    // Named after connecting, where a name in the URL cannot override it. See `hasListener`.
    await client.query(
      `SET application_name = ${pg.escapeLiteral(channel)}; LISTEN ${pg.escapeIdentifier(channel)}`,
    );
  } catch (error) {
    void client.end();
    throw error;
  }
  open = true;
  return { close: () => client.end() };
}

export async function hasListener(sql: Sql, channel: string): Promise<boolean> {
  const found = await sql.query(
    'SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1',
    [channel],
  );
  return found.length > 0;
}
