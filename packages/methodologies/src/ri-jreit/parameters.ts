import {
  field,
  FINANCIAL_FACTORS,
  OPERATING_FACTORS,
  PROPERTY_USES,
  STABILITY_GRADES,
} from '@notchwatch/events';
import { LETTER_SYMBOLS, letterNotch } from '@notchwatch/ratings';
import { z } from 'zod';
import { CASH_FLOW_FALL } from '../core/cash-flow-fall.ts';
import { assumed, published, type ParameterValues } from '../core/parameters.ts';

const inOrder = (values: readonly number[], sign: number): boolean =>
  values.every((value, index) => index === 0 || sign * (value - (values[index - 1] ?? 0)) > 0);

const edges = z.array(z.number()).min(2).max(4);
const rising = edges.refine((values) => inOrder(values, 1), 'must rise');
const falling = edges.refine((values) => inOrder(values, -1), 'must fall');

/** The worst value of each grade, from very high down. Past the last lies the next grade. */
const ceilings = (values: number[], what: string) => assumed(rising, values, `Most for each grade: ${what}`);
const floors = (values: number[], what: string) => assumed(falling, values, `Least for each grade: ${what}`);

const weightsOf = <const Factor extends string>(factors: readonly [Factor, ...Factor[]]) =>
  z
    .record(z.enum(factors), z.number().min(0).max(1000))
    .refine((weights) => Object.values<number>(weights).some(Boolean), 'must not all be zero');

const symbol = z.enum(LETTER_SYMBOLS).exclude(['D']);
const matrix = z
  .array(z.array(symbol).length(STABILITY_GRADES.length))
  .length(STABILITY_GRADES.length)
  .refine(
    (rows) =>
      rows.every((row, down) =>
        row.every((cell, across) =>
          [row[across - 1], rows[down - 1]?.[across]].every(
            (stronger) => !stronger || letterNotch(stronger) <= letterNotch(cell),
          ),
        ),
      ),
    'must not give a better rating for a worse grade',
  );

const capSteps = z
  .array(z.strictObject({ above: field.share, cap: symbol }))
  .max(10)
  .refine(
    (steps) =>
      inOrder(
        steps.map(({ above }) => above),
        1,
      ) &&
      inOrder(
        steps.map(({ cap }) => letterNotch(cap)),
        1,
      ),
    'must give a worse cap for each larger shortfall',
  );

const fall = z.number().positive().max(0.9);

