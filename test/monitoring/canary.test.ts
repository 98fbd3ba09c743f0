import { openRuntime } from '@notchwatch/host';
import { passCanaryOn, readCanaryPasses, sendCanary } from '@notchwatch/store';
import { expect, onTestFinished, test } from 'vitest';
import { receiveCanaries } from '../../services/host/src/canary/receive.ts';
import { eventually } from '../support/eventually.ts';
import { newDatabase } from '../support/pipeline.ts';
import { monitor } from './support.ts';

test('a canary is no heartbeat if it is late, or if it passes subjects that are stuck', async () => {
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
  expect(outside.beats()).toBe(0);

  await database.query('UPDATE subjects SET alerted_version = 1, stale_since = NULL');
  await fly();
  await eventually(outside.beats).toBe(1);
  // Nothing took the four that set out, and only the last is kept.
  expect(await database.query("SELECT FROM outbox WHERE topic = 'subject.stale'")).toHaveLength(1);
});
