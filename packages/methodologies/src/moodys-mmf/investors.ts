import { compareText, type HoldingsReport } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { totalsBy } from '../funds/claims.ts';

export interface Investor {
  readonly name: string;
  readonly amount: number;
  readonly affiliated: boolean;
}

const largestFirst = (a: Investor, b: Investor): number => b.amount - a.amount || compareText(a.name, b.name);

/** Largest first, a channel counting as one. */
export function listedInvestors({ investors = [] }: HoldingsReport): Investor[] {
  const acting = totalsBy(
    investors.filter(({ amount }) => amount > 0),
    (investor) => (investor.channel && !investor.independent ? investor.channel : investor),
    ({ amount }) => amount,
  );
  return Array.from(acting, ([who, { value: amount }]) =>
    typeof who === 'string'
      ? { name: who, amount, affiliated: false }
      : { name: who.name ?? 'Unnamed investor', amount, affiliated: who.affiliated === true },
  ).sort(largestFirst);
}

/** A list that comes this close to the fund's assets leaves nobody out. */
const WHOLE_FUND = 0.99;

/**
 * The three largest investors, or undefined where the report does not bound them. Anyone unlisted may hold up to the
 * report's threshold. With no threshold, a list is taken for the largest once it has three, or covers the fund.
 */
export function largestInvestors(report: HoldingsReport, aum: number): Investor[] | undefined {
  const { investors, investorThreshold: threshold } = report;
  const listed = listedInvestors(report);
  const total = sumOf(listed, ({ amount }) => amount);
  if (!investors || !threshold) {
    const entries = investors?.filter(({ amount }) => amount > 0).length ?? 0;
    return entries >= 3 || total >= aum * WHOLE_FUND ? listed.slice(0, 3) : undefined;
  }
  const unlisted = [0, 1, 2].map((nth) => ({
    name: 'Unlisted investor, at the reporting threshold',
    amount: Math.min(threshold, aum - total - nth * threshold),
    affiliated: false,
  }));
  return [...listed, ...unlisted.filter(({ amount }) => amount > 0)].sort(largestFirst).slice(0, 3);
}
