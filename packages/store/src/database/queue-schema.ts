import { createHash } from 'node:crypto';
import { UnfitDatabase } from './unfit-database.ts';
import { Pool } from './connections.ts';
import type { Database, Sql } from './database.ts';
import { LOCKS } from './locks.ts';
import { bookSchema, claimSchema, withoutCreateSchema } from './schemas.ts';
import { onlyRow } from './sql.ts';

/** The job queue's tables are BullMQ's, and stay out of the book's schema and its backups. BullMQ takes only plain names. */
export async function queueSchema(sql: Sql): Promise<string> {
  const book = await bookSchema(sql);
  if (book === 'public') return 'bullmq';
  if (/^[a-z_]\w{0,55}$/i.test(book)) return `${book}_bullmq`;
  return `bullmq_${createHash('sha256').update(book).digest('hex').slice(0, 8)}`;
}

export const openQueuePool = (database: Database, schema: string, size: number): Pool =>
  new Pool(database.url, size, schema);

/** One session, as BullMQ's migrator takes it. */
interface Session {
  query<Row>(text: string, values?: readonly unknown[]): Promise<{ rows: Row[] }>;
}

/** Even a role that does not migrate needs CREATE here, since BullMQ makes a sequence with its first job. */
async function versionIn(sql: Sql, schema: string): Promise<number> {
  const [ledger] = await sql.query<{ name: string; open: boolean; role: string }>(
    `SELECT format('%I.migration', nspname) AS name, quote_ident(current_user) AS role,
            has_schema_privilege(relnamespace, 'USAGE') AND has_schema_privilege(relnamespace, 'CREATE')
              AND has_table_privilege(pg_class.oid, 'SELECT') AS open
     FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace WHERE nspname = $1 AND relname = 'migration'`,
    [schema],
  );
  if (!ledger) return 0;
  if (!ledger.open)
    throw new UnfitDatabase(
      `the role ${ledger.role} may not use the job queue. Grant it USAGE and CREATE on the schema ${schema}, and ALL on its tables and sequences.`,
    );
  const { version } = onlyRow(
    await sql.query<{ version: number | null }>(`SELECT max(version) AS version FROM ${ledger.name}`),
  );
  return version ?? 0;
}

/** Runs `migrate` if the queue's tables are older than `version`. */
export async function migrateQueueSchema(
  database: Database,
  schema: string,
  version: number,
  migrate: (session: Session) => Promise<unknown>,
): Promise<void> {
  if ((await versionIn(database, schema)) >= version) return;
  await database.transaction(async (sql) => {
    await sql.query('SET LOCAL statement_timeout = 0');
    await sql.query('SELECT pg_advisory_xact_lock($1)', [LOCKS.migrations]);
    await claimSchema(sql, schema, 'the job queue');
    // The migrator's own COMMIT ends this transaction, and nothing follows it.
    await migrate({
      query: async <Row>(text: string, values?: readonly unknown[]) => ({
        rows: await sql.query<Row>(withoutCreateSchema(text), values),
      }),
    });
  });
}
