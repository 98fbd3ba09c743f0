import { endOfMonth, type DomainEvent } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { LIFE_TERMS, poolLife } from './pool-life.ts';
import {
  adjusted,
  assessDealOf,
  CLOSING,
  concernsIn,
  history,
  jcrTerms,
  loans,
  outcomesIn,
  rankOf,
  report,
  requiredOf,
  riTerms,
  rowsOf,
  tape,
  tranches,
} from './testing.ts';

const month = (count: number) => endOfMonth(CLOSING, count);
const codesIn = ({ warnings }: ReturnType<typeof assessDealOf>) =>
  warnings.flatMap(({ code, concern }) => (concern ? code : []));

describe.each([
  ['ri-sme-cdo', riTerms],
  ['jcr-sf', jcrTerms],
])('performance under %s', (methodology, termsOf) => {
  const POOL = {
    originalBalance: 1000,
    obligorCount: 5000,
    largestObligorShare: 0.0005,
    termMonths: 24,
    annualDefaultRate: 0.02,
  };
  const deal = (pool: object, ...more: DomainEvent[]) =>
    assessDealOf([termsOf({ pool: { ...POOL, ...pool }, tranches: tranches(790, 80) }), ...more]);
  const after = (months: number, cumulativeDefaults: number, more: object = {}) =>
    report({ poolBalance: 1000 - cumulativeDefaults, cumulativeDefaults, ...more }, month(months));

  describe('delinquency', () => {
    const SIX_MONTHS = 1 - 0.98 ** 0.5;

    it('adds the defaults that the buckets roll to, beyond six months of the base case', () => {
      const assessment = deal({}, after(12, 20, { delinquent30: 49, delinquent60: 19.6, delinquent90: 9.8 }));
      const rolled = 0.05 * 0.35 * 0.6 * 0.8 + 0.02 * 0.6 * 0.8 + 0.01 * 0.8;
      expect(assessment.metrics.baseDefaultRate).toBeCloseTo(0.02 + rolled - SIX_MONTHS, 9);
      expect(codesIn(assessment)).toEqual(['delinquency-above-base-case']);
    });

    it('adds nothing at its usual level', () => {
      const assessment = deal({}, after(12, 20, { delinquentBalance: 15 }));
      expect([assessment.metrics.baseDefaultRate, codesIn(assessment)]).toEqual([0.02, []]);
    });

    it("uses the deal's own roll rates after three months", () => {
      const buckets = { delinquent30: 10, delinquent60: 7, delinquent90: 3.5 };
      const reports = [1, 2, 3, 4].map((count) => after(count, 2.1 * count, buckets));
      const ratesIn = (count: number) =>
        rowsOf(deal({}, ...reports.slice(0, count)), 'delinquency').map(({ rollRate }) => rollRate);
      expect(ratesIn(3)).toEqual([0.35, 0.6, 0.8]);
      expect(ratesIn(4)).toEqual([0.7, 0.5, 0.6].map((rate) => expect.closeTo(rate, 9)));
    });

    it('is no better for being left out, or for losing its buckets', () => {
      const bad = after(11, 18, { delinquent90: 98.2 });
      const stated = deal({}, bad, after(12, 20, { delinquent90: 98 })).metrics.baseDefaultRate as number;
      expect(deal({}, bad, after(12, 20, { delinquentBalance: 98 })).metrics.baseDefaultRate).toBeCloseTo(
        stated,
        9,
      );
      expect(deal({}, bad, after(12, 20, { delinquent30: 0 })).metrics.baseDefaultRate).toBeCloseTo(
        stated,
        9,
      );
      const silent = deal({}, bad, after(12, 20));
      expect(silent.metrics.baseDefaultRate).toBeCloseTo(stated, 9);
      expect(codesIn(silent)).toContain('delinquency-unreported');
    });

    it('is no better for a later tape that gives only a status', () => {
      const reported = [tape(loans(1000)), after(1, 0, { delinquent30: 0, delinquent90: 100 })];
      const status = tape(
        loans(1000, (index) => ({ daysPastDue: index < 100 ? 30 : 0 })),
        month(2),
      );
      expect(rowsOf(deal({}, ...reported, status), 'delinquency').map(({ defaults }) => defaults)).toEqual([
        0,
        0,
        expect.closeTo(0.08, 9),
      ]);
    });

    it("is read from a tape's days past due", () => {
      const late = loans(1000, (index) => ({ daysPastDue: index < 100 ? 95 : 29 }));
      const assessment = assessDealOf([termsOf({ pool: { annualDefaultRate: 0.02 } }), tape(late)]);
      expect(assessment.metrics.baseDefaultRate).toBeCloseTo(0.02 + 0.1 * 0.8 - SIX_MONTHS, 9);
    });

    it.each<[string, (month: number) => number]>([
      ['high', () => 0.035],
      ['climbing', (count) => 0.0015 * 1.15 ** count + 0.0005 * count],
    ])('lets no tranche rise while it is %s', (_, rateAt) => {
      const life = (rate: typeof rateAt) =>
        Array.from({ length: 16 }, (_, at) => {
          const defaults = 1000 * (1 - 0.98 ** ((at + 1) / 12));
          return after(at + 1, defaults, { delinquentBalance: rate(at + 1) * (1000 - defaults) });
        }).map((_, at, all) => rankOf(outcomesIn(deal({}, ...all.slice(0, at + 1)))[1]));
      const [held, free] = [life(rateAt).slice(2), life(() => 0.01)];
      expect(held).toEqual(held.toSorted((a, b) => a - b));
      expect(free.at(-1)).toBe(0);
      expect(held.at(-1)).toBeGreaterThan(0);
    });

    it('holds a tranche under a tape that is renewed each month', () => {
      const months = Array.from({ length: 12 }, (_, at) => [
        tape(
          loans(1000 - 2 * (at + 1), (index) => ({
            balance: 1,
            termMonths: 23 - at,
            daysPastDue: index < 40 ? 35 : 0,
          })),
          month(at + 1),
        ),
        after(at + 1, 2 * (at + 1), { delinquent30: 40 }),
      ]);
      const ranks = [1, 4, 8, 12].map((count) =>
        rankOf(outcomesIn(deal({}, ...months.slice(0, count).flat()))[1]),
      );
      expect(ranks).toEqual(ranks.toSorted((a, b) => a - b));
      expect(ranks[0]).toBeGreaterThan(0);
    });
  });

  describe('the base case', () => {
    // 50 of defaults in a year, less two standard deviations of 5,000 loans, on a mean balance of 1,000.
    const RUN_RATE = (50 - 2 * Math.sqrt(50 * 0.2)) / 1000;

    it.each([0, 0.0001, 0.005])(
      "follows the last year's defaults when the terms state %f",
      (annualDefaultRate) => {
        const assessment = deal({ annualDefaultRate }, after(12, 50));
        expect(assessment.metrics.baseDefaultRate).toBeGreaterThanOrEqual(RUN_RATE - 1e-6);
        expect(codesIn(assessment)).toContain('defaults-above-base-case');
      },
    );

    it('does not take months that are not on record for months with no defaults', () => {
      const lastTwo = [11, 12].map((count) => report({ poolBalance: 980, defaults: 1.65 }, month(count)));
      expect(deal({}, ...lastTwo).metrics.rebasingFactor).toBeCloseTo(1, 2);
    });

    it('is never zero', () => {
      expect(deal({ annualDefaultRate: 0 }).metrics.baseDefaultRate).toBeCloseTo(1 - 0.999 ** 2, 9);
    });

    const FLAT = history({
      vintages: [
        {
          vintage: '2019',
          curve: [
            { month: 12, cumulativeDefaultRate: 0.02 },
            { month: 24, cumulativeDefaultRate: 0.02 },
          ],
        },
      ],
    });

    it("keeps a quarter of a static pool's mean rate through its flat tail", () => {
      expect(deal({}, FLAT, after(12, 20)).metrics.baseDefaultRate).toBeCloseTo(0.25 * 0.01, 9);
    });

    it('follows defaults that go on where the static pool is flat', () => {
      const assessment = deal({ termMonths: 36 }, FLAT, after(12, 20), after(24, 70));
      expect(assessment.metrics.baseDefaultRate).toBeGreaterThan(RUN_RATE);
      expect(concernsIn(assessment)).toContain('performance');
    });

    if (methodology === 'ri-sme-cdo')
      it("is not excused by a high stated rate above the tape's PDs", () => {
        const assessment = deal(
          { annualDefaultRate: 0.1 },
          tape(loans(1000, () => ({ pd: 0.01, termMonths: 24 }))),
          after(12, 50),
        );
        expect(assessment.metrics.baseDefaultRate).toBeCloseTo(RUN_RATE, 3);
        expect(codesIn(assessment)).toContain('defaults-above-base-case');
      });
  });

  describe('early signs', () => {
    const life = (
      change: (data: ReturnType<typeof poolLife>[number][0], month: number) => object,
      ...more: DomainEvent[]
    ) =>
      assessDealOf([
        termsOf(LIFE_TERMS),
        ...poolLife(12).map(([data, date], at) => report({ ...data, ...change(data, at + 1) }, date)),
        ...more,
      ]);

    it.each<[string, Parameters<typeof life>[0]]>([
      ['recoveries-below-assumption', ({ recoveries = 0 }) => ({ recoveries: recoveries / 2 })],
      [
        'excess-spread',
        ({ interestCollected = 0 }, at) => (at > 9 ? { interestCollected: interestCollected * 0.7 } : {}),
      ],
      ['excess-spread', () => ({ excessSpread: -10_000 })],
      ['reserve-drawn', (_, at) => (at === 12 ? { reserveDraw: 1000, cashReserve: 99_000 } : {})],
      ['reserve-drawn', (_, at) => (at > 9 ? { cashReserve: 60_000 } : {})],
      ['prepayments', (_, at) => (at > 9 ? { prepaymentRate: 0.2 } : {})],
      ['prepayments', () => ({ prepayments: 0 })],
    ])('warn of %s (%#)', (code, change) => {
      expect(codesIn(life(change))).toEqual([code]);
    });

    it('are absent from a sound pool, and from a reserve that is released in step with it', () => {
      expect(codesIn(life(() => ({})))).toEqual([]);
      expect(codesIn(life(({ poolBalance = 0 }) => ({ cashReserve: poolBalance / 100 })))).toEqual([]);
    });

    it('are absent from a pool that is first seen in mid-life, and from flat arrears in its tail', () => {
      const reports = poolLife(46).map(([data, date]) => report(data, date));
      for (const seen of [reports.slice(23, 24), reports.slice(23, 25)])
        expect(codesIn(assessDealOf([termsOf(LIFE_TERMS), ...seen]))).toEqual([]);
      const [data, date] = poolLife(42).at(-1)!;
      const late = report({ ...data, delinquent30: 0.012 * data.poolBalance! }, date);
      expect(codesIn(assessDealOf([termsOf(LIFE_TERMS), ...reports.slice(0, 41), late]))).toEqual([]);
    });

    it('lower the recovery rate, unless the analyst keeps the base case', () => {
      const due = poolLife(9).at(-1)![0].cumulativeDefaults!;
      const usedIn = (assessment: ReturnType<typeof life>) =>
        rowsOf(assessment, 'base-case').find(({ figure }) => figure === 'Recovery rate')?.value;
      expect(usedIn(life(() => ({ recoveries: 0 })))).toBeCloseTo((2500 * 0.3) / (due + 2500), 9);
      expect(usedIn(life(() => ({ recoveries: 0 }), adjusted({ rebase: false })))).toBe(0.3);
    });

    it('warn of an obligor or an industry that has grown', () => {
      const later = (change: Parameters<typeof loans>[1]) =>
        assessDealOf([
          termsOf({ pool: { annualDefaultRate: 0.02 } }),
          tape(loans(400)),
          tape(loans(400, change), month(1)),
        ]);
      expect(codesIn(later(() => ({})))).toEqual([]);
      expect(codesIn(later((index) => (index < 10 ? { parent: 'Oak Holdings' } : {})))).toContain(
        'concentration-growing',
      );
      expect(codesIn(later((index) => (index < 100 ? { industry: 'Hotels' } : {})))).toContain(
        'concentration-growing',
      );
    });
  });

  describe('the make-up of the pool', () => {
    it('must withstand its largest obligors, however low their PDs', () => {
      const pool = loans(20, (index) => ({ balance: index < 4 ? 100 - 10 * index : 41.25, pd: 0 }));
      expect(requiredOf(assessDealOf([termsOf(), tape(pool)]))).toMatchObject({
        AAA: expect.closeTo(0.34, 6),
        AA: expect.closeTo(0.27, 6),
        A: expect.closeTo(0.19, 6),
        BBB: expect.closeTo(0.1, 6),
      });
    });

    it('shows what the other approach gives when it is near', () => {
      const least = methodology === 'jcr-sf' ? 301 : 300;
      const sized = (count: number) =>
        assessDealOf([termsOf({ tranches: tranches(890) }), tape(loans(count))]);
      const [near, across] = [sized(least), sized(least - 1)];
      expect(rankOf(across.outcome)).toBeGreaterThan(rankOf(near.outcome));
      expect(rowsOf(near, 'other-approach')).toEqual([
        { figure: 'Tranche A', now: near.outcome, other: across.outcome },
      ]);
      expect([codesIn(near), codesIn(across)]).toEqual([['near-change-of-approach'], []]);
      expect(rowsOf(sized(340), 'other-approach')).toEqual([]);
    });
  });
});

