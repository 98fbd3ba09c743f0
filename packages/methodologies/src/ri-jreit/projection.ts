import { addMonths, type IsoDate, type ReitFinancials, type ReitOutlook } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import type { Funding } from './funding.ts';
import type { Parameters } from './parameters.ts';
import type { Portfolio } from './portfolio.ts';

/** Changes from the reported figures, as fractions. The outlook and each stress are scenarios. */
export type Scenario = Required<
  Pick<ReitOutlook, 'rentChange' | 'rentGrowth' | 'valueChange' | 'interestRateChange'>
>;

export const AS_REPORTED: Scenario = { rentChange: 0, rentGrowth: 0, valueChange: 0, interestRateChange: 0 };

export function withShock(base: Scenario, shock: Partial<Scenario>): Scenario {
  const { rentChange = 0, valueChange = 0, interestRateChange = 0 } = shock;
  return {
    rentGrowth: base.rentGrowth,
    rentChange: (1 + base.rentChange) * (1 + rentChange) - 1,
    valueChange: (1 + base.valueChange) * (1 + valueChange) - 1,
    interestRateChange: base.interestRateChange + interestRateChange,
  };
}

export interface Position {
  readonly date: IsoDate;
  readonly portfolio: Portfolio;
  readonly funding: Funding;
  readonly financials: ReitFinancials;
  readonly plan: NonNullable<ReitOutlook['plan']>;
  readonly payoutRatio: number;
  /** False once the analyst has judged that management's intent to keep leverage down is not strong. */
  readonly disciplined: boolean;
}

export interface ProjectedYear {
  /** 0 is the latest period, annualised. */
  readonly year: number;
  readonly date: IsoDate;
  readonly noi: number;
  readonly ncf: number;
  readonly interest: number;
  readonly earnings: number;
  readonly distributions: number;
  readonly debt: number;
  readonly assets: number;
  readonly ltv: number;
  /** Infinite when no interest is paid. */
  readonly interestCover: number;
}

/** However far income falls, land keeps some value; this also keeps the LTV finite. */
const LEAST_VALUE = 0.01;

/** The latest period at a yearly rate. Interest is the larger of what was paid and what the schedule implies. */
export function annualised({ financials, funding }: Pick<Position, 'financials' | 'funding'>) {
  const yearly = (amount: number) => (amount * 12) / financials.months;
  const { debt, averageRate } = funding.metrics;
  return {
    rent: yearly(financials.rentalRevenue),
    noi: yearly(financials.noi),
    depreciation: yearly(financials.depreciation),
    capex: yearly(financials.capex ?? financials.depreciation),
    fees: yearly(financials.managementFees),
    interest: debt > 0 ? Math.max(yearly(financials.interestExpense), debt * (averageRate ?? 0)) : 0,
  };
}

export const freeCashOf = ({ cash, reservedCash = 0, tenantDeposits }: ReitFinancials): number =>
  cash - Math.min(reservedCash, tenantDeposits);

/** Purchases less sales, and new equity, in a projected year. Forward commitments complete in the first. */
function transactionsIn(year: number, { date, plan, portfolio, disciplined }: Position) {
  if (year === 0) return { purchases: 0, equity: 0 };
  const [from, to] = [addMonths(date, 12 * (year - 1)), addMonths(date, 12 * year)];
  const steps = plan.filter((step) => step.date > from && step.date <= to);
  const committed = year === 1 ? portfolio.metrics.forwardCommitments : 0;
  return {
    purchases: committed + sumOf(steps, ({ acquisitions = 0, disposals = 0 }) => acquisitions - disposals),
    equity: disciplined ? sumOf(steps, ({ equity = 0 }) => equity) : 0,
  };
}

/**
 * Section 3: projected statements. Property expenses do not fall with rents, values follow NOI, transactions
 * are at the start of their year and on the portfolio's own yield, and whatever cash is left repays debt.
 * Substantive LTV = (debt + deposits not covered by reserved cash) ÷ (assessed values + free cash).
 */
export function project(
  position: Position,
  scenario: Scenario,
  parameters: Parameters,
): [ProjectedYear, ...ProjectedYear[]] {
  const { financials, funding, portfolio } = position;
  const base = annualised(position);
  const { assessedValue } = portfolio.metrics;
  const openingDebt = funding.metrics.debt;
  const uncoveredDeposits = Math.max(0, financials.tenantDeposits - (financials.reservedCash ?? 0));
  // The schedule's rate comes first: the period's interest may be on debt that has since been repaid.
  const debtRate = () =>
    funding.metrics.averageRate ??
    (openingDebt > 0 ? base.interest / openingDebt : parameters.firstBorrowingRate);
  // The portfolio as a multiple of today's, and borrowing since today less repayment.
  let [scale, borrowed] = [1, 0];

  const yearOf = (year: number): ProjectedYear => {
    const rentMove = base.rent * ((1 + scenario.rentChange) * (1 + scenario.rentGrowth) ** year - 1);
    // Values fall with NOI, but rise only with rents: otherwise the thinnest income would gain most.
    const against = rentMove > 0 ? base.rent : Math.max(base.noi, LEAST_VALUE * base.rent);
    const incomeMove = rentMove !== 0 ? (parameters.valuePassThrough * rentMove) / against : 0;
    const valueIndex = Math.max(LEAST_VALUE, (1 + incomeMove) * (1 + scenario.valueChange));

    const { purchases, equity } = transactionsIn(year, position);
    // No more can be sold than is held. Purchases are at today's prices; sales fetch what the scenario leaves.
    const bought = Math.max(purchases, (LEAST_VALUE - scale) * assessedValue);
    scale += bought / assessedValue;
    borrowed += bought * (bought < 0 ? valueIndex : 1) - equity;

    const repricing = (funding.repriced[year] ?? 0) * scenario.interestRateChange;
    const interest =
      openingDebt + borrowed > 0
        ? Math.max(0, base.interest + repricing + borrowed * (debtRate() + scenario.interestRateChange))
        : 0;
    const noi = (base.noi + rentMove) * scale;
    const [ncf, fees] = [noi - base.capex * scale, base.fees * scale];
    const earnings = noi - base.depreciation * scale - fees - interest;
    const distributions = Math.max(0, earnings) * position.payoutRatio;
    if (year > 0) borrowed -= ncf - fees - interest - distributions;

    const debt = Math.max(0, openingDebt + borrowed);
    const assets =
      assessedValue * valueIndex * scale + freeCashOf(financials) + Math.max(0, -(openingDebt + borrowed));
    return {
      year,
      date: addMonths(position.date, 12 * year),
      noi,
      ncf,
      interest,
      earnings,
      distributions,
      debt,
      assets,
      ltv: (debt + uncoveredDeposits * scale) / assets,
      interestCover: interest > 0 ? (noi - fees) / interest : Infinity,
    };
  };
  return [yearOf(0), ...Array.from({ length: parameters.projectionYears }, (_, index) => yearOf(index + 1))];
}

export const peakLtv = (years: readonly ProjectedYear[]): number => Math.max(...years.map(({ ltv }) => ltv));

export const lowestCover = (years: readonly ProjectedYear[]): number =>
  Math.min(...years.map(({ interestCover }) => interestCover));
