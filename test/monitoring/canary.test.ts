import { openRuntime } from '@notchwatch/host';
import {
  forgetFault,
  noteFault,
  obstacleToWriting,
  openDatabase,
  passCanaryOn,
  readCanaryPasses,
  sendCanary,
} from '@notchwatch/store';
import { expect, onTestFinished, test } from 'vitest';
import { receiveCanaries } from '../../services/host/src/canary/receive.ts';
import { startCanaries } from '../../services/host/src/canary/send.ts';
import { checkDatabase } from '../../services/host/src/doctor/database.ts';
import { failureOf, newRole, run } from '../servers/support.ts';
import { eventually } from '../support/eventually.ts';
import { newDatabase } from '../support/pipeline.ts';
import { monitor } from './support.ts';

test('a canary is no heartbeat if it is late, if it passes subjects that are stuck, or while a chore fails', async () => {
  const outside = await monitor();
  const config = {
    dataDir: '',
    databaseUrl: await newDatabase(),
    heartbeatUrl: outside.env.NOTCHWATCH_HEARTBEAT_URL,
  };
  let ahead = 0;
  const runtime = await openRuntime(config, () => new Date(Date.now() + ahead));
  const { database } = runtime;
  const canaries = await receiveCanaries(runtime, config);
  const subscription = await canaries.bus.subscribe('subject.assessed', async () => {});
  onTestFinished(async () => {
    for (const part of [subscription, canaries, runtime]) await part.stop();
  });
  const passOf = async (stage: string) =>
    (await readCanaryPasses(database)).find((pass) => pass.stage === stage);
  async function fly(sentAt = Date.now()) {
    const before = await passOf('alerts');
    await sendCanary(database, 30);
    await passCanaryOn(database, 'canary-1', sentAt);
    await eventually(async () => ({ ...(await passOf('alerts')), ageSeconds: 0 })).not.toEqual({
      ...before,
      ageSeconds: 0,
    });
  }

  await fly(Date.now() - 121_000);
  await database.query(
    "INSERT INTO subjects (id, state_version, stale_since) VALUES ('F1', 1, now() - interval '301 s')",
  );
  await fly();
  // Each is dealt with before the next, so by now neither of the first two has been a heartbeat.
  ahead = 301_000;
  await fly();
  expect(await passOf('alerts')).toMatchObject({ error: expect.stringContaining('alerts do not follow') });

  await database.query('UPDATE subjects SET alerted_version = 1, stale_since = NULL');
  await noteFault(database, { kind: 'failing', name: 'Watching', message: 'It has gone' });
  await fly();
  await fly();
  expect(outside.beats()).toBe(0);
  await forgetFault(database, 'failing: Watching');
  await fly();
  await eventually(outside.beats).toBeGreaterThan(0);
  // Nothing took those that set out, and only the last is kept.
  expect(await database.query("SELECT FROM outbox WHERE topic = 'subject.stale'")).toHaveLength(1);
});

test('no canary sets out while the book cannot be written, and writing resumes once it can', async () => {
  const owner = await newDatabase();
  const runtime = await openRuntime({ dataDir: '', databaseUrl: owner });
  const { role, url } = await newRole(owner);
  const database = openDatabase(url);
  onTestFinished(() => database.close().then(() => runtime.stop()));
  await run(
    owner,
    ...['TABLES', 'SEQUENCES'].map((kind) => `GRANT ALL ON ALL ${kind} IN SCHEMA public TO ${role}`),
  );
  const sequences = () => database.query('SELECT sequencename, last_value FROM pg_sequences ORDER BY 1');
  const before = await sequences();
  expect(await obstacleToWriting(database)).toBeUndefined();
  expect(await sequences()).toEqual(before);

  await runtime.database.transaction(async (sql) => {
    await sql.query('LOCK events IN SHARE MODE');
    expect(await obstacleToWriting(database)).toMatch(/events cannot be written: .*locked/);
  });

  await run(
    owner,
    `REVOKE INSERT ON events, deliveries FROM ${role}`,
    `REVOKE ALL ON loads_id_seq FROM ${role}`,
  );
  const canaries = startCanaries({ ...runtime, database }, 30);
  await eventually(() => readCanaryPasses(database)).toMatchObject([
    { sentAt: null, error: "the database's role lacks INSERT on events, USAGE on loads_id_seq" },
  ]);
  await canaries.stop();
  const messages: string[] = [];
  for await (const { status, message } of checkDatabase({ dataDir: '', databaseUrl: url }))
    messages.push(`${status}: ${message}`);
  expect(messages).toContain(
    'failed: The role lacks INSERT on deliveries, INSERT on events, USAGE on loads_id_seq.',
  );

  // Sessions that began while it was read-only stay so.
  await run(owner, `ALTER ROLE ${role} SET default_transaction_read_only = on`);
  const demoted = openDatabase(url);
  onTestFinished(() => demoted.close());
  await Promise.all([1, 2, 3].map(() => demoted.query('SELECT pg_sleep(0.05)')));
  await run(owner, `ALTER ROLE ${role} RESET default_transaction_read_only`);
  expect(await failureOf(sendCanary(demoted, 30))).toContain('read-only');
  expect(await failureOf(sendCanary(demoted, 30))).toBe('It did not fail.');
});
