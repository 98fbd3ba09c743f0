import type { FundProfile, Holding, HoldingsReport, IsoDate, Regime } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { unscored, type MethodologyResult } from '../core/assessment.ts';
import { restated, type Facts } from '../core/facts.ts';
import type { CreditBook } from '../credit/credit-book.ts';
import { dayOf } from './calendar.ts';

/** A fund as one of its reports shows it. */
export interface Fund {
  readonly asOf: IsoDate;
  readonly report: HoldingsReport;
  readonly profile: Partial<FundProfile>;
  /** When the profile printed its sponsor's ratings. */
  readonly sponsorNamedOn: IsoDate;
  readonly credit: CreditBook;
  readonly regime: Regime;
  readonly country: string | undefined;
  /** The fund at the report before. Obligors that it has since sold have only the ratings printed there. */
  readonly previous?: Fund;
}

export function fundOf(facts: Facts): Fund | undefined {
  const profile = restated(facts.all('fund.described'));
  const sponsorNamedOn =
    facts.all('fund.described').findLast(({ data }) => data.sponsor)?.effectiveDate ?? '';
  return facts.all('holdings.reported').reduce<Fund | undefined>((previous, { effectiveDate, data }) => {
    const regime = profile.regime ?? data.regime ?? previous?.regime ?? 'none';
    const country =
      profile.country ?? data.country ?? previous?.country ?? (regime === 'us' ? 'US' : undefined);
    return {
      asOf: effectiveDate,
      report: data,
      profile,
      sponsorNamedOn,
      credit: facts.credit,
      regime,
      country,
      previous,
    };
  }, undefined);
}

/** The result for a fund that has reported nothing yet, or has closed. */
export function withoutHoldings(fund: Fund | undefined): MethodologyResult {
  return fund
    ? unscored('closed', fund.asOf, ['The fund has closed: its final report lists no holdings.'])
    : unscored('insufficient-data', null, ['No holdings have been reported.']);
}

export const isCash = ({ instrumentType }: Holding): boolean => instrumentType === 'cash';

export const labelOf = ({ issuer, description }: Holding): string => issuer ?? description ?? 'Cash';

/** A floater that resets daily or weekly often prints its last reset, which says that the next is as near (assumed). */
const RESET_GRACE_DAYS = 7;

/** Days to a date that can shorten a holding. One that has passed shortens nothing. */
function daysTo(date: IsoDate | undefined, today: number, grace = 0): number | undefined {
  if (!date) return undefined;
  const days = dayOf(date) - today;
  return days < -grace ? undefined : Math.max(days, 0);
}

export function hasLapsedDate({ demandDate, resetDate, derivative }: Holding, today: number): boolean {
  if (demandDate === undefined && resetDate === undefined && !derivative) return false;
  const hasPassed = (date: IsoDate | undefined, grace?: number) =>
    date !== undefined && daysTo(date, today, grace) === undefined;
  return (
    hasPassed(demandDate) ||
    hasPassed(derivative?.nextSettlementDate) ||
    hasPassed(resetDate, RESET_GRACE_DAYS)
  );
}

/** Days to final maturity, or to a demand or settlement that comes first. Undefined where the report gives none. */
export function statedLifeDays(holding: Holding, today: number): number | undefined {
  const { maturityDate, demandDate, lookThrough, derivative, instrumentType } = holding;
  if (lookThrough?.walDays !== undefined) return lookThrough.walDays;
  const toMaturity = daysTo(maturityDate, today, Infinity);
  const sooner = daysTo(derivative?.nextSettlementDate ?? demandDate, today);
  if (toMaturity !== undefined) return Math.min(toMaturity, sooner ?? Infinity);
  return isCash(holding) ? 0 : (sooner ?? (instrumentType === 'call-account' ? 1 : undefined));
}

/** Days to the next interest reset, for a floater; otherwise its life. Shares in a fund count at its assets' life. */
export function resetDays({ resetDate, lookThrough }: Holding, lifeDays: number, today: number): number {
  const toReset = lookThrough?.walDays === undefined ? daysTo(resetDate, today, RESET_GRACE_DAYS) : undefined;
  return Math.min(toReset ?? lifeDays, lifeDays);
}

/** What a holding that has been written off is taken to be owed: its par or, with none, the mean value of the others. */
export function owedOn({ report }: Fund, { parValue = 0 }: Holding): number {
  if (parValue > 0) return parValue;
  const valued = report.holdings.filter(({ marketValue }) => marketValue > 0);
  return sumOf(valued, ({ marketValue }) => marketValue) / (valued.length || 1);
}
