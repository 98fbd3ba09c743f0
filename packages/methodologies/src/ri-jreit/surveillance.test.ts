import { parseEvent } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { checkOverrides } from '../core/parameters.ts';
import {
  alerts,
  BN,
  debt,
  financials,
  graded,
  gradeOf,
  only,
  outlook,
  own,
  properties,
  rated,
  reit,
  room,
  type Fields,
} from './fixtures.ts';
import { PARAMETERS } from './parameters.ts';

describe('surveillance', () => {
  it('gives the room to the next LTV band, and the rating that is then really reached', () => {
    expect(room(reit(debt(98)), 'projectedLtv')).toMatchObject({
      threshold: 0.5,
      distance: expect.closeTo(0.01, 10),
      margin: expect.closeTo(0.2, 10),
      outcomeIfCrossed: reit(debt(100.01)).outcome,
    });
  });

  it('finds the falls in value and rent that take the LTV past 45%', () => {
    expect(room(reit(), 'valueFall')).toMatchObject({
      distance: expect.closeTo(1 - 0.4 / 0.45, 5),
      outcomeIfCrossed: 'AA-',
    });
    expect(room(reit(), 'rentFall')?.distance).toBeCloseTo(((1 - 0.4 / 0.45) * 10) / 14, 5);
  });

  it('follows the lead sponsor’s rating and its watch', () => {
    const sponsors = [
      { name: 'Minor', stake: 0.2 },
      { name: 'Major', stake: 0.8, ratings: [{ rating: 'A' }] },
    ];
    const profile = own('reit.described', { sponsors });
    expect(reit(profile, rated('Minor', 'B')).outcome).toBe('AA');
    expect(reit(profile, rated('Major', 'B+')).outcome).toBe('A+');
    expect(reit(profile, rated('Major', 'BBB-', 'negative'))).toMatchObject({
      outcome: 'AA',
      watchScenarios: [{ name: 'Major', direction: 'negative', outcomes: { '': 'AA-' } }],
    });
  });

  it('breaches a covenant on reported figures only', () => {
    const terms = (covenants: Fields) => own('reit.described', { covenants });
    expect(
      alerts(reit(terms({ maxSubstantiveLtv: 0.4, minInterestCover: 11.25, maxSecuredShare: 0 }))),
    ).toEqual([]);
    expect(alerts(reit(terms({ minInterestCover: 12 })))).toEqual([
      'covenant-breach covenant-breached:minInterestCover',
    ]);
    expect(alerts(reit(terms({ maxSubstantiveLtv: 0.42 }), outlook({ valueChange: -0.1 })))).toEqual([
      'performance covenant-at-risk:maxSubstantiveLtv',
    ]);
    expect(alerts(reit(terms({ maxBookLtv: 0.4 })))).toEqual(['data-quality covenant-not-tested:maxBookLtv']);
    expect(alerts(reit(terms({ maxBookLtv: 0.4 }), financials({ totalAssets: 190 * BN })))).toEqual([
      'covenant-breach covenant-breached:maxBookLtv',
    ]);
  });

  it('alerts on falls in occupancy and NOI, but not on a season', () => {
    expect(alerts(reit(properties(() => ({ occupancy: 0.96 }), '2026-09-30')))).toEqual([
      'performance occupancy-fall',
    ]);
    const weak = (date: string) => financials({ noi: 4.5 * BN }, date);
    expect(alerts(reit(weak('2026-09-30')))).toEqual(['performance noi-fall']);
    expect(alerts(reit(weak('2025-09-30'), weak('2026-09-30')))).toEqual([]);
  });

  it('keeps an analyst’s grade until it is lifted, and says when the figures outrun it', () => {
    const emptied = properties(() => ({ occupancy: 0.8 }));
    const kept = reit(emptied, graded({ occupancy: 'high' }), graded({ age: 'low' }, '2026-05-01'));
    expect([gradeOf(kept, 'occupancy'), gradeOf(kept, 'age')]).toEqual(['high', 'low']);
    expect(alerts(kept)).toEqual(['performance grade-outrun:occupancy']);
    expect(
      gradeOf(
        reit(emptied, graded({ occupancy: 'high' }), graded({ occupancy: null }, '2026-05-01')),
        'occupancy',
      ),
    ).toBe('very low');
    expect(reit(own('reit.graded', { adjustment: { notches: -2, reason: 'Dispute' } })).outcome).toBe('A+');
  });
});

