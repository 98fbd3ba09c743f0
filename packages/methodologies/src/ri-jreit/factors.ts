import type { FinancialFactor, OperatingFactor, ReitFactor } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import type { Unit } from '../core/assessment.ts';
import { listOf } from '../core/format.ts';
import { collateralMarginOf } from './funding.ts';
import type { Liquidity } from './liquidity.ts';
import type { Parameters } from './parameters.ts';
import type { Tenancy } from './parties.ts';
import type { Portfolio } from './portfolio.ts';
import {
  lowestCover,
  project,
  withShock,
  type Position,
  type ProjectedYear,
  type Scenario,
} from './projection.ts';

export interface Measure {
  /** Its name among the assessment's metrics. */
  readonly metric: string;
  readonly unit: Unit;
  /** Null when the data is missing; infinite when there is nothing to measure against, as with no debt. */
  readonly value: number | null;
  /** The worst value of each grade, from very high down. */
  readonly bands: readonly number[];
  /** Why the grade is one worse than the band's. */
  readonly penalty?: string;
}

/** A factor with no measure is a matter of judgement alone. */
export interface Factor {
  readonly label: string;
  readonly measure?: Measure;
}

export type Factors<Id extends ReitFactor> = Readonly<Record<Id, Factor>>;

const measuredIn =
  <Metric extends string>(metrics: Readonly<Record<Metric, number | null>>) =>
  (
    label: string,
    metric: Metric,
    bands: readonly number[],
    unit: Unit = 'share',
    penalty?: string,
  ): Factor => ({
    label,
    measure: { metric, unit, value: metrics[metric], bands, penalty },
  });

export function operatingMetrics(portfolio: Portfolio, tenancy: Tenancy, portfolioPml?: number | null) {
  const { metrics } = portfolio;
  return { ...metrics, pml: portfolioPml ?? metrics.pml, largestTenantShare: tenancy.largestShare };
}

export type OperatingMetrics = ReturnType<typeof operatingMetrics>;

/** Section 2. A mix of uses earns nothing by itself, so it is no factor. */
// prettier-ignore
export function operatingFactors(metrics: OperatingMetrics, tenancy: Tenancy, p: Parameters): Factors<OperatingFactor> {
  const measured = measuredIn(metrics);
  const weak = tenancy.weakKeyTenants.map(({ exposure }) => `${exposure.name} (${exposure.rating})`);
  const weakTenant = weak.length > 0 ? `Key tenant below investment grade: ${listOf(weak)}` : undefined;
  return {
    region: measured('Share in major markets or in retail', 'majorMarketShare', p.regionBands),
    use: measured('Share in liquid uses', 'liquidUseShare', p.useBands),
    size: measured('Share in large properties', 'largePropertyShare', p.sizeBands),
    age: measured('Average age in years', 'averageAgeYears', p.ageBands, 'number'),
    title: measured('Share under shared title', 'sharedTitleShare', p.titleBands),
    earthquake: measured('Earthquake PML', 'pml', p.earthquakeBands),
    occupancy: measured('Occupancy', 'occupancy', p.occupancyBands),
    'property-concentration': measured('Five largest properties', 'top5PropertyShare', p.propertyConcentrationBands),
    'tenant-concentration': measured('Largest tenant', 'largestTenantShare', p.tenantConcentrationBands, 'share', weakTenant),
    'regional-concentration': measured('Largest region outside Tokyo', 'largestRegionShare', p.regionalConcentrationBands),
    development: measured('Development share', 'developmentShare', p.developmentBands),
    'acquisition-prices': measured('Value over acquisition price', 'valueGap', p.acquisitionPriceBands),
    'external-growth': { label: 'External growth policy' },
    'internal-growth': { label: 'Internal growth policy' },
    'sponsor-conflicts': { label: 'Measures against sponsor conflicts' },
  };
}

/** The stresses of section 3, and all three together. */
export function stressesOf({ rentStress, interestRateStress, valueStress }: Parameters) {
  const rent = { rentChange: -rentStress };
  const rates = { interestRateChange: interestRateStress };
  const values = { valueChange: -valueStress };
  return { rent, rates, values, combined: { ...rent, ...rates, ...values } };
}

export function financialMetrics(
  position: Position,
  scenario: Scenario,
  years: readonly [ProjectedYear, ...ProjectedYear[]],
  { year, quarter }: Liquidity,
  parameters: Parameters,
) {
  const { portfolio, funding, financials } = position;
  const [now] = years;
  const { debt, debtDueInAYear } = funding.metrics;
  const averageLtv = sumOf(years, ({ ltv }) => ltv) / years.length;
  const stressed = project(position, withShock(scenario, stressesOf(parameters).combined), parameters);
  return {
    ...funding.metrics,
    substantiveLtv: now.ltv,
    projectedLtv: averageLtv + (position.disciplined ? 0 : parameters.weakDisciplineAddOn),
    bookLtv: financials.totalAssets ? debt / financials.totalAssets : null,
    noiYield: now.noi / portfolio.metrics.acquisitionPrice,
    ncfYield: now.ncf / portfolio.metrics.acquisitionPrice,
    interestCover: now.interestCover,
    projectedInterestCover: lowestCover(years),
    stressedInterestCover: lowestCover(stressed),
    distributableEarnings: now.earnings,
    collateralMargin: debt > 0 ? collateralMarginOf(portfolio, funding) : 1,
    // Like the other factors it is graded on the schedule's date. Time since then reaches the cap alone.
    liquidityCover: debtDueInAYear > 0 ? Math.max(year.sources, 0) / debtDueInAYear : Infinity,
    liquidityShortfall: year.share,
    nearLiquidityShortfall: quarter.share,
  };
}

export type FinancialMetrics = ReturnType<typeof financialMetrics>;

/** With no debt there is nothing to refinance or reprice. */
const DEBT_FREE = {
  averageYearsToMaturity: Infinity,
  fixedRateShare: Infinity,
  largestLenderShare: -Infinity,
  peakMaturityShare: -Infinity,
};

/** Section 3. */
// prettier-ignore
export function financialFactors(metrics: FinancialMetrics, p: Parameters): Factors<FinancialFactor> {
  const measured = measuredIn(metrics.debt > 0 ? metrics : { ...metrics, ...DEBT_FREE });
  const ltvBands = [p.veryHighLtv, ...p.ltvBands.map((edge) => Math.max(edge, p.veryHighLtv))];
  return {
    ltv: measured('Average projected LTV', 'projectedLtv', ltvBands),
    'equity-access': { label: 'Readiness to raise equity' },
    'cash-flow': measured('NCF yield', 'ncfYield', p.cashFlowBands),
    'interest-cover': measured('Lowest projected interest cover', 'projectedInterestCover', p.interestCoverBands, 'ratio'),
    'stressed-cover': measured('Stressed interest cover', 'stressedInterestCover', p.stressedCoverBands, 'ratio'),
    'debt-term': measured('Average years to maturity', 'averageYearsToMaturity', p.debtTermBands, 'number'),
    'fixed-rate': measured('Fixed-rate share', 'fixedRateShare', p.fixedRateBands),
    'collateral-margin': measured('Unpledged share of properties', 'collateralMargin', p.collateralMarginBands),
    'lender-concentration': measured('Largest lender', 'largestLenderShare', p.lenderConcentrationBands),
    'maturity-concentration': measured('Most debt due in twelve months', 'peakMaturityShare', p.maturityConcentrationBands),
    liquidity: measured('Liquidity over debt due in a year', 'liquidityCover', p.liquidityBands, 'ratio'),
  };
}
