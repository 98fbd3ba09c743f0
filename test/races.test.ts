import { randomUUID } from 'node:crypto';
import { parseEvent } from '@notchwatch/events';
import { openRuntime } from '@notchwatch/host';
import { scoreHistory } from '@notchwatch/analysis';
import { rescore, type Score } from '@notchwatch/rescoring';
import { appendEvents, loadStale, openDatabase, type Sql } from '@notchwatch/store';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { registered, report, rerated } from './support/events.ts';
import { eventually } from './support/eventually.ts';
import { newDatabase, noonOn } from './support/pipeline.ts';

// No worker runs here: each test takes every step itself, so that the race happens every time.
let runtime: Awaited<ReturnType<typeof openRuntime>>;
beforeAll(
  async () =>
    void (runtime = await openRuntime({ dataDir: '', databaseUrl: await newDatabase() }, () =>
      noonOn('2026-12-10'),
    )),
);
afterAll(() => runtime.stop());

const append = (sql: Sql, inputs: unknown[]) =>
  appendEvents(
    sql,
    inputs
      .map(parseEvent)
      .flatMap((parsed) => ('event' in parsed ? [{ event: parsed.event, source: 'test' }] : [])),
    randomUUID(),
    runtime.clock(),
  );
const store = (...inputs: unknown[]) => runtime.database.transaction((sql) => append(sql, inputs));
const stale = async (id: string) => (await loadStale(runtime.database, [id]))[0];
const outcome = async (id: string) =>
  (await runtime.database.prisma.subject.findUnique({ where: { id } }))?.outcome;

/** Rescores, and lets `meanwhile` happen after the facts are read and before the result is saved. */
async function rescoreOnce(id: string, meanwhile: () => Promise<unknown> = async () => {}) {
  const score: Score = async (_, points) => (await meanwhile(), scoreHistory(points));
  if (!(await stale(id))) throw new Error(`${id} is not stale, so nothing would ever rescore it.`);
  return (await rescore(runtime, score, [id])).overtaken.length > 0 ? 'overtaken' : 'saved';
}

function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

test('a downgrade committed while a first holding of that obligor is being stored', async () => {
  await runtime.database.transaction(async (sql) => {
    await append(sql, [registered('A'), report('A', '2026-11-30', [['Alder Bank', 'AA', 1]])]);
    expect((await store(rerated('2026-12-01', 'Alder Bank', 'A'))).marked).toEqual([]);
  });
  await rescoreOnce('A');
  expect(await outcome('A')).toBe('A(fp)');
});

test('a downgrade committed during the rescore that first learns of the obligor', async () => {
  await store(registered('B'), report('B', '2026-11-30', [['Birch Bank', 'AA', 1]]));
  await rescoreOnce('B', async () =>
    expect((await store(rerated('2026-12-01', 'Birch Bank', 'A'))).marked).toEqual([]),
  );
  expect(await outcome('B')).toBe('AA(fp)');
  await rescoreOnce('B');
  expect(await outcome('B')).toBe('A(fp)');
});

test('a downgrade that has looked for holders, and not yet committed, when the rescore saves', async () => {
  await store(registered('C'), report('C', '2026-11-30', [['Cedar Bank', 'AA', 1]]));
  const [looked, mayCommit] = [gate(), gate()];
  const downgrading = runtime.database.transaction(async (sql) => {
    expect((await append(sql, [rerated('2026-12-01', 'Cedar Bank', 'A')])).marked).toEqual([]);
    looked.open();
    await mayCommit.opened;
  });
  await looked.opened;
  const rescoring = rescoreOnce('C');
  const waiting = `SELECT 1 FROM pg_locks WHERE NOT granted AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
  await eventually(() => runtime.database.query(waiting)).toHaveLength(1);
  mayCommit.open();
  await Promise.all([downgrading, rescoring]);

  await rescoreOnce('C');
  expect(await outcome('C')).toBe('A(fp)');
});

test('a downgrade that arrives during a rescore of a known holder', async () => {
  await store(registered('D'), report('D', '2026-10-31', [['Damson Bank', 'AA', 1]]));
  await rescoreOnce('D');
  await store(report('D', '2026-11-30', [['Damson Bank', 'AA', 2]]));
  await rescoreOnce('D', () => store(rerated('2026-12-01', 'Damson Bank', 'A')));
  await rescoreOnce('D');
  expect([await outcome('D'), await stale('D')]).toEqual(['A(fp)', undefined]);
});

test("a change to one security's rating, during the rescore that first learns of it", async () => {
  const holdings = [
    {
      issuer: 'Elm Trust',
      securityId: 'ELM-1',
      instrumentType: 'bond',
      marketValue: 1,
      ratings: [{ agency: 'JCR', rating: 'AA' }],
    },
  ];
  const change = (effectiveDate: string, rating: string) => ({
    type: 'rating.changed',
    effectiveDate,
    data: { issuer: 'Elm', securityId: 'ELM-1', agency: 'JCR', rating },
  });
  await store(registered('E'), {
    type: 'holdings.reported',
    effectiveDate: '2026-11-30',
    data: { subjectId: 'E', holdings },
  });
  await rescoreOnce('E', () => store(change('2026-12-01', 'A')));
  await rescoreOnce('E');
  expect(await outcome('E')).toBe('A(fp)');
  expect((await store(change('2026-12-02', 'BBB'))).marked).toMatchObject([{ subjectId: 'E' }]);
});

test('a slow rescore never overwrites a newer one', async () => {
  await store(registered('F'), report('F', '2026-11-30', [['Fir Bank', 'AA', 1]]));
  const slow = await rescoreOnce('F', async () => {
    await store(rerated('2026-12-01', 'Fir Bank', 'A'));
    await rescoreOnce('F');
  });
  expect([slow, await outcome('F')]).toEqual(['overtaken', 'A(fp)']);
});

test('a burst on one subject is one rescore', async () => {
  await store(registered('G'), report('G', '2026-11-30', [['Gorse Bank', 'AA', 1]]));
  await rescoreOnce('G');
  for (const [day, rating] of ['AA-', 'A+', 'A', 'BBB'].entries())
    await store(rerated(`2026-12-0${day + 1}`, 'Gorse Bank', rating));
  await rescoreOnce('G');
  expect([await outcome('G'), await stale('G')]).toEqual(['BBB(fp)', undefined]);
  expect(await runtime.database.prisma.assessment.count({ where: { subjectId: 'G' } })).toBe(2);
});

test('a server whose default isolation is another still shows each statement what has committed', async () => {
  const url = await newDatabase();
  await runtime.database.query(
    `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET default_transaction_isolation = 'repeatable read'`,
  );
  const database = openDatabase(url);
  onTestFinished(() => database.close());
  await database.query('CREATE TABLE facts (id int)');
  const seen = await database.transaction(async (sql) => {
    const before = await sql.query('SELECT id FROM facts');
    await database.query('INSERT INTO facts VALUES (1)');
    return [before, await sql.query('SELECT id FROM facts')];
  });
  expect(seen).toEqual([[], [{ id: 1 }]]);
});
