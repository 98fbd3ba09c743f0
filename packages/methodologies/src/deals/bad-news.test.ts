import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LIFE_TERMS, poolLife } from './pool-life.ts';
import {
  assessDealOf,
  jcrTerms,
  loans,
  outcomesIn,
  rankOf,
  report,
  requiredOf,
  riTerms,
  tape,
} from './testing.ts';

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 100 }).map((step) => min + ((max - min) * step) / 100);

const lives = fc.record({
  termsOf: fc.constantFrom(riTerms, jcrTerms),
  months: fc.integer({ min: 1, max: 9 }),
  stress: between(0.5, 3),
  buckets: fc.boolean(),
});
type Life = typeof lives extends fc.Arbitrary<infer Value> ? Value : never;
type Report = ReturnType<typeof poolLife>[number][0];

/** Each change takes a report, how much worse to make it, and whether it is the latest. */
const WORSE: Record<string, (report: Report, by: number, isLatest: boolean) => Partial<Report>> = {
  'more delinquency in every report': ({ delinquent30 = 0, delinquent60 = 0, delinquent90 = 0 }, by) => ({
    delinquent30: delinquent30 * by,
    delinquent60: delinquent60 * by,
    delinquent90: delinquent90 * by,
  }),
  'more delinquency in the latest': ({ delinquent60 = 0 }, by, isLatest) =>
    isLatest ? { delinquent60: delinquent60 * by * by } : {},
  'more defaults': ({ poolBalance = 0, cumulativeDefaults = 0 }, by, isLatest) =>
    isLatest
      ? { poolBalance: poolBalance - 20_000 * by, cumulativeDefaults: cumulativeDefaults + 20_000 * by }
      : {},
  'lower recoveries': ({ recoveries = 0 }, by) => ({ recoveries: recoveries / by }),
  'a smaller reserve': (_, by) => ({ cashReserve: 100_000 / by }),
};

function ranksAfter(
  { termsOf, months, stress, buckets }: Life,
  change: (report: Report, isLatest: boolean) => Partial<Report>,
) {
  const reports = poolLife(months, () => stress).map(([data, date], at) => {
    const {
      delinquent30 = 0,
      delinquent60 = 0,
      delinquent90 = 0,
      ...rest
    } = { ...data, ...change(data, at === months - 1) };
    const arrears = buckets
      ? { delinquent30, delinquent60, delinquent90 }
      : { delinquentBalance: delinquent30 + delinquent60 + delinquent90 };
    return report({ ...rest, ...arrears }, date);
  });
  return outcomesIn(assessDealOf([termsOf(LIFE_TERMS), ...reports])).map(rankOf);
}

it.each(Object.entries(WORSE))('never improves a class for %s', (_, worse) => {
  let falls = 0;
  fc.assert(
    fc.property(lives, between(1, 5), (life, by) => {
      const [before, after] = [
        ranksAfter(life, () => ({})),
        ranksAfter(life, (data, isLatest) => worse(data, by, isLatest)),
      ];
      after.forEach((rank, at) => expect(rank).toBeGreaterThanOrEqual(before[at]!));
      if (after.some((rank, at) => rank > before[at]!)) falls++;
    }),
    { seed: 1, numRuns: 25 },
  );
  expect(falls).toBeGreaterThan(0);
});

it('gives the same result whatever the borrowers are called, and in whatever order', () => {
  const pool = loans(30, (index) => ({
    balance: 10 + (index % 7) * 9.1,
    pd: 0.01 + 0.01 * (index % 3),
    parent: index < 4 ? 'Elm Group' : undefined,
  }));
  const resultOf = (termsOf: typeof riTerms, rows: typeof pool) =>
    requiredOf(assessDealOf([termsOf(), tape(rows)]));
  for (const termsOf of [riTerms, jcrTerms]) {
    const expected = Object.entries(resultOf(termsOf, pool)).map(([rating, share]) => [
      rating,
      expect.closeTo(share, 7),
    ]);
    fc.assert(
      fc.property(fc.shuffledSubarray(pool, { minLength: pool.length }), fc.nat(999), (rows, first) => {
        const renamed = rows.map((loan, at) => ({
          ...loan,
          obligor: `Firm ${first + at}`,
          parent: loan.parent && `Group ${first}`,
        }));
        expect(Object.entries(resultOf(termsOf, renamed))).toEqual(expected);
      }),
      { seed: 1, numRuns: 3 },
    );
  }
});
