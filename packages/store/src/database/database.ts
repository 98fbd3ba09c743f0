import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient } from '../generated/client.ts';

/** Plain SQL with bound values, for bulk rows and locks. A pool, or one transaction. */
export interface Sql {
  query<Row = never>(text: string, values?: readonly unknown[]): Promise<Row[]>;
}

export interface Database extends Sql {
  readonly url: string;
  readonly prisma: PrismaClient;
  /** Runs `work` again if PostgreSQL picks it to break a deadlock, so it must have no other effects. */
  transaction<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

const POOL_SIZE = 16;
const DEADLOCK = '40P01';
const DEADLOCK_ATTEMPTS = 5;

function sqlOn(client: pg.Pool | pg.PoolClient): Sql {
  return {
    query: async <Row>(text: string, values: readonly unknown[] = []) =>
      (await client.query(text, [...values])).rows as Row[],
  };
}

const ignore = (): void => {};

async function inTransaction<Result>(pool: pg.Pool, work: (sql: Sql) => Promise<Result>): Promise<Result> {
  const client = await pool.connect();
  let broken = false;
  try {
    await client.query('BEGIN');
    const result = await work(sqlOn(client));
    await client.query('COMMIT');
    return result;
  } catch (error) {
    await client.query('ROLLBACK').catch(() => (broken = true));
    throw error;
  } finally {
    client.release(broken);
  }
}

/** Whoever has waited for a lock must see what its holder committed, whatever the server's default. */
const readCommitted = (client: pg.ClientBase): unknown =>
  client.query("SET default_transaction_isolation = 'read committed'");

export function openDatabase(url: string): Database {
  const pool = new pg.Pool({
    connectionString: url,
    max: POOL_SIZE,
    connectionTimeoutMillis: 30_000,
    onConnect: readCommitted,
  });
  // A lost connection fails the query that is using it. Unheard, its error event would end the process.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool),
    transactionOptions: { maxWait: 30_000, timeout: 60_000 },
  });
  return {
    ...sqlOn(pool),
    url,
    prisma,
    async transaction(work) {
      for (let attempt = 1; ; attempt++) {
        try {
          return await inTransaction(pool, work);
        } catch (error) {
          const deadlocked = error instanceof pg.DatabaseError && error.code === DEADLOCK;
          if (!deadlocked || attempt === DEADLOCK_ATTEMPTS) throw error;
        }
      }
    },
    async close() {
      await prisma.$disconnect();
      await pool.end();
    },
  };
}

/** Throws unless the database answers. */
export const ping = (sql: Sql): Promise<unknown> => sql.query('SELECT 1');

/** Reads one consistent state of the book. PostgreSQL refuses any write that `work` attempts. */
export function readOnly<Result>(database: Database, work: (sql: Sql) => Promise<Result>): Promise<Result> {
  return database.transaction(async (sql) => {
    await sql.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
    return work(sql);
  });
}
