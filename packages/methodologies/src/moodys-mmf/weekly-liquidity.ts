import { compareText } from '@notchwatch/events';
import type { Fund } from '../funds/fund.ts';
import { shareFromHoldings, statedWeeklyShare } from '../funds/weekly-liquidity.ts';
import type { Parameters } from './parameters.ts';

export interface WeeklyLiquidity {
  /** The most that any regime or document binding the fund requires; 0 if none does. */
  readonly required: number;
  readonly held: number;
  /** Whether `held` is our estimate from the holdings' dates, and not the report's own figure or flags. */
  readonly estimated: boolean;
}

export function requiredShare({ regime, profile, asOf }: Fund, parameters: Parameters): number {
  const minimums = [regime, ...(profile.linkedRegimes ?? [])].map((name) => {
    if (name === 'none') return 0;
    const steps = parameters.weeklyLiquidityMinimums[name].toSorted((a, b) => compareText(a.from, b.from));
    return steps.findLast(({ from }) => from <= asOf)?.share ?? 0;
  });
  return Math.max(profile.requiredWeeklyLiquidity ?? 0, ...minimums);
}

export function weeklyLiquidity(fund: Fund, parameters: Parameters): WeeklyLiquidity {
  const stated = statedWeeklyShare(fund);
  return {
    required: requiredShare(fund, parameters),
    held: stated ?? shareFromHoldings(fund),
    estimated:
      stated === undefined && !fund.report.holdings.some(({ weeklyLiquid }) => weeklyLiquid !== undefined),
  };
}
