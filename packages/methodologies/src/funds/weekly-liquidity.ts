import { compareText, type Holding } from '@notchwatch/events';
import { settle, Total } from '../core/arithmetic.ts';
import { readingIssuers, showsDefault } from './backing.ts';
import { dayOf, daysToBusinessDay } from './calendar.ts';
import { shareOf } from './claims.ts';
import { statedLifeDays, type Fund } from './fund.ts';

/** Rule 2a-7: agency discount notes count up to this life. */
const US_AGENCY_DAYS = 60;
/** Regulation (EU) 2017/1131, Article 24: public debt up to this life counts, up to this share of the assets. */
const EU_PUBLIC_DEBT = { days: 190, share: 0.175 };

/** A reading older than this says nothing of the report's day, and one this high is a percentage (both assumed). */
const READING_DAYS = 31;
const HIGHEST_READING = 2;

/** The report's own readings, oldest first. Of two on one day, the lower comes last. */
export const readingsOf = ({ report, asOf }: Fund) =>
  (report.liquidity ?? [])
    .filter(({ date, weekly }) => date <= asOf && weekly < HIGHEST_READING)
    .sort((a, b) => compareText(a.date, b.date) || b.weekly - a.weekly);

export function shareFromHoldings(fund: Fund): number {
  const today = dayOf(fund.asOf);
  const week = daysToBusinessDay(fund.asOf, 5, fund.profile.holidays);
  const isInDefault = readingIssuers(fund, showsDefault);
  const within = (holding: Holding, days: number) => (statedLifeDays(holding, today) ?? Infinity) <= days;
  const liquid = (holding: Holding, at: number) => qualifies(holding) && !isInDefault(holding, at);
  const qualifies = (holding: Holding) => {
    if (holding.weeklyLiquid !== undefined) return holding.weeklyLiquid;
    if (within(holding, week)) return true;
    if (fund.regime !== 'us') return false;
    const type = holding.instrumentType;
    return (
      type === 'government' || (type === 'agency' && !holding.resetDate && within(holding, US_AGENCY_DAYS))
    );
  };
  const valueWhere = (counts: (holding: Holding, at: number) => boolean) => {
    const total = new Total();
    fund.report.holdings.forEach((holding, at) => {
      if (holding.marketValue > 0 && counts(holding, at)) total.add(holding.marketValue);
    });
    return total.value;
  };
  const whole = valueWhere(() => true);
  const shareWhere = (counts: (holding: Holding, at: number) => boolean) =>
    shareOf(valueWhere(counts), whole);
  if (fund.regime !== 'eu-cnav' && fund.regime !== 'eu-lvnav') return shareWhere(liquid);

  const publicDebt = shareWhere(
    (holding, at) =>
      ['government', 'agency', 'supranational'].includes(holding.instrumentType) &&
      holding.weeklyLiquid === undefined &&
      !liquid(holding, at) &&
      within(holding, EU_PUBLIC_DEBT.days),
  );
  return settle(shareWhere(liquid) + Math.min(publicDebt, EU_PUBLIC_DEBT.share));
}

/** The report's latest reading, if it is recent enough to describe the report's day. */
export function statedWeeklyShare(fund: Fund): number | undefined {
  const latest = readingsOf(fund).at(-1);
  return latest && dayOf(fund.asOf) - dayOf(latest.date) <= READING_DAYS ? latest.weekly : undefined;
}
