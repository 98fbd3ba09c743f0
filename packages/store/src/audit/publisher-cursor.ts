import type { Database } from '../database/database.ts';
import { readAudit, type AuditEntry } from './audit-trail.ts';

/**
 * Hands over up to `limit` audit entries that `name` has yet to publish, and moves its cursor if `publish` succeeds.
 * One replica does so at a time, which keeps them in order; the others find nothing. Returns how many there were.
 */
export async function publishAuditOnce(
  database: Database,
  name: string,
  limit: number,
  publish: (entries: AuditEntry[]) => Promise<void>,
): Promise<number> {
  await database.query(
    `INSERT INTO publisher_cursors (name, position)
     SELECT $1, 0 WHERE NOT EXISTS (SELECT FROM publisher_cursors WHERE name = $1) ON CONFLICT DO NOTHING`,
    [name],
  );
  return database.transaction(async (sql) => {
    const [cursor] = await sql.query<{ position: number }>(
      `SELECT position::float8 AS position FROM publisher_cursors
       WHERE name = $1 AND position < (SELECT max(position) FROM audit_trail) FOR UPDATE SKIP LOCKED`,
      [name],
    );
    const entries = cursor ? await readAudit(sql, cursor.position, limit) : [];
    const last = entries.at(-1);
    if (!last) return 0;
    await publish(entries);
    await sql.query('UPDATE publisher_cursors SET position = $2 WHERE name = $1', [name, last.position]);
    return entries.length;
  });
}
