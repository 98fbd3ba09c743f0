import { compareText, type Holding } from '@notchwatch/events';
import { settle, sumOf } from '../core/arithmetic.ts';
import { isInDefault } from '../funds/backing.ts';
import { dayOf, daysToBusinessDay } from '../funds/calendar.ts';
import { shareOf } from '../funds/claims.ts';
import { statedLifeDays, type Fund } from '../funds/fund.ts';
import type { Parameters } from './parameters.ts';

/** Rule 2a-7: agency discount notes count up to this life. */
const US_AGENCY_DAYS = 60;
/** Regulation (EU) 2017/1131, Article 24: public debt up to this life counts, up to this share of the assets. */
const EU_PUBLIC_DEBT = { days: 190, share: 0.175 };

/** A reading older than this says nothing of the report's day, and one this high is a percentage (both assumed). */
const READING_DAYS = 31;
const HIGHEST_READING = 2;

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

/** The report's own readings, oldest first. Of two on one day, the lower comes last. */
export const readingsOf = ({ report, asOf }: Fund) =>
  (report.liquidity ?? [])
    .filter(({ date, weekly }) => date <= asOf && weekly < HIGHEST_READING)
    .sort((a, b) => compareText(a.date, b.date) || b.weekly - a.weekly);

export function shareFromHoldings(fund: Fund): number {
  const today = dayOf(fund.asOf);
  const week = daysToBusinessDay(fund.asOf, 5, fund.profile.holidays);
  const assets = fund.report.holdings.filter(({ marketValue }) => marketValue > 0);
  const within = (holding: Holding, days: number) => (statedLifeDays(holding, today) ?? Infinity) <= days;
  const liquid = (holding: Holding) => {
    if (isInDefault(fund, holding)) return false;
    if (holding.weeklyLiquid !== undefined) return holding.weeklyLiquid;
    if (within(holding, week)) return true;
    if (fund.regime !== 'us') return false;
    const type = holding.instrumentType;
    return (
      type === 'government' || (type === 'agency' && !holding.resetDate && within(holding, US_AGENCY_DAYS))
    );
  };
  const whole = sumOf(assets, ({ marketValue }) => marketValue);
  const shareWhere = (counts: (holding: Holding) => boolean) =>
    shareOf(
      sumOf(assets, (holding) => (counts(holding) ? holding.marketValue : 0)),
      whole,
    );
  if (fund.regime !== 'eu-cnav' && fund.regime !== 'eu-lvnav') return shareWhere(liquid);

  const publicDebt = shareWhere(
    (holding) =>
      ['government', 'agency', 'supranational'].includes(holding.instrumentType) &&
      holding.weeklyLiquid === undefined &&
      !liquid(holding) &&
      within(holding, EU_PUBLIC_DEBT.days),
  );
  return settle(shareWhere(liquid) + Math.min(publicDebt, EU_PUBLIC_DEBT.share));
}

export function weeklyLiquidity(fund: Fund, parameters: Parameters): WeeklyLiquidity {
  const latest = readingsOf(fund).at(-1);
  const stated = latest && dayOf(fund.asOf) - dayOf(latest.date) <= READING_DAYS ? latest.weekly : undefined;
  return {
    required: requiredShare(fund, parameters),
    held: stated ?? shareFromHoldings(fund),
    estimated:
      stated === undefined && !fund.report.holdings.some(({ weeklyLiquid }) => weeklyLiquid !== undefined),
  };
}