export const PARAMETERS = {
  veryHighLtv: published(field.share, 0.45, 'The top of the 35–45% substantive LTV of very high stability'),
  projectionYears: published(z.int().min(1).max(10), 3, 'Years of projected statements'),

  regionBands: floors(
    [0.85, 0.7, 0.5, 0.3],
    'share in the major metropolitan markets, or in retail anywhere',
  ),
  useBands: floors([0.8, 0.6, 0.3], 'share in uses with deep rental and sales markets'),
  sizeBands: floors([0.75, 0.5, 0.3, 0.1], 'share in properties that are large for their use'),
  ageBands: ceilings([12, 20, 28, 36], 'average age in years'),
  titleBands: ceilings([0.15, 0.3, 0.5, 0.7], 'share under sectional or common title'),
  earthquakeBands: ceilings([0.05, 0.1, 0.15, 0.2], 'portfolio PML'),
  occupancyBands: floors([0.97, 0.94, 0.9, 0.85], 'occupancy'),
  propertyConcentrationBands: ceilings([0.3, 0.45, 0.6, 0.8], 'share of the five largest properties'),
  tenantConcentrationBands: ceilings([0.1, 0.2, 0.35, 0.5], 'share of the largest tenant'),
  regionalConcentrationBands: ceilings([0.2, 0.35, 0.5, 0.7], 'largest region outside greater Tokyo'),
  developmentBands: ceilings([0.05, 0.1, 0.15, 0.25], 'share under development or forward commitment'),
  acquisitionPriceBands: floors([0.05, -0.05, -0.15, -0.25], 'value over acquisition price, less 1'),

  ltvBands: assumed(
    rising.refine((values) => values.length <= 3, 'must hold two or three values'),
    [0.5, 0.6, 0.7],
    'Most for each grade from high down: average projected substantive LTV',
  ),
  cashFlowBands: floors([0.04, 0.033, 0.026, 0.02], 'NCF over acquisition price'),
  interestCoverBands: floors([7, 5, 3, 1.5], 'interest cover'),
  stressedCoverBands: floors([3.5, 2.5, 1.75, 1.2], 'interest cover in the combined stress'),
  debtTermBands: floors([4, 3, 2, 1], 'average years to maturity'),
  fixedRateBands: floors([0.85, 0.7, 0.5, 0.3], 'share of debt at fixed rates'),
  collateralMarginBands: floors([0.9, 0.7, 0.4, 0.15], 'share of property value that is not pledged'),
  lenderConcentrationBands: ceilings([0.25, 0.35, 0.5, 0.7], 'share of debt owed to the largest lender'),
  maturityConcentrationBands: ceilings([0.2, 0.3, 0.4, 0.6], 'most debt due in any twelve months'),
  liquidityBands: floors([1, 0.5, 0.25, 0.1], 'cash, lines and retained cash flow over debt due in a year'),

  operatingWeights: assumed(
    weightsOf(OPERATING_FACTORS),
    {
      region: 12,
      use: 8,
      size: 6,
      age: 6,
      title: 3,
      earthquake: 5,
      occupancy: 10,
      'property-concentration': 9,
      'tenant-concentration': 8,
      'regional-concentration': 3,
      development: 3,
      'acquisition-prices': 3,
      'external-growth': 9,
      'internal-growth': 9,
      'sponsor-conflicts': 6,
    },
    'Weights within operating stability; property quality, the most important factor, has half',
  ),
  financialWeights: assumed(
    weightsOf(FINANCIAL_FACTORS),
    {
      ltv: 35,
      'equity-access': 5,
      'cash-flow': 7,
      'interest-cover': 13,
      'stressed-cover': 8,
      'debt-term': 7,
      'fixed-rate': 7,
      'collateral-margin': 5,
      'lender-concentration': 4,
      'maturity-concentration': 5,
      liquidity: 4,
    },
    'Weights within financial stability',
  ),
  leverageLead: assumed(
    z.number().min(0).max(4),
    0.5,
    'Grades by which financial stability may be better than the worse of LTV and interest cover',
  ),
  ratingMatrix: assumed(
    matrix,
    [
      ['AA', 'AA-', 'A', 'BBB', 'BB'],
      ['AA-', 'A+', 'A-', 'BBB-', 'BB-'],
      ['A+', 'A', 'BBB+', 'BB+', 'B+'],
      ['A-', 'BBB+', 'BBB-', 'BB', 'B'],
      ['BBB', 'BBB-', 'BB', 'B+', 'B-'],
    ],
    'Rating by operating stability (rows) and financial stability (columns), very high first',
  ),
  weakSponsorSteps: assumed(
    z.array(symbol).max(10),
    ['BBB-', 'BB-', 'B-'],
    'One notch comes off for each of these ratings that the lead sponsor is below',
  ),
  distressCap: assumed(symbol, 'CCC+', 'The best rating at an LTV above 100% or interest cover below 1'),
  liquidityCaps: assumed(
    z.strictObject({ year: capSteps, quarter: capSteps }),
    {
      year: [
        { above: 0.05, cap: 'A-' },
        { above: 0.1, cap: 'BBB-' },
        { above: 0.15, cap: 'BB' },
        { above: 0.25, cap: 'B+' },
      ],
      quarter: [
        { above: 0.05, cap: 'BB+' },
        { above: 0.1, cap: 'BB-' },
        { above: 0.15, cap: 'B' },
        { above: 0.25, cap: 'CCC+' },
      ],
    },
    'The best rating when debt due in twelve months, or in three, exceeds liquidity by more than this share of assets',
  ),
  liquidityAlert: assumed(
    field.share,
    0.25,
    'Shortfall in liquidity, as a share of all debt, that raises an alert even with no cap',
  ),
  failedLenderBelow: assumed(
    symbol,
    'B-',
    'A committed line does not count if its lender is rated below this',
  ),
  ungradedAs: assumed(
    z.enum(STABILITY_GRADES),
    'moderate',
    'The grade of a factor with no data and no grade',
  ),
  minimumCoverage: assumed(
    field.share.positive(),
    0.7,
    'Share of the portfolio, or of the debt, that must have a figure for it to be measured',
  ),

  liquidUses: assumed(
    z.array(z.enum(PROPERTY_USES)),
    ['office', 'residential', 'logistics'],
    'Uses with deep markets; the publication gives office and residential as examples',
  ),
  largePropertyValue: assumed(
    z.record(z.enum(PROPERTY_USES), field.amount),
    { office: 5e9, residential: 1e9, logistics: 5e9, retail: 5e9, hotel: 3e9, healthcare: 1e9, other: 3e9 },
    'Value in yen from which a property is large for its use',
  ),
  renovationCredit: assumed(field.share, 0.5, 'Share of its age at the time that a renovation takes off'),
  keyTenantShare: assumed(field.share, 0.1, 'Share from which a speculative-grade tenant costs one grade'),
  appraisalHaircut: assumed(
    z.number().min(0).max(0.9),
    0,
    'Cut from an appraisal that stands in for a valuation',
  ),
  payoutRatio: assumed(
    z.number().gt(0.9).max(2),
    1,
    'Share of earnings paid out, unless the profile states it',
  ),
  firstBorrowingRate: assumed(field.share, 0.015, 'Rate on the planned debt of a REIT that has none'),
  valuePassThrough: assumed(field.share, 1, 'Share of a change in NOI that passes into property values'),
  weakDisciplineAddOn: assumed(field.share, 0.05, 'Added to the graded LTV where discipline is not strong'),

  rentStress: assumed(fall, 0.1, 'Fall in rental revenue'),
  valueStress: assumed(fall, 0.2, 'Fall in property values'),
  interestRateStress: assumed(z.number().positive().max(0.2), 0.015, 'Rise in interest rates'),

  occupancyFallAlert: assumed(field.share, 0.03, 'Fall in occupancy between two lists that raises an alert'),
  noiFallAlert: assumed(field.share, 0.1, 'Fall in annualised NOI over a year that raises an alert'),
  cashFlowFall: CASH_FLOW_FALL,
  ungradedAlert: assumed(field.share, 0.3, 'Ungraded share of either stability that raises an alert'),
  staleReportMonths: assumed(z.int().min(1).max(60), 9, 'Months by which one report may lag another'),
};

export type Parameters = ParameterValues<typeof PARAMETERS>;
