import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { endOfMonth } from '@notchwatch/events';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { LIFE_TERMS, poolLife } from '../packages/methodologies/src/deals/pool-life.ts';
import { CLOSING, event, jcrTerms, report, riTerms } from '../packages/methodologies/src/deals/testing.ts';
import { ROOT } from './support/cli.ts';
import { bookForTest, openBook, type Book } from './support/pipeline.ts';

async function load(book: Book, name: string, text: string) {
  const files = [{ name, read: async () => Buffer.from(text) }];
  expect((await book.pipeline.ingestion.files(files, {}, { wait: true })).accepted).toBe(true);
}

describe('the cases', () => {
  let book: Book;
  beforeAll(async () => void (book = await openBook('2026-11-10')));
  afterAll(() => book.stop());

  /** They share a book, so each has its own subject. */
  async function ingest(name: string) {
    const folder = join(ROOT, 'test/cases/deals', name);
    for (const file of readdirSync(folder)
      .filter((one) => one !== 'README.md')
      .sort())
      await load(book, file, readFileSync(join(folder, file), 'utf8').replace(/"S"|^S(?=,)/gm, `"${name}"`));
    const alerts = await book.alerts({ subjectId: name });
    return {
      ...(await book.subject(name)).assessment,
      said: (kind: string) => alerts.flatMap((alert) => (alert.kind === kind ? alert.summary : [])).join(' '),
    };
  }

  test('breach-on-bad-report', async () => {
    const { said } = await ingest('breach-on-bad-report');
    expect(said('covenant-breach')).toMatch(/Delinquency rate is 7\.9%, past its ceiling of 2\.0%/);
    expect(said('data-quality')).toMatch(/"Z" is not in the terms/);
  });

  test('defaults-fall', async () => {
    expect((await ingest('defaults-fall')).said('data-quality')).toMatch(/5,000,000, below the 110,000,000/);
  });

  test('delinquent-pool', async () => {
    // 48% of the 41% in arrears is 19.7%, which is more than the 16.4% beneath class A.
    const { outcome, said } = await ingest('delinquent-pool');
    expect(outcome).toBe('CC');
    expect(said('performance')).toMatch(/41\.03% of the pool/);
    expect(said('scorecard-drift')).toMatch(/CC is below the assigned AAA/);
  });

  test('matures-before-pool', async () => {
    // Six months of a four-year pool repay an eighth of it, against notes of 85%.
    expect((await ingest('matures-before-pool')).outcome).toBe('CC');
  });

  test('no-true-sale', async () => {
    expect((await ingest('no-true-sale')).said('data-quality')).toMatch(/legal\.trueSale \(false\)/);
  });

  test('wrong-unit', async () => {
    const { asOf, said } = await ingest('wrong-unit');
    expect(said('data-quality')).toMatch(/19,000,000 against 19,500,000,000 .* Check the unit/);
    expect(asOf).toBe('2026-09-30');
  });
});

test('a class is D on the day after its maturity, with no new fact, and that can be reproduced', async () => {
  const book = await bookForTest('2031-06-30');
  await book.send(
    jcrTerms(LIFE_TERMS),
    event('rating.assigned', CLOSING, { subjectId: 'D1', trancheId: 'A', rating: 'AAA' }),
  );
  expect((await book.subject('D1')).assessment.outcome).toBe('AAA');
  await book.restartOn('2031-07-01');
  expect(await book.alerts({ kind: 'scorecard-drift' })).toContainEqual(
    expect.objectContaining({
      trancheId: 'A',
      severity: 'critical',
      recommendedRating: 'D',
      summary: expect.stringMatching(/passing of time/),
    }),
  );
  expect(await book.api.get('/verification')).toMatchObject({ passed: true });
});

test.each([
  ['ri-sme-cdo', riTerms],
  ['jcr-sf', jcrTerms],
])('a pool that performs as expected raises no alert in 48 months under %s', async (_, termsOf) => {
  const book = await bookForTest(CLOSING);
  await book.send(
    termsOf({
      ...LIFE_TERMS,
      servicing: {
        servicer: { name: 'Sound Servicing', ratings: [{ rating: 'AAA' }] },
        collectionsPrepaid: true,
        backupProcedure: true,
      },
    }),
  );
  const { tranches = [] } = (await book.subject('D1')).assessment;
  await book.send(
    tranches.map(({ trancheId, outcome: rating }) =>
      event('rating.assigned', CLOSING, { subjectId: 'D1', trancheId, rating }),
    ),
  );
  for (const [data, date] of poolLife(48)) {
    book.turnTo(date);
    await book.send(report(data, date));
  }
  expect((await book.subject('D1')).history).toHaveLength(48);
  expect(await book.alerts({ status: 'all' })).toEqual([]);
});

test('the souring pool is silent while it performs, and alerts over a year before its default', async () => {
  const read = (name: string) => readFileSync(join(ROOT, 'examples/souring-pool', name), 'utf8');
  const [heading, ...rows] = read('servicer-reports.csv').trim().split('\n');
  const book = await bookForTest('2022-12-31');
  await load(book, 'terms.yaml', read('terms.yaml'));
  const troubled: boolean[] = [];
  for (const [at, row] of rows.slice(0, 10).entries()) {
    book.turnTo(endOfMonth('2022-12-31', at + 1));
    await load(book, `${at}.csv`, `${heading}\n${row}\n`);
    troubled.push((await book.alerts()).length > 0);
  }
  // In the eighth report 2.3% is in arrears, past 1.5 times the 1.2% in the terms.
  expect(troubled.indexOf(true) + 1).toBe(8);

  book.turnTo('2025-02-28');
  await load(book, 'all.csv', read('servicer-reports.csv'));
  const { history } = await book.subject('SOUR-1');
  expect(history.findIndex(({ outcomes }) => outcomes.B === 'D') + 1).toBe(26);
});
