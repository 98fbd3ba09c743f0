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
 * The three largest investors that the fund discloses, or undefined where its list proves nothing. Anyone unlisted may
 * hold up to the report's threshold, so the three are never taken as less than that. With no threshold, a list counts
 * once it has three entries or covers the fund.
 */
export function largestInvestors(report: HoldingsReport, aum: number): Investor[] | undefined {
  const { investors, investorThreshold: threshold } = report;
  const largest = listedInvestors(report).slice(0, 3);
  const total = sumOf(largest, ({ amount }) => amount);
  if (!investors || !threshold) {
    const entries = investors?.filter(({ amount }) => amount > 0).length ?? 0;
    return entries >= 3 || total >= aum * WHOLE_FUND ? largest : undefined;
  }
  const unlisted = {
    name: 'Unlisted investor, at the reporting threshold',
    amount: threshold,
    affiliated: false,
  };
  return total >= 3 * threshold ? largest : [unlisted, unlisted, unlisted];
}
