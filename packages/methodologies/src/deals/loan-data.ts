import { byEffect, daysBetween, type RecordedEvent } from '@notchwatch/events';
import { restated } from '../core/facts.ts';

type Report = RecordedEvent<'performance.reported'>;

/** A servicer dates its report near the period's end, or on the payment date before the next one ends (assumed). */
const [EARLIEST_DAYS, LATEST_DAYS] = [-2, 27];

/**
 * One report for each period. Loan-level data has no classes, shortfalls or breaches, so it must not replace the
 * servicer's report, nor count the same defaults again beside it. It fills that report's gaps, or stands in for it.
 */
export function withLoanData(reports: readonly Report[]): Report[] {
  const own = reports.filter(({ data }) => !data.fromLoans);
  const alone: Report[] = [];
  const paired = new Set<number>();
  // Latest first, since a report of 27 February is in the windows of both January and February.
  for (const summed of reports.filter(({ data }) => data.fromLoans).reverse()) {
    const at = own.findIndex(({ effectiveDate }, place) => {
      const days = daysBetween(summed.effectiveDate, effectiveDate);
      return !paired.has(place) && days >= EARLIEST_DAYS && days <= LATEST_DAYS;
    });
    const report = own[at];
    paired.add(at);
    if (report)
      own[at] = { ...report, data: { ...report.data, ...restated([summed, report]), fromLoans: undefined } };
    else alone.push(summed);
  }
  return [...own, ...alone].sort(byEffect);
}
