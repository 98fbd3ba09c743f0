import type { Database } from './database.ts';

/** The same database, pausing around each query and before each transaction, but not within one. */
export const pausing = (database: Database, pause: () => Promise<void>): Database => ({
  ...database,
  async query<Row>(text: string, values?: readonly unknown[]) {
    await pause();
    const rows = await database.query<Row>(text, values);
    await pause();
    return rows;
  },
  transaction: (work) => pause().then(() => database.transaction(work)),
});
