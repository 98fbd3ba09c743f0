import type { FundProfile, Holding, HoldingsReport, IsoDate, Regime } from '@notchwatch/events';
import { unscored, type MethodologyResult } from '../core/assessment.ts';
import { restated, type Facts } from '../core/facts.ts';
import type { CreditBook } from '../credit/credit-book.ts';
import { dayOf } from './calendar.ts';

/** A fund as one of its reports shows it. */
export interface Fund {
  readonly asOf: IsoDate;
  readonly report: HoldingsReport;
  readonly profile: Partial<FundProfile>;
  readonly credit: CreditBook;
  readonly regime: Regime;
  readonly country: string | undefined;
  /** The fund at the report before. Obligors that it has since sold have only the ratings printed there. */
  readonly previous?: Fund;
}

export function fundOf(facts: Facts): Fund | undefined {
  const profile = restated(facts.all('fund.described'));
  return facts.all('holdings.reported').reduce<Fund | undefined>((previous, { effectiveDate, data }) => {
    const regime = profile.regime ?? data.regime ?? 'none';
    const country = profile.country ?? data.country ?? (regime === 'us' ? 'US' : undefined);
    return { asOf: effectiveDate, report: data, profile, credit: facts.credit, regime, country, previous };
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

/** Days to final maturity, or to the demand date if that is earlier. Undefined where the report gives neither. */
export function statedLifeDays(holding: Holding, today: number): number | undefined {
  if (isCash(holding)) return 0;
  if (holding.lookThrough?.walDays !== undefined) return holding.lookThrough.walDays;
  const { maturityDate, demandDate } = holding;
  const earlier = demandDate && (!maturityDate || demandDate < maturityDate) ? demandDate : maturityDate;
  const end = holding.derivative?.nextSettlementDate ?? earlier;
  if (end) return Math.max(dayOf(end) - today, 0);
  return holding.instrumentType === 'call-account' ? 1 : undefined;
}

/** Days to the next interest reset, for a floater; otherwise its life. */
export function resetDays({ resetDate }: Holding, lifeDays: number, today: number): number {
  return resetDate ? Math.min(Math.max(dayOf(resetDate) - today, 0), lifeDays) : lifeDays;
}
