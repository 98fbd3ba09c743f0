import { endOfMonth, recordInMemory, type DomainEvent, type ServicerReport } from '@notchwatch/events';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compareWithPeers, dealOnRecord, type DealOnRecord } from './compare.ts';
import type { Measure } from './schemas.ts';

const CLOSING = '2022-01-31';
type Reports = Record<number, Omit<ServicerReport, 'subjectId'>>;

/** A pool of 1,000, with its reports by month. */
function deal(subjectId: string, reports: Reports, terms: object = {}): DealOnRecord {
  const data = {
    subjectId,
    methodology: 'jcr-sf',
    product: 'auto-loans',
    closingDate: CLOSING,
    pool: { originalBalance: 1000 },
    originators: [{ name: 'Alder Credit Co., Ltd.' }],
    ...terms,
  };
  const events = [
    { type: 'deal.described', effectiveDate: CLOSING, data },
    ...Object.entries(reports).map(([month, figures]) => ({
      type: 'performance.reported',
      effectiveDate: endOfMonth(CLOSING, Number(month)),
      data: { subjectId, ...figures },
    })),
  ];
  return dealOnRecord({ subjectId, name: null }, recordInMemory(events as DomainEvent[]));
}

const lost = (cumulativeDefaults: number) => ({ cumulativeDefaults });
const compare = (own: DealOnRecord, ...others: DealOnRecord[]) => compareWithPeers(own, [own, ...others], []);
const figure = (answer: ReturnType<typeof compare>, name: Measure = 'cumulativeDefaults') =>
  answer.measures.find(({ measure }) => measure === name);
const from = (name: string) => ({ originators: [{ name }] });

it('compares at the same age, between the reports of a quarterly peer', () => {
  const answer = compare(
    deal('D', { 4: lost(40) }),
    deal('P1', { 3: lost(6), 6: lost(18) }),
    deal('P2', { 4: lost(20), 30: lost(300) }),
    deal('P3', { 6: lost(24) }, from('ALDER CREDIT')),
    deal('Leases', { 4: lost(90) }, { product: 'leases' }),
    deal('Other', { 4: lost(90) }, from('Birch Finance')),
  );
  // P1: 6 + (18 − 6) ÷ 3. P3: 24 × 4 ÷ 6.
  expect(figure(answer)?.latest).toEqual({
    month: 4,
    deal: 0.04,
    peers: 3,
    lowest: 0.01,
    median: 0.016,
    highest: 0.02,
  });
  expect(answer.summary).toBe(
    'Compared with 3 other auto-loans deals from Alder Credit Co., Ltd. It is the worst on cumulative defaults (4.00% at month 4, against a median of 1.60%).',
  );
});

it('works out each figure', () => {
  const answer = compare(
    deal('D', {
      3: { poolBalance: 900, defaults: 10, recoveries: 1 },
      6: {
        poolBalance: 800,
        defaults: 30,
        recoveries: 5,
        prepayments: 45,
        delinquent30: 10,
        delinquent90: 6,
      },
    }),
    deal('P', {
      6: { poolBalance: 700, defaults: 40, recoveries: 20, prepaymentRate: 0.1, delinquentBalance: 70 },
    }),
  );
  expect(answer.measures.map(({ latest, position }) => [latest?.deal, position])).toEqual([
    [0.04, 'level'],
    [16 / 800, 'best'],
    [6 / 40, 'worst'],
    [expect.closeTo(1 - 0.95 ** 4, 10), 'highest'],
    [0.8, 'highest'],
  ]);
});

it('never takes a missing figure for a good one', () => {
  const peer = deal('P', { 12: { poolBalance: 800, ...lost(10), recoveries: 1, delinquentBalance: 8 } });
  const answer = compare(
    deal('D', { 12: { poolBalance: 800, defaults: 1, recoveries: 1, delinquent90: 1 } }),
    peer,
  );
  expect(answer.measures.slice(0, 3).map(({ position }) => position)).toEqual(Array(3).fill('not reported'));
  expect(answer.summary).toContain('cannot be compared, for lack of figures');
});

it('falls back on the product and says so, and then on nothing', () => {
  const [own, unreported] = [deal('D', { 3: lost(5) }), deal('Young', {})];
  const answer = compare(own, unreported, deal('Other', { 3: lost(9) }, from('Birch Finance')));
  expect(answer).toMatchObject({ basis: 'product', leftOut: [{ subjectId: 'Young' }] });
  expect(answer.summary).toMatch(
    /^It has no peers from Alder .* 1 other auto-loans deal from any originator/,
  );
  expect(compare(own, unreported)).toMatchObject({
    basis: 'none',
    summary: expect.stringMatching(/^It has no peers/),
  });
});

it("keeps a repaid peer's final defaults, and does not project a live one's", () => {
  const answer = compare(
    deal('D', { 6: lost(5), 12: lost(30) }),
    deal('Repaid', { 6: { poolBalance: 0, ...lost(20) } }),
    deal('Live', { 6: { poolBalance: 500, ...lost(90) } }),
  );
  expect(figure(answer)?.latest).toMatchObject({ month: 12, peers: 1, median: 0.02 });
  expect(answer.peers.map(({ status }) => status)).toEqual(['repaid', 'live']);
});

it('tells what has happened since the last age that a peer has reached', () => {
  const answer = compare(deal('D', { 3: lost(1), 9: lost(200) }), deal('P', { 3: lost(5) }));
  expect(answer.summary).toContain('not the worst on cumulative defaults (at month 3)');
  expect(answer.notes).toEqual([
    "Cumulative defaults: no peer has a figure after month 3. The deal's is 20.00% at month 9.",
  ]);
});

it('counts age from the first terms, unless the reports show an older deal', () => {
  const undated = { closingDate: undefined };
  const midLife = deal('MidLife', { 1: { poolBalance: 500, ...lost(60) } }, undated);
  const answer = compare(
    deal('D', { 1: lost(1) }),
    deal('Fresh', { 1: { poolBalance: 980, ...lost(2) } }, undated),
    midLife,
  );
  expect(answer).toMatchObject({
    peers: [{ subjectId: 'Fresh' }],
    leftOut: [{ subjectId: 'MidLife' }],
    notes: [expect.stringContaining('No closing date is stated for Fresh')],
  });
  expect(compare(midLife).summary).toContain('State closingDate');
});

it('calls a deal the worst just when it has lost more than every peer, in any order', () => {
  const amount = fc.integer({ min: 0, max: 20 });
  fc.assert(
    fc.property(amount, fc.array(amount, { minLength: 1, maxLength: 6 }), (own, others) => {
      const peers = others.map((defaults, at) => deal(`P${at}`, { 6: lost(defaults) }));
      const [forwards, backwards] = [peers, peers.toReversed()].map((list) =>
        figure(compare(deal('D', { 6: lost(own) }), ...list)),
      );
      expect(forwards?.position === 'worst').toBe(own > Math.max(...others));
      expect(backwards).toEqual(forwards);
    }),
    { seed: 15, numRuns: 50 },
  );
});
