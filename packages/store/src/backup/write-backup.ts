import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Database, Sql } from '../database/database.ts';
import { appliedMigrations } from '../database/migrate.ts';
import { EXACT_TEXT, listTables, quoted, readSequences, type Table } from './catalogue.ts';
import { BATCH_CHARACTERS, FORMAT, type BackupSummary } from './format.ts';

const MOST_ROWS = 500;
const line = (value: object): string => `${JSON.stringify(value)}\n`;

/** A row may be a few bytes or a whole portfolio, so each fetch is sized by the one before. */
async function* rowsOf(sql: Sql, { name, columns }: Table): AsyncGenerator<string[]> {
  const texts = columns.map((column) => `${quoted(column.name)}::text`).join();
  await sql.query(
    `DECLARE backup NO SCROLL CURSOR FOR SELECT array_to_json(ARRAY[${texts}])::text || E'\\n' AS line FROM ${quoted(name)}`,
  );
  for (let count = 1; ;) {
    const lines = (await sql.query<{ line: string }>(`FETCH ${count} FROM backup`)).map((row) => row.line);
    if (lines.length === 0) break;
    yield lines;
    const longest = Math.max(...lines.map(({ length }) => length));
    count = Math.min(count * 2, MOST_ROWS, Math.ceil(BATCH_CHARACTERS / longest));
  }
  await sql.query('CLOSE backup');
}

/** Writes the whole book as of one instant. It blocks no service and changes nothing. */
export function writeBackup(database: Database, output: Writable, now: Date): Promise<BackupSummary> {
  let begun = false;
  return database.transaction(async (sql) => {
    if (begun) throw new Error('The backup met a migration. Take it again.');
    begun = true;
    await sql.query(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; ${EXACT_TEXT}`);
    const migrations = await appliedMigrations(sql);
    if (migrations.length === 0) throw new Error('There is no book in this database.');
    const tables = await listTables(sql);
    // A migration that rewrote a table now would leave it looking empty in this snapshot.
    await sql.query(`LOCK TABLE ${tables.map(({ name }) => quoted(name)).join()} IN ACCESS SHARE MODE`);

    const summary: BackupSummary = { takenAt: now.toISOString(), rows: {} };
    async function* content(): AsyncGenerator<string> {
      yield line({ format: FORMAT, version: 1, takenAt: summary.takenAt, migrations });
      for (const table of tables) {
        yield line({ table: table.name, columns: table.columns.map(({ name }) => name) });
        let count = 0;
        for await (const lines of rowsOf(sql, table)) {
          count += lines.length;
          yield* lines;
        }
        summary.rows[table.name] = count;
      }
      // Sequences are outside the snapshot. Read last, they are never behind it.
      yield line({ rows: summary.rows, sequences: await readSequences(sql) });
    }
    await pipeline(content, createGzip(), output);
    return summary;
  });
}