describe('an input that is not used', () => {
  const messageOf = (code: string, ...events: DomainEvent[]) =>
    assessDealOf(events).warnings.find((warning) => warning.code === code);

  it('raises an alert if it is bad news', () => {
    const events = [
      riTerms({ legal: { trueSale: false, perfection: true } }),
      tape(loans(400)),
      adjusted({ marketRiskCap: 'BBB' }),
    ];
    expect(messageOf('adverse-input-unused', ...events)).toMatchObject({
      concern: 'data-quality',
      message: expect.stringMatching(/legal\.trueSale \(false\) and marketRiskCap \(BBB\)/),
    });
    expect(messageOf('inputs-unused', ...events)?.message).toMatch(/legal\.perfection/);
  });

  it.each<[string, DomainEvent[]]>([
    ['country', [riTerms({ country: 'JP' })]],
    ['creditLinks', [jcrTerms({ creditLinks: [{ name: 'Oak Bank' }] })]],
    ['notchesAboveSovereign', [riTerms(), adjusted({ notchesAboveSovereign: 1 })]],
    ['quantitativeResults', [jcrTerms(), adjusted({ quantitativeResults: { A: 'AA' } })]],
    ["the tape's region", [jcrTerms()]],
    ["the report's netCashFlow", [riTerms(), report({ poolBalance: 1000, netCashFlow: 5 }, month(1))]],
  ])('is named: %s', (name, events) => {
    expect(messageOf('inputs-unused', ...events, tape(loans(400)))?.message).toContain(name);
  });

  it("is the tape's PDs under large numbers, which alert if they are much worse", () => {
    const under = (annualDefaultRate: number) =>
      messageOf('tape-pds-unused', jcrTerms({ pool: { annualDefaultRate } }), tape(loans(400)));
    expect([under(0.02)?.code, under(0.02)?.concern, under(0.01)?.concern]).toEqual([
      'tape-pds-unused',
      undefined,
      'performance',
    ]);
  });
});
