import { parseEvent, type DomainEvent } from '@notchwatch/events';
import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assessEvents } from '../assess.ts';
import { assessmentSchema, type Assessment } from '../core/assessment.ts';
import { checkOverrides } from '../core/parameters.ts';
import { PARAMETERS } from './parameters.ts';

const BN = 1e9;
const DATE = '2026-03-31';
type Fields = Record<string, unknown>;

const own = (type: string, data: Fields, effectiveDate = DATE) => ({
  type,
  effectiveDate,
  data: { subjectId: 'R', ...data },
});
const rated = (issuer: string, rating: string, watch?: string) => ({
  type: 'rating.changed',
  effectiveDate: '2026-04-10',
  data: { issuer, agency: 'R&I', rating, watch },
});

// A REIT that is very high on every factor: 20 offices worth 200 bn, 80 bn of debt at 1%, NOI of 10 bn a year.
const properties = (change: (index: number) => Fields = () => ({}), date = DATE) =>
  own(
    'properties.reported',
    {
      properties: Array.from({ length: 20 }, (_, index) => ({
        name: `Building ${index}`,
        location: 'Tokyo',
        use: 'office',
        acquisitionPrice: 9 * BN,
        appraisalValue: 10 * BN,
        builtYear: 2020,
        sharedTitle: false,
        pml: 0.03,
        occupancy: 0.99,
        mainTenant: `Tenant ${index}`,
        ...change(index),
      })),
    },
    date,
  );
const debt = (total = 80, change: (index: number) => Fields = () => ({})) =>
  own('debt.reported', {
    borrowings: Array.from({ length: 10 }, (_, index) => ({
      lender: `Lender ${index}`,
      balance: (total / 10) * BN,
      maturityDate: `${2027 + index}-06-30`,
      rate: 0.01,
      fixedRate: true,
      secured: false,
      ...change(index),
    })),
  });
const financials = (change: Fields = {}, date = DATE) =>
  own(
    'financials.reported',
    {
      months: 6,
      rentalRevenue: 7 * BN,
      noi: 5 * BN,
      depreciation: BN,
      managementFees: 0.5 * BN,
      interestExpense: 0.4 * BN,
      cash: 0,
      tenantDeposits: 0,
      ...change,
    },
    date,
  );
const graded = (grades: Record<string, string | null>, date = DATE) =>
  own(
    'reit.graded',
    {
      grades: Object.fromEntries(
        Object.entries(grades).map(([id, grade]) => [id, grade && { grade, reason: 'Seen' }]),
      ),
    },
    date,
  );
const outlook = (data: Fields, date = DATE) =>
  own('reit.outlook-revised', { reason: 'Expected', ...data }, date);
const JUDGED = graded({
  'external-growth': 'very-high',
  'internal-growth': 'very-high',
  'sponsor-conflicts': 'very-high',
  'equity-access': 'very-high',
});

function parsed(input: unknown): DomainEvent {
  const result = parseEvent(input);
  if ('problems' in result) throw new Error(JSON.stringify(result.problems));
  return result.event;
}
const only = (...inputs: unknown[]): Assessment =>
  assessmentSchema.parse(assessEvents(inputs.map(parsed), '2027-12-31').assessments[0]);
/** A later report of the same date corrects the standard one. */
const reit = (...changes: object[]) =>
  only(properties(), debt(), financials(), JUDGED, ...changes.map((change) => ({ ...change, revision: 1 })));

const rows = ({ explanation }: Assessment, id: string) =>
  explanation.sections.find((s) => s.id === id)?.rows ?? [];
const gradeOf = (result: Assessment, id: string) =>
  rows(result, 'scorecard').find((row) => row.id === id)?.grade;
const alerts = ({ warnings }: Assessment) =>
  warnings.flatMap(({ code, concern }) => (concern ? [`${concern} ${code}`] : []));
const room = ({ headroom }: Assessment, metric: string) => headroom.find((item) => item.metric === metric);
const notch = ({ outcome }: Assessment) => LETTER_SYMBOLS.findIndex((symbol) => symbol === outcome);

