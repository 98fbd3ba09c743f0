import type { Sql } from '../database/database.ts';

export interface ServerFacts {
  readonly version: string;
  readonly readOnly: boolean;
  readonly durable: boolean;
  readonly mayCreateTables: boolean;
  readonly freeConnections: number;
  readonly bytes: number;
}

export async function readServerFacts(sql: Sql): Promise<ServerFacts> {
  const [facts] = await sql.query<ServerFacts>(
    `SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
            current_setting('transaction_read_only')::boolean AS "readOnly", current_setting('fsync')::boolean AS durable,
            coalesce(has_schema_privilege(current_schema(), 'CREATE'), false) AS "mayCreateTables",
            current_setting('max_connections')::int - (SELECT sum(numbackends)::int FROM pg_stat_database) AS "freeConnections",
            pg_database_size(current_database())::float8 AS bytes`,
  );
  return facts as ServerFacts;
}

export const databaseTime = async (sql: Sql): Promise<number> =>
  (await sql.query<{ now: Date }>('SELECT clock_timestamp() AS now'))[0]?.now.getTime() ?? NaN;

export const hasMailFeed = async (sql: Sql): Promise<boolean> =>
  (await sql.query("SELECT FROM feeds WHERE channel = 'mail' AND NOT paused LIMIT 1")).length > 0;
