import { endOfMonth, parseEvent, recordInMemory, type DomainEvent } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import type { Warning } from '../core/assessment.ts';
import { factsOf, indexShared, selectInputs } from '../core/facts.ts';
import { formatThreshold } from '../core/format.ts';
import { assumed, trackParameters } from '../core/parameters.ts';
import { assessDeal } from './assess-deal.ts';
import { Unscorable } from './deal.ts';
import { dealParameters } from './parameters.ts';
import { assessDealOf, CLOSING, jcrTerms, report, rowsOf, tranches } from './testing.ts';
import { testTriggers, triggerSections } from './triggers.ts';

const NOTES = tranches({ balance: 800, coupon: 0.03 }, { balance: 100, coupon: 0.12 });
const month = (count: number) => endOfMonth(CLOSING, count);

/** With no pool, base case or stack. */
function tested(trigger: object, reports: DomainEvent[], more: object = {}) {
  const terms = jcrTerms({ pool: { originalBalance: 1000 }, tranches: NOTES, triggers: [trigger], ...more });
  const events = recordInMemory([terms, ...reports]);
  const inputs = selectInputs(
    { subjectId: 'D1', methodology: 'jcr-sf' },
    events,
    indexShared([]),
    '2030-01-01',
  );
  const warnings: Warning[] = [];
  let row: Record<string, unknown> | undefined;
  assessDeal(factsOf(inputs), 'jcr', trackParameters(dealParameters(assumed)).values, (deal) => {
    if (!deal.outcomesOnly)
      row = triggerSections(testTriggers({ ...deal, warn: (warning) => warnings.push(warning) }))[0]?.rows[0];
    throw new Unscorable('insufficient-data', 'There is no pool.');
  });
  return { status: row?.status, value: row?.value, warnings };
}

/** Delinquency in percent, month by month. "blank" is a report without the figure, and "none" no report. */
type Reading = number | 'blank' | 'none';
const reportsOf = (readings: readonly Reading[]) =>
  readings.flatMap((reading, index) =>
    reading === 'none'
      ? []
      : report(
          { poolBalance: 1000, delinquentBalance: reading === 'blank' ? undefined : reading * 10 },
          month(index + 1),
        ),
  );

describe('a ceiling of 3% on delinquency', () => {
  const mean = { averagePeriods: 3 };
  const stepUp = { schedule: [{ fromMonth: 3, limit: 0.05 }] };
  it.each<[string, object, Reading[], string]>([
    ['is met on its limit', {}, [3], 'met'],
    ['is breached above it', {}, [3.01], 'breached'],
    ['is cured by one good report', {}, [4, 2], 'met'],
    ['is not cured by a missing figure', {}, [4, 'blank'], 'breached'],
    ['is not breached by one', {}, [2, 'blank'], 'not tested'],
    ['averages a spike away', mean, [1, 1, 7], 'met'],
    ['is breached by the average alone', mean, [4, 4, 2], 'breached'],
    ['forgets what has left the average', mean, [9, 2, 2, 2], 'met'],
    ['is not cured by an average that lacks a figure', mean, [9, 9, 'blank', 1, 1], 'breached'],
    ['nor by one that lacks a report', mean, [9, 9, 'none', 1, 1], 'breached'],
    ['is cured once the average is whole again', mean, [9, 9, 'none', 1, 1, 1], 'met'],
    ['keeps its first limit until the step', stepUp, [1, 4], 'breached'],
    ['steps by age', stepUp, [1, 4, 4], 'met'],
    ['is not cured by a step with no figure', stepUp, [1, 4, 'blank'], 'breached'],
    ['steps by date', { schedule: [{ from: '2026-02-28', limit: 0.01 }] }, [2, 2], 'breached'],
    ['stays breached through its cure period', { curePeriods: 3 }, [4, 1, 1], 'breached'],
    ['is cured at its end', { curePeriods: 3 }, [4, 1, 1, 1], 'met'],
    ['starts the cure again after a relapse', { curePeriods: 2 }, [4, 1, 4, 1], 'breached'],
    ['and after a missing report', { curePeriods: 2 }, [4, 1, 'none', 1], 'breached'],
    ['may fail for its grace period', { gracePeriods: 2 }, [4, 4], 'in its grace period'],
    ['and no longer', { gracePeriods: 2 }, [4, 4, 4], 'breached'],
    ['uses up its grace while figures are missing', { gracePeriods: 2 }, [4, 'none', 'blank'], 'breached'],
    ['stays breached if irreversible', { irreversible: true }, [4, 1, 1, 1], 'breached'],
    ['unless the breach was waived', { irreversible: true, testedFrom: '2026-02-01' }, [4, 1], 'met'],
  ])('%s', (_, more, readings, status) => {
    const test = tested({ metric: 'delinquency-rate', limit: 0.03, ...more }, reportsOf(readings));
    expect(test.status).toBe(status);
    const concerns = test.warnings.map(({ concern }) => concern);
    expect(concerns.includes('covenant-breach')).toBe(status === 'breached');
    expect(concerns.includes('performance')).toBe(status === 'in its grace period');
    expect(concerns.includes('data-quality')).toBe(readings.at(-1) === 'blank');
  });

  it('is not cured by a report whose sums do not add up', () => {
    const figures = { openingBalance: 1000, principalCollected: 100, defaults: 0, delinquentBalance: 5 };
    const after = (poolBalance: number) =>
      tested({ metric: 'delinquency-rate', limit: 0.03 }, [
        ...reportsOf([4]),
        report({ ...figures, poolBalance }, month(2)),
      ]).status;
    expect([after(900), after(1000)]).toEqual(['met', 'breached']);
  });

  it('is cured by quarterly reports where the terms test it quarterly', () => {
    const reports = reportsOf([4, 'none', 'none', 1, 'none', 'none', 1]);
    const trigger = { metric: 'delinquency-rate', limit: 0.03, curePeriods: 2 };
    expect(tested(trigger, reports).status).toBe('breached');
    expect(tested(trigger, reports, { testEveryMonths: 3 }).status).toBe('met');
  });
});

