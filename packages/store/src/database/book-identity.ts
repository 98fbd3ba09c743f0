import type { Sql } from './database.ts';

/** Made at random with the database, and never restored from a backup, so no two books have the same. */
export async function bookIdentity(sql: Sql): Promise<string> {
  const [book] = await sql.query<{ id: string }>('SELECT id FROM book_identity');
  if (!book) throw new Error('The table book_identity has lost its row. Insert any short word as its id.');
  return book.id;
}
