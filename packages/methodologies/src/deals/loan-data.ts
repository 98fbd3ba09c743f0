import { byEffect, daysBetween, type RecordedEvent, type ServicerReport } from '@notchwatch/events';
import { restated } from '../core/facts.ts';

type Report = RecordedEvent<'performance.reported'>;

/** A servicer dates its report near the period's end, or on the payment date before the next one ends (assumed). */
const [EARLIEST_DAYS, LATEST_DAYS] = [-2, 27];

/** A blank status cures nothing: arrears fall only by more than the loans with none, and the latest bucket is kept first. */
function withArrearsKept(report: ServicerReport, before: ServicerReport | undefined): ServicerReport {
  const { delinquentBalance: now = 0, unknownStatusBalance: unknown = 0, poolBalance = Infinity } = report;
  if (!before || unknown === 0) return report;
  const kept = Math.min(Math.max((before.delinquentBalance ?? 0) - now, 0), unknown);
  const result = { ...report, delinquentBalance: Math.min(now + kept, poolBalance) };
  let left = kept;
  for (const bucket of ['delinquent90', 'delinquent60', 'delinquent30'] as const) {
    const part = Math.min(Math.max((before[bucket] ?? 0) - (report[bucket] ?? 0), 0), left);
    result[bucket] = (report[bucket] ?? 0) + part;
    left -= part;
  }
  return result;
}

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
    if (!report) {
      alone.push(summed);
      continue;
    }
    const data = { ...report.data, ...restated([summed, report]), fromLoans: undefined };
    // The servicer's own total covers the loans that have no status.
    if (report.data.delinquentBalance !== undefined)
      data.unknownStatusBalance = report.data.unknownStatusBalance;
    own[at] = { ...report, data };
  }
  let before: ServicerReport | undefined;
  return [...own, ...alone].sort(byEffect).map((report) => {
    const data = withArrearsKept(report.data, before);
    if (data.delinquentBalance !== undefined) before = data;
    return { ...report, data };
  });
}