describe('operating stability', () => {
  it('gives the corner of the matrix, and no alert, to a REIT that is very high throughout', () => {
    const result = reit();
    expect(result).toMatchObject({
      status: 'scored',
      asOf: DATE,
      outcome: 'AA',
      metrics: { operatingScore: 1, financialScore: 1 },
    });
    expect(alerts(result)).toEqual([]);
    expect(result.assumedParameters).toEqual(
      expect.arrayContaining(['ratingMatrix', 'ltvBands', 'rentStress']),
    );
    expect(result.assumedParameters).not.toContain('veryHighLtv');
  });

  it('holds concentration against a region, but not against greater Tokyo or regional retail', () => {
    expect(reit().metrics).toMatchObject({ greaterTokyoShare: 1, largestRegionShare: 0 });
    expect(gradeOf(reit(properties(() => ({ location: '大阪府大阪市' }))), 'regional-concentration')).toBe(
      'very low',
    );
    const malls = reit(properties(() => ({ location: 'Sendai', use: 'retail' })));
    expect(malls.metrics).toMatchObject({ largestRegionShare: 0, majorMarketShare: null });
  });

  it('gives nothing for a mix of uses', () => {
    const offices = reit(properties(() => ({ occupancy: 0.91 })));
    const mixed = reit(
      properties((index) => ({ occupancy: 0.91, use: index % 2 ? 'office' : 'residential' })),
    );
    expect(mixed.metrics.largestUseShare).toBe(0.5);
    expect([offices.metrics.operatingScore, mixed.metrics.operatingScore]).toEqual([1.2, 1.2]);
  });

  it('weights by the assessed value, else the appraisal, and joins rows of one name', () => {
    const { metrics } = reit(
      properties((index) =>
        index < 2 ? { name: 'Tower', assessedValue: 30 * BN, occupancy: 0.8, sharedTitle: true } : {},
      ),
    );
    expect(metrics).toMatchObject({
      propertyCount: 19,
      assessedValue: 240 * BN,
      largestPropertyShare: 0.25,
      sharedTitleShare: 0.25,
    });
    expect(metrics.occupancy).toBeCloseTo(0.25 * 0.8 + 0.75 * 0.99, 10);
    expect(metrics.top5PropertyShare).toBeCloseTo(100 / 240, 10);
    expect(metrics.valueGap).toBeCloseTo(240 / 180 - 1, 10);
  });

  it('takes half the age at renovation off a building', () => {
    const result = reit(properties(() => ({ builtYear: 1990, renovatedYear: 2020 })));
    expect(result.metrics.averageAgeYears).toBeCloseTo(2026.25 - 1990.5 - 15, 10);
  });

  it('counts a forward commitment as development and as next year’s debt, not as an asset', () => {
    const result = reit(properties((index) => (index === 0 ? { status: 'contracted' } : {})));
    expect(result.metrics).toMatchObject({ assessedValue: 190 * BN, developmentShare: 0.05 });
    expect(rows(result, 'ltv-projection')[1]?.ltv).toBeCloseTo(89 / 199, 10);
  });

  it('adds up a tenant’s spellings, and takes a grade when a key tenant falls below investment grade', () => {
    const leases = properties((index) => (index < 3 ? { mainTenant: index ? 'Kumo Inc.' : 'KUMO INC' } : {}));
    expect(reit(leases).exposures[0]).toMatchObject({ role: 'tenant', share: 0.15, amount: 30 * BN });
    expect(gradeOf(reit(leases, rated('Kumo', 'BBB-')), 'tenant-concentration')).toBe('high');
    expect(gradeOf(reit(leases, rated('Kumo', 'BB+')), 'tenant-concentration')).toBe('moderate');
  });

  it('prefers the portfolio PML to the average of the properties', () => {
    expect(reit(own('reit.described', { portfolioPml: 0.02 })).metrics.pml).toBe(0.02);
  });
});

describe('financial stability', () => {
  it('counts deposits that reserved cash does not cover as debt', () => {
    const { metrics } = reit(financials({ cash: 9 * BN, reservedCash: 4 * BN, tenantDeposits: 10 * BN }));
    expect(metrics.substantiveLtv).toBeCloseTo((80 + 10 - 4) / (200 + 9 - 4), 12);
    expect(metrics.interestCover).toBeCloseTo((10 - 1) / 0.8, 12);
    expect(metrics.noiYield).toBeCloseTo(10 / 180, 12);
    expect(metrics.ncfYield).toBeCloseTo((10 - 2) / 180, 12);
  });

  it.each([
    [60, 'very high'],
    [70, 'very high'],
    [90, 'very high'],
    [90.01, 'high'],
    [100, 'high'],
    [120, 'moderate'],
    [141, 'very low'],
  ])('grades debt of %d against 200 as %s', (total, grade) =>
    expect(gradeOf(reit(debt(total)), 'ltv')).toBe(grade),
  );

  it('does not let good funding terms make up for leverage', () => {
    // LTV 75% scores 5, so financial stability is 4.5: half way from BBB to BB, which rounds to BB+.
    expect(reit(debt(150))).toMatchObject({ outcome: 'BB+', metrics: { financialScore: 4.5 } });
    expect(reit(debt(201)).outcome).toBe('CCC+');
  });

  it('measures term, fixed share, lenders and maturities', () => {
    const change = (index: number) =>
      [
        { lender: 'Ume Bank Ltd', maturityDate: '2027-03-31', fixedRate: false },
        { lender: 'UME BANK', maturityDate: '2027-04-01' },
      ][index] ?? (index > 6 ? { lender: 'Bonds', kind: 'bond' } : {});
    const { metrics } = reit(debt(80, change), financials({ cash: BN, undrawnCommitments: 3 * BN }));
    expect(metrics).toMatchObject({
      longTermShare: 0.9,
      fixedRateShare: 0.9,
      largestLenderShare: 0.2,
      peakMaturityShare: 0.2,
      liquidityCover: 0.5,
    });
  });

  it('finds the collateral margin only where pledges are marked', () => {
    const secured = debt(80, () => ({ secured: true }));
    expect(reit(secured).metrics.collateralMargin).toBeNull();
    expect(
      reit(
        secured,
        properties((index) => ({ pledged: index < 15 })),
      ).metrics.collateralMargin,
    ).toBe(0.25);
  });

  it('scores a REIT with no debt', () => {
    const result = reit(own('debt.reported', { borrowings: [] }), financials({ interestExpense: 0 }));
    expect(result).toMatchObject({
      outcome: 'AA',
      metrics: { substantiveLtv: 0, interestCover: null, financialScore: 1 },
    });
  });
});