describe('what a report gives', () => {
  const figures = {
    poolBalance: 900,
    defaults: 5,
    principalCash: 10,
    interestCollected: 5,
    excessSpread: -2,
    delinquent30: 18,
    delinquent60: 9,
    delinquent90: 4.5,
    tranches: [{ trancheId: 'A', balance: 700 }],
  };
  it.each<[object, number]>([
    [{ metric: 'principal-coverage', trancheId: 'A' }, 910 / 700],
    [{ metric: 'principal-coverage', trancheId: 'B' }, 910 / 800],
    // A month's interest, less 0.1% of the opening pool in fees, over a month of coupons.
    [{ metric: 'interest-coverage', trancheId: 'A' }, (5 - 1) / (21 / 12)],
    [{ metric: 'interest-coverage', trancheId: 'B' }, (5 - 1) / (33 / 12)],
    [{ metric: 'default-rate' }, 0.06],
    [{ metric: 'excess-spread-rate' }, -0.024],
    [{ metric: 'delinquency-rate' }, 0.035],
    [{ metric: 'delinquency-rate', daysPastDue: 60 }, 0.015],
  ])('%o', (trigger, expected) => {
    const { value } = tested({ limit: 1, ...trigger }, [report(figures, month(1))], {
      waterfall: { feeRate: 0.012 },
    });
    expect(value).toBeCloseTo(expected, 10);
  });

  it('is tested even though it names an unknown tranche', () => {
    const faulty = { poolBalance: 500, defaults: 500, tranches: [{ trancheId: 'Z', balance: 1 }] };
    const trigger = { metric: 'principal-coverage', trancheId: 'A', limit: 1.1 };
    expect(tested(trigger, [report(faulty, month(1))])).toMatchObject({
      status: 'breached',
      value: 500 / 800,
    });
  });
});

describe('in an assessment', () => {
  const building = (trigger: object, ...reports: object[]) =>
    assessDealOf([
      jcrTerms({
        product: 'real-estate',
        properties: [{ name: 'Tower', netCashFlow: 100, capRate: 0.05 }],
        tranches: tranches({ balance: 1000, coupon: 0.04 }),
        triggers: [trigger],
      }),
      ...reports.map((data, index) => report(data, month(index + 1))),
    ]);

  it('reads "breached", and the stabilised cash flow does not cure a reported one', () => {
    const assessment = building(
      { metric: 'dscr', limit: 2 },
      { netCashFlow: 70 },
      { netCashFlow: 130, cashReserve: 1 },
      { netCashFlow: 79 },
      { cashReserve: 1 },
    );
    expect(rowsOf(assessment, 'triggers')).toMatchObject([{ status: 'breached' }]);
    expect(formatThreshold(assessment.headroom.at(-1)!)).toBe('breached');
  });

  it('remembers an irreversible breach of LTV', () => {
    // The value is 2,000, halved by the first report. The mean of the two restores it.
    const reports = [{ netCashFlow: 50 }, { netCashFlow: 150 }];
    const statusOf = (more: object) =>
      rowsOf(building({ metric: 'ltv', limit: 0.75, ...more }, ...reports), 'triggers')[0]?.status;
    expect([statusOf({}), statusOf({ irreversible: true })]).toEqual(['met', 'breached']);
  });
});

it.each<[object, string]>([
  [{ trancheId: 'A' }, 'trancheId'],
  [{ metric: 'interest-coverage', trancheId: 'Z' }, 'trancheId'],
  [{ metric: 'principal-coverage', limit: 120 }, 'limit'],
  [{ schedule: [{ fromMonth: 3, limit: 5 }] }, 'schedule[0].limit'],
  [{ schedule: [{ limit: 0.1 }] }, 'schedule[0]'],
  [{ schedule: [6, 3].map((fromMonth) => ({ fromMonth, limit: 0.1 })) }, 'schedule[1]'],
  [{ irreversible: true, curePeriods: 2 }, 'curePeriods'],
  [{ endsRevolving: true }, 'endsRevolving'],
])('refuses a trigger with %j', (more, field) => {
  const triggers = [{ metric: 'delinquency-rate', limit: 0.03, ...more }];
  const data = { subjectId: 'D1', methodology: 'jcr-sf', tranches: NOTES, triggers };
  expect(parseEvent({ type: 'deal.described', effectiveDate: CLOSING, data })).toMatchObject({
    problems: [{ column: `data.triggers[0].${field}` }],
  });
});
