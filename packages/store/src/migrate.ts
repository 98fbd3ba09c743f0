import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Database } from './database.ts';
import { LOCKS } from './locks.ts';
import { packageRoot } from './package-root.ts';

/** Prisma's own ledger, so that its tools agree about what has been applied. */
const LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
    migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`;

/**
 * Applies the pending migrations, all or none, and returns their names. Safe when several processes start at once.
 * Prisma's schema engine is a separate download, so the SQL is applied here.
 */
export async function migrate(database: Database): Promise<string[]> {
  const folder = join(packageRoot(), 'prisma', 'migrations');
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();

  return database.transaction(async (sql) => {
    await sql.query('SELECT pg_advisory_xact_lock($1)', [LOCKS.migrations]);
    await sql.query(LEDGER);
    const rows = await sql.query<{ name: string }>('SELECT migration_name AS name FROM _prisma_migrations');
    const applied = rows.map(({ name }) => name);
    const unknown = applied.find((name) => !names.includes(name));
    if (unknown)
      throw new Error(
        `The database was written by a newer notchwatch (migration ${unknown}). Upgrade this one.`,
      );

    const pending = names.filter((name) => !applied.includes(name));
    for (const name of pending) {
      const script = await readFile(join(folder, name, 'migration.sql'), 'utf8');
      await sql.query(script);
      await sql.query(
        `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
         VALUES ($1, $2, $3, now(), 1)`,
        [randomUUID(), createHash('sha256').update(script).digest('hex'), name],
      );
    }
    return pending;
  });
}
