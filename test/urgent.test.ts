import { randomUUID } from 'node:crypto';
import { startAlerts } from '@notchwatch/alerts';
import { eventOf, parseEvent } from '@notchwatch/events';
import { openRuntime } from '@notchwatch/host';
import { appendEvents, expectedToSimulate } from '@notchwatch/store';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { event, moneyReport, registered, report, rerated } from './support/events.ts';
import { eventually } from './support/eventually.ts';
import { bookForTest, noonOn, openBook } from './support/pipeline.ts';

const moneyFund = [registered('M', 'Aaa-mf', { methodology: 'moodys-mmf' }), moneyReport('M', '2026-11-30')];
const gate = event('redemptions.restricted', '2026-12-09', { subjectId: 'M', kind: 'gate' });

test('a gate and a downgrade are alerted while bulk jobs hold every place in the queue', async () => {
  const book = await bookForTest();
  const slow = ['S1', 'S2', 'S3', 'S4', 'S5'];
  const holdings = (id: string, date: string) => report(id, date, [[`${id} Bank`, 'AA', 1]]);
  await book.send(
    moneyFund,
    ...['F', ...slow].map((id) => [registered(id, 'AA(fp)'), holdings(id, '2026-10-31')]),
  );
  expect(await book.alerts({ kind: 'scorecard-drift' })).toEqual([]);

  // Storing an assessment of these waits for a lock that the test holds.
  const client = new pg.Client({ connectionString: book.config.databaseUrl });
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`
    SELECT pg_advisory_lock(19);
    CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(19); RETURN NEW; END';
    CREATE TRIGGER hold BEFORE INSERT ON assessments FOR EACH ROW WHEN (NEW.subject_id LIKE 'S%') EXECUTE FUNCTION hold()`);
  const held = async () =>
    (
      await client.query(`SELECT FROM pg_locks JOIN pg_database d ON d.oid = database
                         WHERE datname = current_database() AND locktype = 'advisory' AND objid = 19 AND NOT granted`)
    ).rowCount;
  const send = (...events: unknown[]) => book.pipeline.ingestion.events(events, 'test', { wait: false });
  for (const [nth, id] of slow.entries()) {
    await send(holdings(id, '2026-11-30'));
    // The queue works four jobs at once.
    await eventually(held).toBe(Math.min(nth + 1, 4));
  }

  await send(gate, rerated('2026-12-09', 'F Bank', 'BBB'));
  const recommended = async (kind: string) =>
    (await book.alerts({ kind })).map((alert) => [alert.subjectId, Boolean(alert.recommendedRating)]);
  await eventually(() => recommended('redemption-gate')).toEqual([['M', true]]);
  await eventually(() => recommended('scorecard-drift')).toEqual([['F', true]]);
  expect(await held()).toBe(4);

  await client.query('SELECT pg_advisory_unlock(19)');
  await eventually(async () => (await book.subject('S5')).assessment.asOf).toBe('2026-11-30');
});

test('a gate is alerted with rescoring down, and gains its recommendation when that is back', async () => {
  const before = await openBook();
  await before.send(moneyFund);
  await before.stop();

  const runtime = await openRuntime(before.config, () => noonOn('2026-12-10'));
  const { database } = runtime;
  const parsed = parseEvent(gate);
  if (!('event' in parsed)) throw new Error('The gate is not valid.');
  await database.transaction((sql) =>
    appendEvents(sql, [{ ...parsed, source: 'test' }], randomUUID(), runtime.clock()),
  );
  await database.query(`UPDATE subjects SET stale_since = now() - interval '6 seconds'`);
  await (await startAlerts(runtime)).stop();
  const raised = await database.query(
    `SELECT id::text, severity, recommended_rating FROM alerts WHERE kind = 'redemption-gate'`,
  );
  await runtime.stop();
  expect(raised).toEqual([{ id: expect.any(String), severity: 'critical', recommended_rating: null }]);

  const book = await bookForTest('2026-12-10', before.config);
  await book.pipeline.ingestion.catchUp();
  expect(await book.alerts({ kind: 'redemption-gate' })).toMatchObject([
    { id: raised[0].id, status: 'open', recommendedRating: expect.stringMatching(/-mf$/) },
  ]);
});

test('a deal is kept out of the scorecard threads, also when only its tape says what it is', async () => {
  const before = await openBook();
  await before.stop();
  const runtime = await openRuntime(before.config, () => noonOn('2026-12-10'));
  onTestFinished(() => runtime.stop());
  const tape = {
    subjectId: 'TAPE',
    methodology: 'jcr-sf',
    loans: [{ obligor: 'Alder', balance: 1, pd: 0.01 }],
  };
  const events = [
    ...moneyFund,
    moneyReport('UNREGISTERED', '2026-11-30'),
    registered('DEAL', undefined, { methodology: 'ri-sme-cdo' }),
    event('loans.reported', '2026-11-30', tape),
  ].map(({ type, effectiveDate, data }) => ({ event: eventOf(type, effectiveDate, data), source: 'test' }));
  await runtime.database.transaction((sql) => appendEvents(sql, events, randomUUID(), runtime.clock()));
  expect(await expectedToSimulate(runtime.database, ['M', 'UNREGISTERED', 'DEAL', 'TAPE'])).toEqual(
    new Set(['DEAL', 'TAPE']),
  );
});
