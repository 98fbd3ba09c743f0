import { addMonths } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { fileWith, notchwatch, notchwatchJson, startServer } from '../support/cli.ts';
import { registered, report, rerated } from '../support/events.ts';
import { newDatabase } from '../support/pipeline.ts';
import { clientOf } from './desk.ts';
import { webhookReceiver } from './receivers.ts';

const TOKEN = 'a-token-for-this-test';

test("an analyst's day from the command line", async () => {
  const today = todayOn(systemClock);
  const env = { DATABASE_URL: await newDatabase(), NOTCHWATCH_TOKEN: TOKEN };
  const web = await webhookReceiver();
  onTestFinished(web.down);

  // With no server running, the command that raises an alert sends it before it ends.
  await notchwatchJson(
    ['feeds', 'add', 'desk', '--webhook', `${web.url}/desk`, '--kinds', 'scorecard-drift'],
    { env },
  );
  const book = [
    { ...registered('F1', 'AA(fp)'), effectiveDate: today },
    report('F1', today, [['Alder Bank', 'AA', 100]]),
    rerated(today, 'Alder Bank', 'BBB'),
  ];
  await notchwatchJson(['ingest', fileWith('book.jsonl', book)], { env });
  expect(web.at('/desk')).toMatchObject([{ body: expect.stringContaining('BBB(fp)') }]);

  const server = await startServer([], { env });
  const [, code] = await server.printed(/sign-in\?code=(\S+)/);
  const anyone = clientOf(() => server.url);
  expect((await anyone.post('/session', { code })).body).toMatchObject({ name: 'admin', role: 'admin' });

  const admin = ['--url', server.url, '--token', TOKEN];
  const { link } = await notchwatchJson(['users', 'add', 'Ann', '--role', 'analyst', ...admin]);
  expect((await anyone.post('/session', { code: link.split('code=')[1] })).body.name).toBe('Ann');
  const { token } = await notchwatchJson([
    'tokens',
    'add',
    'laptop',
    '--role',
    'analyst',
    '--user',
    'Ann',
    ...admin,
  ]);
  const ann = (...args: string[]) => notchwatch([...args, '--url', server.url, '--token', token]);

  expect((await ann('alerts', 'ack', '--subject', 'F1', '--note', 'Calling the manager.')).stdout).toBe(
    'Acknowledged 3 alerts.\n',
  );
  expect((await ann('monitor', 'F1', 'negative', '--reason', 'Alder Bank fell.')).stdout).toContain(
    '#AA(fp)/Negative',
  );
  expect(await ann('rate', 'F1', 'A(fp)')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('needs a reason'),
  });
  const { stdout } = await ann('rate', 'F1', 'BBB(fp)');
  expect(stdout).toMatch(
    new RegExp(`Downgraded from AA\\(fp\\) to BBB\\(fp\\)[^]*due on ${addMonths(today, 12)}`),
  );
  const [actions, pack, verdict, misuse] = await Promise.all([
    ann('actions', '--csv'),
    ann('pack', 'F1'),
    notchwatch(['audit', 'verify', ...admin]),
    ann('alerts', 'resolve'),
  ]);
  expect(actions.stdout).toMatch(/downgrade.*,Ann,[^]*place-monitor.*,Ann,/);
  expect(pack.stdout).toContain('Calling the manager.');
  expect([verdict.status, misuse.status]).toEqual([0, 2]);

  await server.stop();
  const again = await startServer([], { env });
  await again.printed(/Ctrl-C/);
  expect(again.output.stdout).not.toContain('sign-in');
});
