import { connectionOver } from '@notchwatch/cli';
import { localTransport, startPipeline } from '@notchwatch/host';
import { todayOn } from '@notchwatch/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { event, registered, report } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { newDatabase } from '../support/pipeline.ts';

test("every process goes by the book's zone, which cannot be turned back past a fact in force", async () => {
  // 20:00 on the 10th in UTC is 05:00 on the 11th in Tokyo.
  const config = { dataDir: '', databaseUrl: await newDatabase(), logLevel: 'error' };
  const now = () => new Date('2026-12-10T20:00:00Z');
  const [one, other] = [await startPipeline(config, now), await startPipeline(config, now)];
  onTestFinished(() => Promise.all([one.stop(), other.stop()]).then(() => {}));
  const api = connectionOver({ ...localTransport(one), stop: async () => {} });
  const setZone = (timeZone: string) => api.send('PATCH', '/settings', { timeZone });

  await expect(setZone('JST')).rejects.toMatchObject({
    code: 'invalid-request',
    message: expect.stringContaining('IANA'),
  });
  await setZone('Asia/Tokyo');
  expect(await api.get('/session')).toMatchObject({ today: '2026-12-11', timeZone: 'Asia/Tokyo' });
  await eventually(() => todayOn(other.clock)).toBe('2026-12-11');
  expect(await api.list('/audit', { from: '2026-12-11', to: '2026-12-11' })).toMatchObject([
    { type: 'settings.changed', data: { timeZone: 'Asia/Tokyo' } },
  ]);
  expect(await api.list('/audit', { to: '2026-12-10' })).toEqual([]);

  // Enough funds that a worker thread scores them.
  const ids = Array.from({ length: 20 }, (_, index) => `F${index}`);
  const facts = ids.flatMap((subjectId) => [
    registered(subjectId, 'AA(fp)'),
    report(subjectId, '2026-11-30', [['Alder Bank', 'AA', 1]]),
    event('redemptions.restricted', '2026-12-11', { subjectId, kind: 'gate' }),
  ]);
  await other.ingestion.events(facts, 'test', { wait: true });
  expect(await api.list('/alerts', { kind: 'redemption-gate' })).toHaveLength(ids.length);
  // They were recorded on the 11th in Tokyo.
  expect(await api.get('/book', { asOf: '2026-12-10', view: 'known' })).toMatchObject({ subjects: [] });

  await expect(setZone('UTC')).rejects.toMatchObject({ code: 'wrong-state' });
  expect(await setZone('Australia/Sydney')).toMatchObject({ timeZone: 'Australia/Sydney' });
});
