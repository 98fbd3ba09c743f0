import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder, notchwatchJson, startServer } from './support/cli.ts';
import { registered, report } from './support/events.ts';

const ACKNOWLEDGED_BEFORE_KILL = 12;
const SENDERS = 4;

/** Sends funds that all drift, from several senders at once, and calls `kill` in the midst of it. */
async function ingestUntilKilled(url: string, token: string, prefix: string, kill: () => void) {
  const acknowledged: string[] = [];
  const positions = Array.from({ length: 300 }, (_, index) => [`Issuer ${index}`, 'A', 1] as const);
  const send = async (sender: number) => {
    for (let count = 0; count < 50; count++) {
      const id = `${prefix}-${sender}-${count}`;
      const body = JSON.stringify([
        registered(id, 'AA(fp)', { reportEveryMonths: 0 }),
        report(id, '2026-01-31', positions),
      ]);
      const answer = await fetch(`${url}/api/v1/events`, {
        method: 'POST',
        headers: { authorization: `Bearer ${token}` },
        body,
      }).catch(() => undefined);
      if (!answer?.ok) return;
      if (acknowledged.push(id) === ACKNOWLEDGED_BEFORE_KILL) kill();
    }
  };
  await Promise.all(Array.from({ length: SENDERS }, (_, sender) => send(sender)));
  return acknowledged;
}

test('after kill -9 in mid-ingest, all that was acknowledged is there and alerted on, whether or not the database died too', async () => {
  const dataDir = newFolder();
  const acknowledged: string[] = [];
  for (const victims of ['service', 'both']) {
    const server = await startServer(['--data-dir', dataDir]);
    const token = readFileSync(join(dataDir, 'token'), 'utf8').trim();
    const postgres = Number.parseInt(
      readFileSync(join(dataDir, 'postgres', 'data', 'postmaster.pid'), 'utf8'),
    );
    const kill = () => {
      server.child.kill('SIGKILL');
      if (victims === 'both') process.kill(postgres, 'SIGKILL');
    };
    acknowledged.push(...(await ingestUntilKilled(server.url, token, victims, kill)));
    await server.ended;
  }
  expect(acknowledged.length).toBeGreaterThanOrEqual(2 * ACKNOWLEDGED_BEFORE_KILL);

  const subjects: { subjectId: string; outcome: string }[] = await notchwatchJson([
    'subjects',
    '--data-dir',
    dataDir,
  ]);
  const ids = subjects.map(({ subjectId }) => subjectId);
  expect(ids).toEqual(expect.arrayContaining(acknowledged));
  // One that was stored but not acknowledged is whole as well.
  expect(new Set(subjects.map(({ outcome }) => outcome))).toEqual(new Set(['A(fp)']));
  const alerts: { subjectId: string }[] = await notchwatchJson([
    'alerts',
    '--kind',
    'scorecard-drift',
    '--data-dir',
    dataDir,
  ]);
  expect(alerts.map(({ subjectId }) => subjectId).sort()).toEqual(ids.sort());
});
