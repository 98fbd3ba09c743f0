import { eventOf, recordInMemory } from '@notchwatch/events';
import { assessEvents, usualDelinquencyOf } from '@notchwatch/methodologies';
import { expect, it } from 'vitest';
import { dealCharts } from './deal-charts.ts';

const DATES = ['2026-01-31', '2026-02-28', '2026-03-31'];
const POOL = { originalBalance: 1000, obligorCount: 5000, largestObligorShare: 0.001, termMonths: 36 };
const terms = (pool: object) =>
  eventOf('deal.described', '2025-12-31', {
    subjectId: 'D1',
    methodology: 'jcr-sf',
    product: 'auto-loans',
    closingDate: '2025-12-31',
    pool: { ...POOL, annualDefaultRate: 0.02, ...pool },
    tranches: [{ trancheId: 'A', balance: 800 }],
    triggers: [
      { metric: 'cumulative-default-rate', limit: 0.02, schedule: [{ fromMonth: 2, limit: 0.025 }] },
      { metric: 'delinquency-rate', limit: 0.05, averagePeriods: 2 },
    ],
  });
const report = (date: string, poolBalance: number, cumulativeDefaults: number, delinquentBalance: number) =>
  eventOf('performance.reported', date, {
    subjectId: 'D1',
    poolBalance,
    cumulativeDefaults,
    delinquentBalance,
    tranches: [{ trancheId: 'A', balance: 800 }],
  });
const events = [
  terms({ delinquencyRate: 0.01 }),
  report(DATES[0]!, 990, 10, 9.9),
  report(DATES[1]!, 980, 20, 19.6),
  report(DATES[2]!, 970, 30, 38.8),
];
const assessments = DATES.flatMap((date) => assessEvents(events, date).assessments);
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 8));

it('charts each figure against its base case and the triggers that test it', () => {
  const [defaults, delinquency, enhancement, mean, ...more] = dealCharts(
    assessments,
    usualDelinquencyOf(recordInMemory(events)),
  );
  // The pool shrinks only by its defaults, so 1,000, 990 and 980 were at risk.
  const month = 1 - 0.98 ** (1 / 12);
  expect(defaults).toMatchObject({
    dates: DATES,
    breached: ['Cumulative default rate'],
    series: [
      { role: 'actual', values: near(0.01, 0.02, 0.03) },
      { role: 'base-case', values: near(month, 1.99 * month, 2.97 * month) },
      { role: 'limit', values: [0.02, 0.025, 0.025] },
    ],
  });
  expect(delinquency?.series).toMatchObject([
    { values: near(0.01, 0.02, 0.04) },
    { name: 'Base case', values: [0.01, 0.01, 0.01] },
  ]);
  expect(enhancement?.series[0]?.values).toEqual(near(190 / 990, 180 / 980, 170 / 970));
  // A trigger on a mean is not drawn against the single reports, which could cross it while it is met.
  expect(mean).toMatchObject({ kind: 'trigger', breached: [] });
  expect(mean?.series.map(({ values }) => values.at(-1))).toEqual(near(0.03, 0.05));
  expect(more).toEqual([]);
});

it('leaves a gap for a report that was not scored, and keeps the breach from before it', () => {
  const refused = assessEvents(
    [...events, report('2026-04-30', 960_000, 40_000, 0)],
    '2026-04-30',
  ).assessments;
  const [defaults] = dealCharts([...assessments, ...refused]);
  expect(defaults?.series[0]?.values).toEqual([...near(0.01, 0.02, 0.03), null]);
  expect(defaults?.breached).toHaveLength(1);
});

it('calls a level of delinquency that the terms do not state assumed', () => {
  const usual = usualDelinquencyOf(recordInMemory([terms({ annualDefaultRate: 0.06 })]));
  expect(dealCharts(assessments, usual)[1]?.series[1]).toMatchObject({
    name: 'Usual level (assumed)',
    values: [0.06, 0.06, 0.06],
  });
});
