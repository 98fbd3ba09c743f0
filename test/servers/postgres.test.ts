import { setTimeout as sleep } from 'node:timers/promises';
import { createReadStream } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { migrateBook, openRuntime, openStore } from '@notchwatch/host';
import { isPresent, openRescoreQueue, showPresence } from '@notchwatch/messaging';
import { findTokens, registerToken, restoreBackup, writeBackup, type Database } from '@notchwatch/store';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openWithoutWorkers, recordOf, RELEASES } from '../compatibility/recorded.ts';
import { notchwatch } from '../support/cli.ts';
import { eventually } from '../support/eventually.ts';
import { bookForTest, newDatabase, noonOn } from '../support/pipeline.ts';
import { behindPgBouncer, expectToWork, failureOf, needs, newRole, run } from './support.ts';

const configOf = (databaseUrl: string) => ({ dataDir: '', databaseUrl, logLevel: 'silent' });
const migrateAt = (url: string) => migrateBook(configOf(url));
const inSchema = (url: string, path: string) =>
  `${url}?options=${encodeURIComponent(`-c search_path=${path}`)}`;
const nameOf = (url: string) => new URL(url).pathname.slice(1);

async function withDatabase<Result>(url: string, use: (database: Database) => Promise<Result>) {
  const store = await openStore(configOf(url));
  return use(store.database).finally(() => store.stop());
}

test('times are right on a database in Tokyo that writes dates its own way, and the chain of 0.1.0 verifies there', async () => {
  const url = await newDatabase();
  await run(
    url,
    ...["TimeZone = 'Asia/Tokyo'", "DateStyle = 'SQL, DMY'"].map(
      (set) => `ALTER DATABASE ${nameOf(url)} SET ${set}`,
    ),
  );
  const release = '0.1.0-aed824d';
  await withDatabase(url, (database) =>
    restoreBackup(database, createReadStream(join(RELEASES, release, 'book.backup'))),
  );
  const { api, runtime } = await openWithoutWorkers(url);
  await registerToken(runtime.database, 'a-token-of-the-server', 'server', 'admin');

  const stored = async (column: string, table: string) =>
    (
      await run(
        url,
        `SELECT round(extract(epoch FROM ${column}) * 1000)::float8 AS at FROM ${table} ORDER BY 1`,
      )
    ).map(({ at }) => at);
  const instants = (times: string[]) => times.map(Date.parse).sort((a, b) => a - b);
  const entries = await api.list<{ at: string }>('/audit');
  expect(entries.length).toBeGreaterThanOrEqual(recordOf(release).rows.audit_trail);
  expect(instants(entries.map(({ at }) => at))).toEqual(await stored('at', 'audit_trail'));
  const alerts = await api.list<{ openedAt: string }>('/alerts', { status: 'all' });
  expect(instants(alerts.map(({ openedAt }) => openedAt))).toEqual(await stored('opened_at', 'alerts'));
  const { items: tokens } = await findTokens(runtime.database, {});
  expect(instants(tokens.map(({ createdAt }) => createdAt))).toEqual(
    await stored('created_at', 'api_tokens'),
  );
  expect(Math.abs(Date.parse(tokens.at(-1)?.createdAt ?? '') - Date.now())).toBeLessThan(3_600_000);
  expect(await api.get('/audit/verification')).toMatchObject({ intact: true });
});

