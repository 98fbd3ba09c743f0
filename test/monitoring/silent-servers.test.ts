import { readdirSync } from 'node:fs';
import { appliedMigrations, openDatabase } from '@notchwatch/store';
import { expect, onTestFinished, test } from 'vitest';
import { judgeSkew } from '../../services/host/src/doctor/database.ts';
import { checkNode, judgeSpace } from '../../services/host/src/doctor/machine.ts';
import { fileWith, newFolder, notchwatch } from '../support/cli.ts';
import { registered } from '../support/events.ts';
import { newDatabase } from '../support/pipeline.ts';
import { mailReceiver } from '../workflow/receivers.ts';
import { relay } from './support.ts';

const failedIn = ({ stdout }: { stdout: string }) =>
  (JSON.parse(stdout).findings as { check: string; status: string; remedy?: string }[])
    .filter(({ check, status, remedy }) => status === 'failed' && remedy && check !== 'disk')
    .map(({ check }) => check);

test('a command says which silent server it waits for, and gives up', async () => {
  const { address } = await relay();
  const env = {
    DATABASE_URL: `postgresql://someone:hunter2@${address}/book`,
    REDIS_URL: `redis://${address}`,
    KAFKA_BROKERS: address,
    SMTP_URL: `smtp://${address}`,
    NOTCHWATCH_TOKEN: 'a-token-for-a-silent-server',
    NOTCHWATCH_WAIT_SECONDS: '1',
    NOTCHWATCH_PUBLIC_URL: `http://${address}`,
    NOTCHWATCH_OIDC_ISSUER: `http://${address}`,
    NOTCHWATCH_OIDC_CLIENT_ID: 'notchwatch',
    NOTCHWATCH_OIDC_ADMIN_GROUPS: 'desk',
  };
  const file = fileWith('F1.jsonl', [registered('F1')]);
  const [remote, database, kafka, doctor] = await Promise.all([
    notchwatch(['ingest', file, '--url', `http://${address}`], { env }),
    notchwatch(['migrate'], { env }),
    notchwatch(['dead-letters'], { env }),
    notchwatch(['doctor', '--json'], { env }),
  ]);
  for (const [ended, server] of [
    [remote, `a sign of life from http://${address}`],
    [database, 'the database'],
    [kafka, 'Kafka'],
  ] as const) {
    expect(ended.status).toBe(1);
    expect(ended.stderr).toContain(`Waiting for ${server}, for up to 1 s.`);
    expect(ended.stderr).toContain(`error: Gave up waiting for ${server} after 1 s`);
  }
  expect(remote.stderr).toContain('`notchwatch loads` shows which');
  expect([doctor.status, failedIn(doctor)]).toEqual([1, ['database', 'redis', 'kafka', 'sign-on', 'mail']]);
  expect(doctor.stdout + doctor.stderr).not.toContain('hunter2');
});

test('the doctor names bad settings, and neither migrates nor begins a book', async () => {
  const [cwd, DATABASE_URL, mail] = [newFolder(), await newDatabase(), await mailReceiver()];
  onTestFinished(() => mail.down());
  const [bad, empty, none] = await Promise.all([
    notchwatch(['doctor'], { cwd, env: { REDIS_URL: 'localhost', NOTCHWATCH_HARTBEAT_URL: 'x' } }),
    notchwatch(['doctor'], { cwd, env: { DATABASE_URL, SMTP_URL: mail.url } }),
    notchwatch(['doctor'], { cwd }),
  ]);
  expect(bad).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/NOTCHWATCH_HARTBEAT_URL is not a setting.*REDIS_URL: must be/s),
  });
  expect(empty.stdout).toMatch(/no book yet\.\s+To mend: Run `notchwatch migrate`.*The mail server answers/s);
  expect(none.stdout).toContain('There is no book in .notchwatch');
  const database = openDatabase(DATABASE_URL);
  expect(await appliedMigrations(database).finally(() => database.close())).toEqual([]);
  expect(readdirSync(cwd)).toEqual([]);
});

test('the doctor judges versions, clocks and disks', () => {
  const statusOf = ({ status }: { status: string }) => status;
  expect(['20.9.0', '20.19.0', '100.0.0'].map((version) => statusOf(checkNode(version)))).toEqual([
    'failed',
    'ok',
    'ok',
  ]);
  expect([4, -5, 60].map(judgeSkew).map(statusOf)).toEqual(['ok', 'warning', 'failed']);
  expect([5, 4.9, 0.9].map((gib) => statusOf(judgeSpace('.', gib * 2 ** 30)))).toEqual([
    'ok',
    'warning',
    'failed',
  ]);
});
