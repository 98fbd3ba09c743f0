import { comesWithin, LIQUIDITY_HORIZONS, type IsoDate, type ReitFinancials } from '@notchwatch/events';
import { letterNotch, letterSymbol, LOWEST_INVESTMENT_GRADE, type Notch } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import { columns, type Headroom, type Section, type Warning } from '../core/assessment.ts';
import { formatCell, listOf, percent } from '../core/format.ts';
import { drawable, lapseOf, type Lines } from './lines.ts';
import type { Parameters } from './parameters.ts';
import { annualised, type Position, type ProjectedYear } from './projection.ts';

type Horizon = keyof typeof LIQUIDITY_HORIZONS;

/** What the test reads that no scenario changes. */
export interface Resources {
  /** The latest report's date, or the latest day since on which a debt or a line came within a horizon. */
  readonly date: IsoDate;
  readonly lines: Lines;
  /** The debt that falls due within each horizon. */
  readonly due: Readonly<Record<Horizon, number>>;
  readonly drawable: Readonly<Record<Horizon, number>>;
}

const byHorizon = <Value>(valueOf: (months: number, horizon: Horizon) => Value): Record<Horizon, Value> => ({
  year: valueOf(LIQUIDITY_HORIZONS.year, 'year'),
  quarter: valueOf(LIQUIDITY_HORIZONS.quarter, 'quarter'),
});

/** Debt whose day has passed is still due, until a schedule shows it repaid. */
export function resourcesOf({ funding }: Pick<Position, 'funding'>, lines: Lines, date: IsoDate): Resources {
  const dueWithin = (months: number) =>
    sumOf(funding.borrowings, (loan) => (comesWithin(months, loan.maturityDate) <= date ? loan.balance : 0));
  return {
    date,
    lines,
    due: byHorizon(dueWithin),
    drawable: byHorizon((months) => drawable(lines, date, months)),
  };
}

/** Where the financials do not say how much cash is held against tenants' deposits, all of them are taken to be. */
const usableCashOf = ({ cash, tenantDeposits, reservedCash = tenantDeposits }: ReitFinancials): number =>
  Math.max(cash - Math.min(reservedCash, tenantDeposits), 0);

/**
 * Section 3, refinance risk. A REIT repays by refinancing, so cover below 1 is usual. What counts is how much must be
 * raised, against the assets that it can be raised on.
 */
export function testLiquidity(
  position: Position,
  resources: Resources,
  now: ProjectedYear,
  parameters: Parameters,
) {
  // A distribution above earnings can be stopped, and one of earnings cannot.
  const paidOut = Math.min(now.distributions, Math.max(now.earnings, 0));
  const retainedInYear = now.ncf - annualised(position).fees - now.interest - paidOut;
  const cash = usableCashOf(position.financials);
  return byHorizon((months, horizon) => {
    const [due, lines, retained] = [
      resources.due[horizon],
      resources.drawable[horizon],
      (retainedInYear * months) / 12,
    ];
    const sources = cash + lines + retained;
    const shortfall = Math.max(due - sources, 0);
    const share = settle(shortfall / now.assets);
    const steps = parameters.liquidityCaps[horizon];
    const passed = steps.findLast(({ above }) => share > above);
    return {
      horizon,
      months,
      due,
      cash,
      lines,
      retained,
      sources,
      shortfall,
      share,
      cap: passed && letterNotch(passed.cap),
      next: steps.find(({ above }) => share <= above),
      band: passed?.above ?? 0,
    };
  });
}

export type Liquidity = ReturnType<typeof testLiquidity>;

export function liquidityCap({ year, quarter }: Liquidity): Notch | undefined {
  return Math.max(year.cap ?? 0, quarter.cap ?? 0) || undefined;
}

const yen = (amount: number): string => `¥${formatCell(amount, 'amount')}`;

export function isShort(liquidity: Liquidity, { funding }: Position, parameters: Parameters): boolean {
  const { debt } = funding.metrics;
  return (
    liquidityCap(liquidity) !== undefined ||
    (debt > 0 && settle(liquidity.year.shortfall / debt) > parameters.liquidityAlert)
  );
}

export function shortfallWarning(
  liquidity: Liquidity,
  { date, lines }: Resources,
  { funding, date: reported }: Position,
): Warning {
  const { year, quarter } = liquidity;
  const cap = liquidityCap(liquidity);
  const lapsed = lines.listed.flatMap((line) => {
    const lapse = line.undrawn > 0 && lapseOf(line, date, year.months);
    return lapse ? [`${line.lender} (${lapse})`] : [];
  });
  const passed = sumOf(funding.borrowings, ({ maturityDate, balance }) =>
    maturityDate < date ? balance : 0,
  );
  const sentences = [
    `Liquidity is short: debt of ${yen(year.due)} falls due within twelve months of ${date}, against ${yen(year.sources)} of cash, committed lines and retained cash flow.`,
    quarter.shortfall > 0 && `Within three months the shortfall is ${yen(quarter.shortfall)}.`,
    passed > 0 &&
      `That includes ${yen(passed)} that has matured, and that no report up to ${reported} shows as repaid.`,
    lapsed.length > 0 && `Lines not counted: ${listOf(lapsed)}.`,
    cap &&
      `The year's shortfall is ${percent(year.share)} of assets, and the rating is capped at ${letterSymbol(cap)}.`,
  ];
  return {
    code: 'liquidity-shortfall',
    message: sentences.filter(Boolean).join(' '),
    concern: 'performance',
    extent: year.share + quarter.share,
    monitor: cap && cap > LOWEST_INVESTMENT_GRADE ? 'negative' : undefined,
  };
}

export const unlistedLinesWarning = ({ unlisted }: Lines): Warning => ({
  code: 'lines-not-listed',
  message: `The liquidity test leans on undrawnCommitments of ${yen(unlisted)}, whose lenders and expiry dates are not known. List the lines in the debt schedule.`,
  concern: 'data-quality',
});

export function liquidityHeadroom(liquidity: Liquidity, notch: Notch): Headroom[] {
  return Object.values(liquidity).map(({ horizon, months, share, next, band }) => ({
    metric: horizon === 'year' ? 'liquidityShortfall' : 'nearLiquidityShortfall',
    label: `Shortfall in liquidity over ${months} months`,
    unit: 'share',
    value: share,
    threshold: next?.above ?? null,
    distance: next ? next.above - share : null,
    margin: next ? (next.above - share) / (next.above - band || 1) : null,
    outcomeIfCrossed: next ? letterSymbol(Math.max(letterNotch(next.cap), notch)) : null,
  }));
}

export function liquiditySection(liquidity: Liquidity, { date }: Resources): Section {
  return {
    id: 'liquidity',
    title: 'Liquidity',
    reference: 'Section 3',
    note: `From ${date}. R&I names the risk of refinancing; the test, its horizons and its caps are assumed.`,
    columns: columns(
      ['months', 'Months', 'number'],
      ['due', 'Debt due', 'amount'],
      ['cash', 'Cash', 'amount'],
      ['lines', 'Committed lines', 'amount'],
      ['retained', 'Retained cash flow', 'amount'],
      ['shortfall', 'Shortfall', 'amount'],
      ['share', 'Of assets', 'share'],
      ['cap', 'Cap'],
    ),
    rows: Object.values(liquidity).map(({ months, due, cash, lines, retained, shortfall, share, cap }) => ({
      months,
      due,
      cash,
      lines,
      retained,
      shortfall,
      share,
      cap: cap ? letterSymbol(cap) : null,
    })),
  };
}