describe('projection and stress', () => {
  const ltvs = (result: Assessment) => rows(result, 'ltv-projection').map(({ ltv }) => ltv);
  const near = (values: number[]) => values.map((value) => expect.closeTo(value, 10));

  it('retains only depreciation less capex when all earnings are paid out', () => {
    expect(ltvs(reit(financials({ capex: 0.5 * BN })))).toEqual(
      near([80, 79, 78, 77].map((owed) => owed / 200)),
    );
  });

  it('follows the plan, and drops its equity where discipline is not strong', () => {
    const plan = outlook({
      plan: [
        { date: '2026-01-31', equity: 50 * BN },
        { date: '2027-09-30', acquisitions: 50 * BN, equity: 20 * BN },
      ],
    });
    expect(ltvs(reit(plan))).toEqual(near([0.4, 0.4, 110 / 250, 110 / 250]));
    const lax = reit(
      plan,
      own('reit.graded', { financialDiscipline: { strong: false, reason: 'Buys back units' } }),
    );
    expect(lax.metrics.projectedLtv).toBeCloseTo((0.4 + 130 / 250) / 2 + 0.05, 10);
  });

  it('stresses rents, rates and values', () => {
    const [, rent, rates, values, combined] = rows(reit(), 'stress-tests');
    // Rents of 14 fall by 1.4, all of it out of an NOI of 10. Two loans of 8 mature within three years.
    expect([rent?.ltv, rent?.interestCover]).toEqual(near([80 / 172, 7.6 / 0.8]));
    expect([rates?.ltv, rates?.interestCover]).toEqual(near([0.4, 9 / (0.8 + 16 * 0.015)]));
    expect([values?.ltv, combined?.ltv, combined?.interestCover]).toEqual(
      near([0.5, 80 / (172 * 0.8), 7.6 / 1.04]),
    );
  });

  it('gives an outlook for rents the result of the same stress, and leaves the reported figures', () => {
    const cut = reit(outlook({ rentChange: -0.1 }));
    expect(cut.outcome).toBe(rows(reit(), 'stress-tests')[1]?.outcome);
    expect([cut.metrics.substantiveLtv, cut.metrics.reportedLtv]).toEqual(near([80 / 172, 0.4]));
  });

  it('says when newer financials may already hold the outlook’s change', () => {
    expect(alerts(reit(outlook({ rentChange: -0.02 }, '2026-01-15')))).toEqual([
      'data-quality outlook-overtaken',
    ]);
  });

  it('never rates better for lower rents or values, higher rates or more debt', () => {
    const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const state = fc.record({
      total: between(1, 190),
      rentChange: between(-0.5, 0.1),
      valueChange: between(-0.5, 0.1),
      interestRateChange: between(0, 0.05),
    });
    const worse = fc.constantFrom(
      ['total', 40],
      ['rentChange', -0.5],
      ['valueChange', -0.4],
      ['interestRateChange', 0.05],
    );
    const plan = fc.constantFrom(
      [],
      [{ date: '2027-01-31', acquisitions: 60 * BN }],
      [{ date: '2027-01-31', disposals: 500 * BN }],
    );
    fc.assert(
      fc.property(state, worse, between(0, 1), plan, (before, [key, step], part, steps) => {
        const rate = ({ total, ...changes }: typeof before) =>
          notch(reit(debt(total), outlook({ ...changes, plan: steps })));
        expect(rate({ ...before, [key]: before[key] + step * part })).toBeGreaterThanOrEqual(rate(before));
      }),
      { seed: 3, numRuns: 150 },
    );
  });
});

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