describe('a role without CREATE', () => {
  test('is told what to ask for, and then keeps, backs up and restores books in schemas of its own', async () => {
    const admin = await newDatabase();
    const { role, url: plain } = await newRole(admin);
    const url = inSchema(plain, 'ratings');
    expect(await failureOf(migrateAt(plain))).toMatch(
      /^DATABASE_URL: .*GRANT USAGE, CREATE ON SCHEMA public TO role_/,
    );
    expect(await failureOf(migrateAt(url))).toMatch(
      /^DATABASE_URL: no schema on the search path \(ratings\)/,
    );

    // Another program's ledger, which is no concern of ours.
    await run(admin, "CREATE TABLE _prisma_migrations AS SELECT 'theirs' AS migration_name");
    await run(
      admin,
      ...['ratings', '"Trial-copy"'].map((name) => `CREATE SCHEMA ${name} AUTHORIZATION ${role}`),
    );
    const refused = await notchwatch(['serve', 'rescoring', '--metrics-port', '0'], {
      env: { DATABASE_URL: url },
    });
    const remedy = `CREATE SCHEMA ratings_bullmq AUTHORIZATION ${role}`;
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining(remedy) });
    await run(admin, remedy);

    const book = await bookForTest(undefined, { databaseUrl: url });
    await expectToWork(book);
    const inPublic = await run(
      admin,
      "SELECT tablename FROM pg_tables WHERE schemaname IN ('public', 'bullmq')",
    );
    expect(inPublic).toEqual([{ tablename: '_prisma_migrations' }]);
    expect(await failureOf(migrateAt(inSchema(plain, '"Trial-copy",ratings')))).toMatch(
      /but ratings has one/,
    );

    const output = new PassThrough();
    const [backup] = await Promise.all([
      buffer(output),
      writeBackup(book.pipeline.database, output, noonOn('2026-12-10')),
    ]);
    const presence = await showPresence(book.pipeline, 'alerts');
    onTestFinished(() => presence.stop());
    await withDatabase(inSchema(plain, '"Trial-copy"'), async (copy) => {
      await restoreBackup(copy, Readable.from([backup]));
      expect(await copy.prisma.subject.findMany({ select: { id: true } })).toEqual([{ id: 'F1' }]);
      // A command on the copy must not leave its work to the other book's server.
      expect([await isPresent(book.pipeline.database, 'alerts'), await isPresent(copy, 'alerts')]).toEqual([
        true,
        false,
      ]);
    });
  });

  test('runs a book that another role has migrated, and its queue backs off while its login is refused', async () => {
    const admin = await newDatabase();
    const { role, url } = await newRole(admin);
    await migrateAt(admin);
    await run(
      admin,
      ...['TABLES', 'SEQUENCES'].map(
        (kind) => `GRANT ALL ON ALL ${kind} IN SCHEMA public, bullmq TO ${role}`,
      ),
    );
    const runtime = await openRuntime(configOf(url));
    onTestFinished(() => runtime.stop());
    expect(await failureOf(openRescoreQueue(runtime, async () => {}))).toMatch(
      /Grant it USAGE and CREATE on the schema bullmq/,
    );
    await run(admin, `GRANT USAGE, CREATE ON SCHEMA bullmq TO ${role}`);

    // The book's own connection stays open, so only the queue's first ones are refused.
    await run(admin, `ALTER ROLE ${role} NOLOGIN`);
    const logins = vi.spyOn(pg.Client.prototype, 'connect');
    onTestFinished(() => logins.mockRestore());
    const worked: string[] = [];
    const warned: unknown[] = [];
    const log = Object.assign(runtime.log.child({}), { warn: (entry: unknown) => void warned.push(entry) });
    const queue = await openRescoreQueue(
      { ...runtime, log },
      async (job) => void worked.push(...job.subjectIds),
    );
    onTestFinished(() => queue.stop());
    await eventually(() => warned[0]).toMatchObject({
      err: { message: expect.stringContaining('not permitted to log in') },
    });
    // Once it has started, it goes on trying, with pauses of at least 100 ms. A slow machine only makes the tries fewer.
    const [began, atStart] = [performance.now(), logins.mock.calls.length];
    await sleep(2000);
    await eventually(() => logins.mock.calls.length).toBeGreaterThan(atStart);
    expect(logins.mock.calls.length - atStart).toBeLessThan((performance.now() - began) / 100);
    await run(admin, `ALTER ROLE ${role} LOGIN`);
    await queue.add([{ subjectIds: ['F1'], urgent: true }]);
    await eventually(() => worked).toEqual(['F1']);
  });
});

describe('behind PgBouncer', () => {
  test('a book works in session mode, in the schema that its role is given', async (context) => {
    needs(context, 'pgbouncer');
    const admin = await newDatabase();
    const { role, url } = await newRole(admin);
    await run(
      admin,
      `CREATE SCHEMA ratings AUTHORIZATION ${role}`,
      `GRANT CREATE ON DATABASE ${nameOf(admin)} TO ${role}`,
      `ALTER ROLE ${role} SET search_path = ratings`,
    );
    const databaseUrl = await behindPgBouncer(url, 'pool_mode = session\ndefault_pool_size = 40');
    await expectToWork(await bookForTest(undefined, { databaseUrl }));
    expect(await run(admin, 'SELECT id FROM ratings.subjects')).toEqual([{ id: 'F1' }]);
    expect(await failureOf(migrateAt(`${databaseUrl}?options=-cjit%3Doff`))).toMatch(
      /pooler refused .*ALTER ROLE/,
    );
  });

  test.for([
    ['pool_mode = transaction', /^DATABASE_URL: .*pool_mode = session/],
    [
      'pool_mode = transaction\nserver_round_robin = 1\nmin_pool_size = 3',
      /^DATABASE_URL: .*pool_mode = session/,
    ],
    ['pool_mode = statement', /^DATABASE_URL: .*pool_mode = session/],
    ['pool_mode = session\ndefault_pool_size = 1', /^DATABASE_URL: .*raise its pool size to 25/],
  ] as const)('%j stops the start, with the remedy', async ([settings, message], context) => {
    needs(context, 'pgbouncer');
    const url = await behindPgBouncer(await newDatabase(), settings);
    expect(
      await failureOf(migrateAt(settings.endsWith('size = 1') ? `${url}?connect_timeout=2` : url)),
    ).toMatch(message);
  });
});

test('gives up on a server that never answers, and on a statement if the URL sets a limit', async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  onTestFinished(() => void silent.close());
  const { port } = silent.address() as AddressInfo;
  expect(await failureOf(migrateAt(`postgresql://ana@127.0.0.1:${port}/book?connect_timeout=1`))).toMatch(
    /^DATABASE_URL: .*timeout expired/,
  );

  const limited = `${await newDatabase()}?options=-cstatement_timeout%3D500`;
  expect(await failureOf(withDatabase(limited, (database) => database.query('SELECT pg_sleep(60)')))).toMatch(
    /statement timeout/,
  );
});

test('a mistyped URL ends the command as a wrong usage, without its password', async () => {
  const env = { DATABASE_URL: `${await newDatabase()}?sslmod=verify-full`, LOG_LEVEL: 'debug' };
  const { status, stdout, stderr } = await notchwatch(['migrate'], { env });
  expect([status, stderr]).toEqual([2, expect.stringContaining('DATABASE_URL: sslmod is not a parameter')]);
  expect(stdout + stderr).not.toContain(new URL(env.DATABASE_URL).password);
});
