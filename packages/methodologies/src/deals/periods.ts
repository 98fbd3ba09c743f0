import type { DealTerms, IsoDate, RecordedEvent, ServicerReport, TrancheReport } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import type { Fault } from './check.ts';
import { withLoanData } from './loan-data.ts';
import { closingPosition, REPORT_TOLERANCE, rolledForward, type Position } from './position.ts';
import { faultsIn, scaleFaultIn } from './report-checks.ts';

/** A servicer report, with defaults both since closing and since the report before. */
export interface Period extends ServicerReport {
  readonly date: IsoDate;
  readonly defaults: number;
  readonly cumulativeDefaults: number;
  readonly statesDefaults: boolean;
  readonly statesCumulative: boolean;
  /** The checks that it fails. */
  readonly faults: readonly Fault[];
  /** Why its amounts cannot be in the deal's unit, if so. */
  readonly outOfScale?: string;
}

export interface Checking {
  readonly closingDate?: IsoDate;
  readonly tape?: RecordedEvent<'loans.reported'>;
  /** The reports that an analyst has said are right. */
  readonly accepted?: readonly IsoDate[];
  readonly tolerance?: number;
}

/** Reports, and column headings above all, may write a tranche's id in another case, or give its name. */
function trancheIdFor(written: string, { tranches = [] }: Partial<DealTerms>): string {
  const alike = (text: string | undefined) => text?.toLowerCase() === written.toLowerCase();
  const tranche =
    tranches.find(({ trancheId }) => trancheId === written) ??
    tranches.find(({ trancheId, name }) => alike(trancheId) || alike(name) || alike(`class ${trancheId}`));
  return tranche?.trancheId ?? written;
}

const BUCKETS = ['delinquent30', 'delinquent60', 'delinquent90'] as const;

/** The buckets stand in for a total that is smaller, or missing. Not so without the first, or one that used to be given. */
function totalDelinquent(report: ServicerReport, earlier: readonly Period[]): number | undefined {
  const isPartial =
    report.delinquent30 === undefined ||
    BUCKETS.some((name) => report[name] === undefined && earlier.some((period) => period[name]));
  if (report.delinquentBalance === undefined && isPartial) return undefined;
  return Math.max(
    report.delinquentBalance ?? 0,
    sumOf(BUCKETS, (name) => report[name] ?? 0),
  );
}

/** A breach or unpaid interest stands until a report says that there is none. A blank does not say so. */
function standingTroubles(report: ServicerReport, terms: Partial<DealTerms>, earlier: readonly Period[]) {
  const tranches = report.tranches?.map((tranche) => {
    const trancheId = trancheIdFor(tranche.trancheId, terms);
    const isOwn = (other: TrancheReport) => other.trancheId === trancheId;
    const before = earlier.findLast((period) => period.tranches?.some(isOwn))?.tranches?.find(isOwn);
    const unpaid = tranche.balance > 0 ? before?.interestShortfall : undefined;
    return { ...tranche, trancheId, interestShortfall: tranche.interestShortfall ?? unpaid };
  });
  return { tranches, breaches: report.breaches ?? earlier.at(-1)?.breaches };
}

/** Every report, each rolled forward from those before it. */
export function checkedPeriods(
  reports: readonly RecordedEvent<'performance.reported'>[],
  terms: Partial<DealTerms>,
  { closingDate = terms.closingDate, tape, accepted = [], tolerance = REPORT_TOLERANCE }: Checking = {},
): Period[] {
  let position: Position = closingPosition(terms, closingDate ?? reports[0]?.effectiveDate ?? '', tape);
  const periods: Period[] = [];
  let previous: Period | undefined;
  for (const { effectiveDate: date, data } of withLoanData(reports)) {
    const isAccepted = accepted.includes(date);
    const before = previous?.cumulativeDefaults ?? 0;
    const stated = data.cumulativeDefaults;
    // A cumulative figure cannot fall, so a report in which it does is no good news.
    const cumulativeDefaults =
      stated !== undefined && (stated >= before || isAccepted) ? stated : before + (data.defaults ?? 0);
    const unchecked: Period = {
      ...data,
      date,
      ...standingTroubles(data, terms, isAccepted ? [] : periods),
      delinquentBalance: totalDelinquent(data, periods),
      defaults: Math.max(cumulativeDefaults - before, 0),
      cumulativeDefaults,
      statesDefaults: (stated ?? data.defaults) !== undefined,
      statesCumulative: stated !== undefined,
      faults: [],
    };
    const check = { report: unchecked, stated: data, previous, position, terms, tolerance };
    const outOfScale = isAccepted ? undefined : scaleFaultIn(check);
    const faults = isAccepted || outOfScale ? [] : faultsIn(check);
    const discarded = faults.flatMap(({ discards = [] }) =>
      discards.map((name) => [name, undefined] as const),
    );
    const period: Period = { ...unchecked, ...Object.fromEntries(discarded), outOfScale, faults };
    periods.push(period);
    if (outOfScale) continue;
    position = rolledForward(
      position,
      period,
      terms,
      period.faults.some(({ doubtsBalances }) => doubtsBalances),
    );
    previous = period;
  }
  return periods;
}

/** The reports whose amounts can be used. */
export const periodsOf = (...given: Parameters<typeof checkedPeriods>): Period[] =>
  checkedPeriods(...given).filter(({ outOfScale }) => !outOfScale);
