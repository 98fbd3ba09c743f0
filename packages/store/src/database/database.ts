import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient } from '../generated/client.ts';
import { Pool } from './connections.ts';
import { bookSchema } from './schemas.ts';
import type { Sql } from './sql.ts';

export type { Sql };

export interface Database extends Sql {
  readonly url: string;
  readonly prisma: PrismaClient;
  /** Runs `work` again if PostgreSQL picks it to break a deadlock, so it must have no other effects. */
  transaction<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export const POOL_SIZE = 16;
const DEADLOCK = '40P01';
const DEADLOCK_ATTEMPTS = 5;

function sqlOn(client: pg.Pool | pg.PoolClient): Sql {
  return {
    query: async <Row>(text: string, values: readonly unknown[] = []) =>
      (await client.query(text, [...values])).rows as Row[],
  };
}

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

/** Prisma names the schema in every query, and would take it to be `public`. */
function prismaAdapter(pool: pg.Pool) {
  const { provider, adapterName } = new PrismaPg(pool);
  const connect = async () => new PrismaPg(pool, { schema: await bookSchema(sqlOn(pool)) }).connect();
  return { provider, adapterName, connect } as const;
}

export function openDatabase(url: string, poolSize = POOL_SIZE): Database {
  const pool = new Pool(url, poolSize);
  const prisma = new PrismaClient({
    adapter: prismaAdapter(pool),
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
