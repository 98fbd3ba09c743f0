import type { Sql } from '../database/database.ts';

/** The longest that a session with this `application_name` has been waiting for a lock, and the process that holds it. */
export async function longestLockWait(sql: Sql, name: string): Promise<{ seconds: number; holder?: number }> {
  const [wait] = await sql.query<{ seconds: number; holder: number }>(
    `SELECT extract(epoch FROM now() - query_start)::float8 AS seconds, (pg_blocking_pids(pid))[1] AS holder
     FROM pg_stat_activity WHERE application_name = $1 AND wait_event_type = 'Lock' ORDER BY query_start LIMIT 1`,
    [name],
  );
  return wait ?? { seconds: 0 };
}
