import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { z } from 'zod';
import type { Database, Sql } from '../database/database.ts';
import { applyMigrations, knownMigrations } from '../database/migrate.ts';
import { EXACT_TEXT, listGuards, listTables, quoted, type Table } from './catalogue.ts';
import { BATCH_CHARACTERS, headingSchema, sectionSchema, type BackupSummary } from './format.ts';

const NOT_A_BACKUP = 'This is not a notchwatch backup, or is one from a newer release.';
const damaged = (cause: string) => new Error(`The backup is damaged: ${cause}.`);

async function* linesOf(input: Readable): AsyncGenerator<string> {
  const text = pipeline(input, createGunzip(), () => {}).setEncoding('utf8');
  let partial = '';
  try {
    for await (const chunk of text as AsyncIterable<string>) {
      const [first, ...rest] = chunk.split('\n');
      const lines = [partial + first, ...rest];
      partial = lines.pop() ?? '';
      yield* lines;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    if (message === 'incorrect header check') throw new Error(NOT_A_BACKUP);
    throw damaged(code === 'Z_BUF_ERROR' ? 'it is cut off' : message);
  }
}

function parsed<Value>(schema: z.ZodType<Value>, line: string): Value | undefined {
  try {
    return schema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

/** Gives the database the schema that the backup was taken under. */
async function prepare(sql: Sql, migrations: readonly string[]): Promise<void> {
  const known = await knownMigrations();
  const unknown = migrations.find((name) => !known.includes(name));
  if (unknown)
    throw new Error(`The backup was taken by a newer notchwatch (migration ${unknown}). Upgrade this one.`);
  const before = await applyMigrations(sql, []);
  for (const { name } of await listTables(sql)) {
    await sql.query(`LOCK TABLE ${quoted(name)}`);
    if ((await sql.query(`SELECT FROM ${quoted(name)} LIMIT 1`)).length > 0)
      throw new Error(
        `This database is in use: ${name} has rows. Restore into a new database or data folder.`,
      );
  }
  if (before.found.some((name) => !migrations.includes(name)))
    throw new Error('The backup is older than the schema here. Restore into a new database or data folder.');
  await applyMigrations(sql, migrations);
}

function loaderFor(sql: Sql, tables: readonly Table[], name: string, columns: readonly string[]) {
  const table = tables.find((candidate) => candidate.name === name);
  const values = columns.map((column, index) => {
    const type = table?.columns.find((candidate) => candidate.name === column)?.type;
    if (!type) throw new Error(`The backup holds ${name}.${column}, which no migration makes.`);
    return `(given ->> ${index})::${type}`;
  });
  const insert = `INSERT INTO ${quoted(name)} (${columns.map(quoted).join()}) OVERRIDING SYSTEM VALUE
                  SELECT ${values.join()} FROM jsonb_array_elements($1::jsonb) AS given`;
  let batch: string[] = [];
  let size = 0;
  async function flush(): Promise<void> {
    if (batch.length > 0) await sql.query(insert, [`[${batch.join()}]`]);
    [batch, size] = [[], 0];
  }
  return {
    name,
    flush,
    async add(row: string): Promise<void> {
      batch.push(row);
      if ((size += row.length) >= BATCH_CHARACTERS) await flush();
    },
  };
}

async function load(sql: Sql, lines: AsyncIterable<string>): Promise<BackupSummary['rows']> {
  const tables = await listTables(sql);
  const rows: BackupSummary['rows'] = {};
  let loader: ReturnType<typeof loaderFor> | undefined;
  let ending;
  for await (const line of lines) {
    if (loader && line.startsWith('[')) {
      rows[loader.name] = (rows[loader.name] ?? 0) + 1;
      await loader.add(line);
      continue;
    }
    await loader?.flush();
    const section = parsed(sectionSchema, line);
    if (!section || ending) throw damaged('it has a line that does not belong');
    if ('table' in section) {
      loader = loaderFor(sql, tables, section.table, section.columns);
      rows[section.table] = 0;
      // Whatever a migration put there is in the backup too.
      await sql.query(`TRUNCATE ${quoted(section.table)}`);
    } else [ending, loader] = [section, undefined];
  }
  if (!ending) throw damaged('it is cut off');
  for (const [name, count] of Object.entries(ending.rows))
    if (rows[name] !== count) throw damaged(`${name} has ${rows[name] ?? 0} of its ${count} rows`);
  for (const [name, value] of Object.entries(ending.sequences))
    await sql.query('SELECT setval($1::regclass, $2::bigint)', [quoted(name), value]);
  return rows;
}

/** Loads a backup into an empty database, then applies the migrations that came after it. All of it, or nothing. */
export async function restoreBackup(database: Database, input: Readable): Promise<BackupSummary> {
  const lines = linesOf(input);
  try {
    const heading = parsed(headingSchema, (await lines.next()).value ?? '');
    if (!heading) throw new Error(NOT_A_BACKUP);
    return await database.transaction(async (sql) => {
      await sql.query(EXACT_TEXT);
      await prepare(sql, heading.migrations);
      const guards = await listGuards(sql);
      for (const { off } of guards) await sql.query(off);
      const rows = await load(sql, lines);
      for (const { on } of guards) await sql.query(on);
      await applyMigrations(sql, await knownMigrations());
      for (const { name } of await listTables(sql)) await sql.query(`ANALYZE ${quoted(name)}`);
      return { takenAt: heading.takenAt, rows };
    });
  } finally {
    await lines.return(undefined);
  }
}
