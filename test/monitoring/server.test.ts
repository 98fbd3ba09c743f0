import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { openDatabase } from '@notchwatch/store';
import { expect, onTestFinished, test } from 'vitest';
import { fileWith, launch, newFolder, notchwatch, startServer } from '../support/cli.ts';
import { registered, report, rerated } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { openBook } from '../support/pipeline.ts';
import { clientOf } from '../workflow/desk.ts';
import { monitor, relay } from './support.ts';

const TOKEN = 'a-token-for-the-monitoring-tests';

test('a server beats while it works, and commands beside it say so when it does not', async () => {
  // Like one from 0.1.0, this book has facts and no time zone.
  const book = await openBook();
  await book.send(registered('F1', 'AA(fp)'), report('F1', '2026-01-31', [['Alder Bank', 'AA', 1]]));
  await book.stop();
  const DATABASE_URL = book.config.databaseUrl;
  const database = openDatabase(DATABASE_URL);
  onTestFinished(() => database.close());
  const outside = await monitor();
  const drop = join(newFolder(), 'drop');

  // A start that fails leaves the book without a zone.
  const taken = new URL(outside.receiver.url).port;
  const [mistyped, late] = await Promise.all(
    ['Asia/Tokio', 'Europe/Paris'].map((TZ) =>
      notchwatch(['start', '--port', taken], { cwd: newFolder(), env: { DATABASE_URL, TZ } }),
    ),
  );
  expect(mistyped).toMatchObject({ status: 2, stderr: expect.stringContaining('TZ: "Asia/Tokio" is not') });
  expect(late?.stderr).toContain(taken);

  const server = await startServer(['--metrics-port', '0', '--watch', drop], {
    cwd: newFolder(),
    env: { DATABASE_URL, NOTCHWATCH_TOKEN: TOKEN, TZ: 'Asia/Tokyo', ...outside.env },
  });
  onTestFinished(() => void server.child.kill('SIGCONT'));
  const [, probes] = await server.printed(/metrics are on (\S+)/);
  const metrics = async () => (await fetch(`${probes}/metrics`)).text();
  const api = clientOf(() => server.url, { authorization: `Bearer ${TOKEN}` });
  const env = { DATABASE_URL, TZ: 'America/Lima' };
  expect((await api.get('/audit?type=settings')).items).toMatchObject([{ data: { timeZone: 'Asia/Tokyo' } }]);

  // Neither canaries nor the doctor leave anything in the book.
  await eventually(outside.beats).toBeGreaterThan(0);
  const contents = () =>
    database.query(`SELECT (SELECT json_agg(s) FROM subjects s) AS subjects, (SELECT count(*) FROM events) AS events,
      (SELECT count(*) FROM loads) AS loads, (SELECT count(*) FROM audit_trail) AS entries, (SELECT count(*) FROM assessments) AS runs`);
  const [before, beaten] = [await contents(), outside.beats()];
  const { findings } = JSON.parse((await notchwatch(['doctor', '--json'], { env })).stdout);
  for (const check of ['versions', 'settings', 'database', 'clock', 'schema', 'grants', 'surveillance'])
    expect(findings).toContainEqual(expect.objectContaining({ check, status: 'ok' }));
  expect(JSON.stringify(findings)).toContain("Asia/Tokyo, whatever this machine's America/Lima says");
  await eventually(outside.beats).toBeGreaterThan(beaten);
  expect(await contents()).toEqual(before);
  expect(outside.receiver.at('/secret-path')[0]?.headers.authorization).toBe(
    `Basic ${btoa('desk:pass@word')}`,
  );

  // A receiver that refuses, and a monitor that does.
  outside.receiver.answers.set('/hook', 500).set('/secret-path', 404);
  await api.post('/feeds', { name: 'desk', channel: 'webhook', url: `${outside.receiver.url}/hook` });
  await api.post('/events?wait=true', [rerated('2026-02-05', 'Alder Bank', 'BBB')]);
  await eventually(async () => (await api.get('/status')).problems).toMatchObject([
    { code: 'failing-deliveries' },
    { code: 'failing-heartbeat', message: 'The heartbeat does not get through: it was answered with 404.' },
  ]);
  expect(await api.get('/status')).toMatchObject({
    sources: [{ channel: 'API', sender: 'token:NOTCHWATCH_TOKEN' }],
    agencies: [{ lastOn: '2026-02-05', silent: false }],
  });
  const [, delivered] =
    /_source_last_delivery_timestamp_seconds{channel="API".*} (\S+)/.exec(await metrics()) ?? [];
  expect(Number(delivered) * 1000).toBeCloseTo(Date.parse((await api.get('/loads')).items[0].recordedAt), 0);
  expect(await metrics()).toMatch(/^notchwatch_failing_deliveries{status="retrying"} [1-9]/m);

  const tooLarge = await api.post('/users', { name: 'x'.repeat(2 ** 20) });
  expect(tooLarge).toMatchObject({
    status: 413,
    body: { code: 'too-large', error: expect.stringContaining('limit of 1 MiB') },
  });

  // Frozen, the server still holds its connections. Each command leaves it the work, and says what it stored.
  server.child.kill('SIGSTOP');
  const file = fileWith('F2.jsonl', [registered('F2', 'AA(fp)')]);
  const impatient = await notchwatch(['ingest', file, '--json'], {
    env: { ...env, NOTCHWATCH_WAIT_SECONDS: '2' },
  });
  expect(impatient).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Waiting for the rescoring.*\n.*error: Stored 1 event as load 3\./),
  });
  expect(JSON.parse(impatient.stdout)).toMatchObject({ stored: 1, loadId: '3', code: 'unfinished' });

  const link = await relay(new URL(DATABASE_URL));
  const cutOff = launch(['ingest', fileWith('F3.jsonl', [registered('F3', 'AA(fp)')])], {
    env: {
      DATABASE_URL: DATABASE_URL.replace(new URL(DATABASE_URL).host, link.address),
      NOTCHWATCH_WAIT_SECONDS: '3',
    },
  });
  await cutOff.printed(/Waiting for the rescoring/);
  link.freeze();
  const status = await notchwatch(['status', '--json'], { env });
  expect(status.status).toBe(1);
  expect(JSON.parse(status.stdout)).toMatchObject({ state: 'stopped', oldestUnscored: { subjectId: 'F2' } });
  expect(await cutOff.ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Gave up waiting for the database after 3 s. Stored 1 event as load 4.'),
  });

  server.child.kill('SIGCONT');
  await eventually(() => api.get('/status')).toMatchObject({ state: 'working', oldestUnscored: null });
  expect(await metrics()).toContain('notchwatch_surveillance_up 1');

  // Canaries pass, but no feed can be told of an alert, and the drop folder has gone.
  renameSync(drop, `${drop}.old`);
  await database.transaction(async (sql) => {
    await sql.query('LOCK deliveries IN SHARE MODE');
    await api.post('/events?wait=true', [rerated('2026-02-06', 'Alder Bank', 'CCC')]);
    await api.post('/events', [rerated('2026-02-07', 'Alder Bank', 'D')]);
    await eventually(async () => (await api.get('/status')).problems).toEqual(
      expect.arrayContaining(
        [
          /^Planning notifications is stuck/,
          /^Watching .* keeps failing: ENOENT/,
          /^The feeds are .* behind/,
        ].map((cause) => expect.objectContaining({ message: expect.stringMatching(cause) })),
      ),
    );
    expect(await metrics()).toMatch(/^notchwatch_surveillance_up 0$[^]*^notchwatch_failing_chores 2$/m);
  });
  renameSync(`${drop}.old`, drop);
  await eventually(() => api.get('/status')).toMatchObject({ state: 'working' });
  expect(server.output.stderr.match(/Watching .* failed/g)).toHaveLength(1);
  expect(server.output.stderr).not.toContain('secret-path');
});