describe('missing and wrong inputs', () => {
  it('names what is missing and measures what it can', () => {
    expect(only(properties())).toMatchObject({
      status: 'insufficient-data',
      outcome: null,
      missing: ['A debt schedule is missing.', 'The financials are missing.'],
      metrics: { top5PropertyShare: expect.closeTo(0.25, 10) },
    });
    expect(only(debt())).toMatchObject({ status: 'insufficient-data', metrics: { debt: 80 * BN } });
  });

  it('counts ungraded factors as moderate, and shows the best case', () => {
    // Judgements are 24% of operating and 5% of financial stability.
    const result = only(properties(), debt(), financials());
    expect(result).toMatchObject({
      outcome: 'AA-',
      bestCaseOutcome: 'AA',
      metrics: { operatingScore: 1.48, financialScore: 1.1 },
    });
  });

  it.each([
    ['totalDebt', financials({ totalDebt: 95 * BN })],
    ['rentalRevenue', financials({ rentalRevenue: 7000, noi: 5000 })],
    ['debt balance', debt(0.00008)],
    ['debt balance', debt(80_000)],
  ])('refuses reports that contradict each other on %s', (named, report) => {
    expect(reit(report)).toMatchObject({
      status: 'refused',
      outcome: null,
      missing: [expect.stringContaining(named)],
    });
  });

  it.each([
    ['matured-debt', debt(80, (index) => (index ? {} : { maturityDate: '2026-01-31' }))],
    ['stale-report', financials({}, '2027-03-31')],
    ['debt-schedule-behind', financials({ totalDebt: 95 * BN }, '2026-09-30')],
    ['valued-at-cost', properties(() => ({ appraisalValue: undefined }))],
    ['suspect-valuation', properties((index) => (index ? {} : { appraisalValue: 10_000 }))],
  ])('doubts the data: %s', (code, report) => expect(alerts(reit(report))).toEqual([`data-quality ${code}`]));

  it.each([
    ['data.properties[3].occupancy', properties((index) => (index === 3 ? { occupancy: 98 } : {}))],
    ['data.properties[0].acquisitionPrice', properties((index) => (index ? {} : { acquisitionPrice: 0 }))],
    ['data.borrowings[0].rate', debt(80, (index) => (index ? {} : { rate: 0.85 }))],
    ['data.noi', financials({ noi: 8 * BN })],
    ['data.reservedCash', financials({ reservedCash: BN })],
    ['data.payoutRatio', own('reit.described', { payoutRatio: 0.9 })],
    ['data.grades.age.reason', own('reit.graded', { grades: { age: { grade: 'high' } } })],
    ['data.rentChange', outlook({ rentChange: -10 })],
  ])('refuses %s', (column, input) => expect(parseEvent(input)).toMatchObject({ problems: [{ column }] }));

  it('accepts its own parameters as overrides, and refuses bands out of order', () => {
    const shipped = Object.fromEntries(Object.entries(PARAMETERS).map(([name, { value }]) => [name, value]));
    expect(checkOverrides(PARAMETERS, shipped)).toEqual([]);
    expect(checkOverrides(PARAMETERS, { ageBands: [20, 10] })).toMatchObject([{ column: 'ageBands' }]);
    expect(
      checkOverrides(PARAMETERS, { ratingMatrix: PARAMETERS.ratingMatrix.value.toReversed() }),
    ).toHaveLength(1);
  });
});
