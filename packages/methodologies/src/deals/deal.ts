import {
  daysBetween,
  type DealAdjustments,
  type DealTerms,
  type DefaultHistory,
  type IsoDate,
  type RecordedEvent,
  type ServicerReport,
} from '@notchwatch/events';
import type { Agency } from '@notchwatch/ratings';
import { unscored, type MethodologyResult, type Warning } from '../core/assessment.ts';
import { restated, type Facts } from '../core/facts.ts';
import type { CreditBook } from '../credit/credit-book.ts';
import { withLoanData } from './loan-data.ts';
import { standingTerms } from './standing-terms.ts';

/** A servicer report, with defaults both since closing and since the report before. */
export interface Period extends ServicerReport {
  readonly date: IsoDate;
  readonly defaults: number;
  readonly cumulativeDefaults: number;
  readonly statesDefaults: boolean;
  readonly statesCumulative: boolean;
  /** The cumulative defaults that it states, if they are below an earlier report's. */
  readonly understated?: number;
}

/** A deal's facts in force. */
export interface Deal {
  /** Empty for a tape that comes alone. */
  readonly terms: Partial<DealTerms>;
  readonly termsDate: IsoDate;
  readonly closingDate: IsoDate;
  readonly asOf: IsoDate;
  /** The legal maturity has passed, whether or not a report has come since. */
  readonly matured: boolean;
  readonly tape?: RecordedEvent<'loans.reported'>;
  readonly earlierTape?: RecordedEvent<'loans.reported'>;
  readonly periods: readonly Period[];
  readonly history?: DefaultHistory;
  readonly adjustments: Partial<DealAdjustments>;
  readonly credit: CreditBook;
  /** Whose ratings are preferred, after the analyst's. */
  readonly agency: Agency;
  /** Adds a warning to the assessment, once for each code. */
  warn(warning: Warning): void;
}

/** Thrown where scoring cannot go on. The message names the field. */
export class Unscorable extends Error {
  readonly status: 'refused' | 'insufficient-data';

  constructor(status: Unscorable['status'], message: string) {
    super(message);
    this.status = status;
  }
}

export const monthsBetween = (from: IsoDate, to: IsoDate): number =>
  Math.round(daysBetween(from, to) / 30.4375);

/** The latest figure that any report gives. */
export const lastReported = <Name extends keyof Period>(deal: Deal, name: Name): Period[Name] | undefined =>
  deal.periods.findLast((period) => period[name] !== undefined)?.[name];

/** Reports, and column headings above all, may write a tranche's id in another case, or give its name. */
function trancheIdFor(written: string, { tranches = [] }: Partial<DealTerms>): string {
  const alike = (text: string | undefined) => text?.toLowerCase() === written.toLowerCase();
  const tranche =
    tranches.find(({ trancheId }) => trancheId === written) ??
    tranches.find(({ trancheId, name }) => alike(trancheId) || alike(name) || alike(`class ${trancheId}`));
  return tranche?.trancheId ?? written;
}

export function periodsOf(
  reports: readonly RecordedEvent<'performance.reported'>[],
  terms: Partial<DealTerms>,
): Period[] {
  let before = 0;
  return withLoanData(reports).map(({ effectiveDate: date, data }) => {
    // A cumulative figure cannot fall, so a report in which it does is no good news.
    const cumulativeDefaults = Math.max(data.cumulativeDefaults ?? before + (data.defaults ?? 0), before);
    const defaults = cumulativeDefaults - before;
    before = cumulativeDefaults;
    const statesDefaults = (data.cumulativeDefaults ?? data.defaults) !== undefined;
    const tranches = data.tranches?.map((tranche) => ({
      ...tranche,
      trancheId: trancheIdFor(tranche.trancheId, terms),
    }));
    return {
      ...data,
      date,
      tranches,
      defaults,
      cumulativeDefaults,
      statesDefaults,
      statesCumulative: data.cumulativeDefaults !== undefined,
      understated:
        (data.cumulativeDefaults ?? Infinity) < cumulativeDefaults ? data.cumulativeDefaults : undefined,
    };
  });
}

/** Gathers a deal's facts and scores them, or says why that cannot be done. */
export function assessDeal(
  facts: Facts,
  agency: Agency,
  score: (deal: Deal) => Omit<MethodologyResult, 'asOf' | 'warnings'>,
): MethodologyResult {
  const described = facts.all('deal.described');
  const terms = described.at(-1);
  const [tape, earlierTape] = facts.all('loans.reported').toReversed();
  const periods = periodsOf(facts.all('performance.reported'), terms?.data ?? {});
  const reportDates = [tape?.effectiveDate, periods.at(-1)?.date].filter((date) => date !== undefined);
  const asOf = reportDates.sort().at(-1) ?? terms?.effectiveDate;
  if (!asOf || !(terms ?? tape)) {
    return unscored('insufficient-data', asOf ?? null, [
      'The deal has neither terms (deal.described) nor a loan tape.',
    ]);
  }

  const standing = standingTerms(described);
  const warnings = new Map(standing.warnings.map((warning) => [warning.code, warning]));
  const deal: Deal = {
    terms: standing.terms,
    termsDate: terms?.effectiveDate ?? asOf,
    closingDate: terms?.data.closingDate ?? described[0]?.effectiveDate ?? periods[0]?.date ?? asOf,
    asOf,
    matured: (facts.reached ?? asOf) > (terms?.data.legalMaturity ?? '9999'),
    tape,
    earlierTape,
    periods,
    history: facts.latest('default-history.reported')?.data,
    adjustments: restated(facts.all('deal.adjusted')),
    credit: facts.credit,
    agency,
    warn(warning) {
      if (!warnings.has(warning.code)) warnings.set(warning.code, warning);
    },
  };
  const { understated, cumulativeDefaults, date } = periods.at(-1) ?? {};
  if (understated !== undefined) {
    const message = `The report of ${date} gives cumulative defaults of ${understated}, below the ${cumulativeDefaults} of an earlier one, which stands. Correct one of the two.`;
    deal.warn({ code: 'defaults-fell', message, concern: 'data-quality' });
  }
  try {
    const result = score(deal);
    return { ...result, asOf, preliminary: deal.terms.preliminary, warnings: [...warnings.values()] };
  } catch (error) {
    if (error instanceof Unscorable) return unscored(error.status, asOf, [error.message]);
    throw error;
  }
}
