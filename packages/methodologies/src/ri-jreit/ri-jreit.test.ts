import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Assessment } from '../core/assessment.ts';
import {
  alerts,
  BN,
  DATE,
  debt,
  financials,
  gradeOf,
  notch,
  outlook,
  own,
  properties,
  rated,
  reit,
  rows,
} from './fixtures.ts';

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
    expect(malls.metrics).toMatchObject({ largestRegionShare: 0, majorMarketShare: 1 });
    const inTokyo = reit(properties(() => ({ use: 'retail' })));
    expect(malls.metrics.operatingScore).toBe(inTokyo.metrics.operatingScore);
    // Two offices in Sendai stay a tenth of the portfolio, wherever the shops are.
    const mixed = reit(
      properties((index) => (index < 10 ? { location: 'Sendai', use: index < 2 ? 'office' : 'retail' } : {})),
    );
    expect(mixed.metrics).toMatchObject({ majorMarketShare: 0.9, largestRegionShare: 0.1 });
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
