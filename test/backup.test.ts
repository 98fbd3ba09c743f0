import { createReadStream, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import {
  appliedMigrations,
  applyMigrations,
  auditHash,
  bookIdentity,
  knownMigrations,
  migrate,
  openDatabase,
  readAudit,
  restoreBackup,
  writeBackup,
  type Database,
} from '@notchwatch/store';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from './support/eventually.ts';
import { newFolder, notchwatch, notchwatchJson } from './support/cli.ts';
import { event, registered, report, rerated } from './support/events.ts';
import { bookForTest, newDatabase, openBook, type Book } from './support/pipeline.ts';

const AWKWARD = 'Tab\t "quote" \\N back\\slash {a,b} 楓 😀 \u2028 Bank';

async function emptyDatabase(url?: string) {
  const database = openDatabase(url ?? (await newDatabase()));
  onTestFinished(() => database.close());
  return database;
}

/** Every row of every table, by another road than the backup's own. */
async function contentOf(database: Database) {
  const tables = await database.query<{ name: string }>(
    "SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public' AND tablename NOT IN ('_prisma_migrations', 'book_identity') ORDER BY 1",
  );
  const content: Record<string, unknown[]> = {};
  for (const { name } of tables)
    content[name] = await database.query(`SELECT whole::text FROM "${name}" AS whole ORDER BY 1`);
  return content;
}

async function backupOf(database: Database) {
  const output = new PassThrough();
  return (await Promise.all([buffer(output), writeBackup(database, output, new Date())]))[0];
}
const restore = (database: Database, backup: Buffer) => restoreBackup(database, Readable.from([backup]));

describe('backup and restore', () => {
  let book: Book;
  let backup: Buffer;
  beforeAll(async () => {
    book = await openBook();
    await book.send(registered('F1', 'AA(fp)'), report('F1', '2026-11-30', [[AWKWARD, 'AA', 0.1 + 0.2]]));
    await book.send(
      rerated('2026-12-05', AWKWARD, 'BBB'),
      event('redemptions.restricted', '2026-12-06', { subjectId: 'F1', kind: 'gate' }),
    );
    await book.pipeline.database.query("INSERT INTO message_parts VALUES ('digest', 2, 1, $1, '{}')", [
      Buffer.from([0, 10, 92, 255]),
    ]);
    // Started again, so that nothing is left in the outbox to change under the comparison.
    await book.restartOn('2026-12-10');
    backup = await backupOf(book.pipeline.database);
  });
  afterAll(() => book.stop());

  test('the commands carry a book into an embedded instance and out again, with the same rows', async () => {
    const [folder, url] = [newFolder(), await newDatabase()];
    const [first, second, dataDir] = ['first.gz', 'second.gz', 'data'].map((name) => join(folder, name)) as [
      string,
      string,
      string,
    ];
    const env = { DATABASE_URL: book.config.databaseUrl };
    expect(await notchwatchJson(['backup', first], { env })).toMatchObject({
      rows: { subjects: 1, events: 4 },
    });
    expect(statSync(first).mode & 0o777).toBe(0o600);
    const kept = readFileSync(first);
    expect(await notchwatch(['backup', first], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('exists already'),
    });
    expect(readFileSync(first)).toEqual(kept);

    await notchwatchJson(['restore', first, '--data-dir', dataDir]);
    await notchwatchJson(['backup', second, '--data-dir', dataDir]);
    const copy = await emptyDatabase(url);
    await migrate(copy);
    await restoreBackup(copy, createReadStream(second));
    expect(await contentOf(copy)).toEqual(await contentOf(book.pipeline.database));
    expect(await bookIdentity(copy)).not.toBe(await bookIdentity(book.pipeline.database));
  });

  test('a restored book has the same alerts, and carries on its numbers and its audit chain', async () => {
    const database = await emptyDatabase();
    await restore(database, backup);
    const copy = await bookForTest(undefined, { databaseUrl: database.url });
    expect((await book.alerts()).length).toBeGreaterThan(1);
    expect(await copy.alerts()).toEqual(await book.alerts());
    const before = await readAudit(book.pipeline.database, 0, 1000);

    await copy.send(registered('F2', 'AA(fp)'), report('F2', '2026-11-30', [[AWKWARD, 'AA', 1]]));
    const trail = await readAudit(database, 0, 1000);
    expect(trail.slice(0, before.length)).toEqual(before);
    expect(trail.at(-1)?.subjectId).toBe('F2');
    trail.forEach((entry, index) => expect(entry.hash).toBe(auditHash(trail[index - 1]?.hash ?? '', entry)));
    await expect(database.query('DELETE FROM audit_trail')).rejects.toThrow('append-only');
    await expect(database.query("DELETE FROM subjects WHERE id = 'F1'")).rejects.toThrow('foreign key');
  });

  test('is one snapshot, whatever is committed while it is written', async () => {
    const database = await emptyDatabase();
    await restore(database, backup);
    const before = await contentOf(database);
    const [taking] = await database.transaction(async (sql) => {
      // The backup has its snapshot by the time that it waits for this lock.
      await sql.query('LOCK TABLE alerts');
      const waiting = backupOf(database);
      await eventually(() =>
        database.query("SELECT FROM pg_locks WHERE relation = 'alerts'::regclass AND NOT granted"),
      ).toHaveLength(1);
      await sql.query("UPDATE subjects SET name = 'Changed'; UPDATE alerts SET summary = 'Changed'");
      return [waiting];
    });
    const copy = await emptyDatabase();
    await restore(copy, await taking);
    expect(await contentOf(copy)).toEqual(before);
  });

  test('an older backup is brought up to date by the migrations that came after it', async () => {
    const [old, copy, migrated] = [await emptyDatabase(), await emptyDatabase(), await emptyDatabase()];
    await old.transaction((sql) => applyMigrations(sql, ['0001_pipeline']));
    await old.query("INSERT INTO subjects (id) VALUES ('F0')");
    const older = await backupOf(old);
    await restore(copy, older);
    expect(await appliedMigrations(copy)).toEqual(await knownMigrations());
    expect(await copy.prisma.subject.findMany()).toMatchObject([{ id: 'F0' }]);
    await migrate(migrated);
    await expect(restore(migrated, older)).rejects.toThrow('older than the schema here');
  });

  test('never overwrites a book', async () => {
    await expect(restore(book.pipeline.database, backup)).rejects.toThrow('This database is in use');
  });

  const edited = (change: (text: string) => string) => gzipSync(change(gunzipSync(backup).toString()));
  test.for([
    ['cut off', () => backup.subarray(0, -100), /cut off/],
    [
      'with a wrong checksum',
      () => Buffer.concat([backup.subarray(0, -8), Buffer.alloc(4), backup.subarray(-4)]),
      /damaged/,
    ],
    ['without its ending', () => edited((text) => text.replace(/.*\n$/, '')), /cut off/],
    [
      'that lacks a row',
      () => edited((text) => text.replace(/^\["digest".*\n/m, '')),
      /message_parts has 0 of its 1 rows/,
    ],
    [
      'from a newer release',
      () => edited((text) => text.replace('"migrations":[', '$&"9999_later",')),
      /newer notchwatch/,
    ],
    ['that is some other file', () => Buffer.from('fund_id,as_of\n'), /not a notchwatch backup/],
    ['that is some other gzipped file', () => gzipSync('fund_id,as_of\n'), /not a notchwatch backup/],
  ] as const)('refuses a backup %s, and keeps nothing of it', async ([, damaged, cause]) => {
    const database = await emptyDatabase();
    await expect(restore(database, damaged())).rejects.toThrow(cause);
    expect(await contentOf(database)).toEqual({});
  });

  test('a mistyped data folder is not backed up as an empty book', async () => {
    const folder = newFolder();
    const run = await notchwatch(['backup', join(folder, 'book.gz'), '--data-dir', join(folder, 'mistyped')]);
    expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('There is no book in') });
  });
});

test('of several migrations at once, one applies everything and none fails', async () => {
  const database = await emptyDatabase();
  const [command, ...others] = await Promise.all([
    notchwatchJson(['migrate'], { env: { DATABASE_URL: database.url } }),
    ...[1, 2, 3, 4].map(() => migrate(database)),
  ]);
  expect([command.applied, ...others].flat()).toEqual(await knownMigrations());
});
