import { daysBetween, type IsoDate } from '@notchwatch/events';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import { formatCell } from '../core/format.ts';
import type { Deal } from './deal.ts';
import type { DealParameters } from './parameters.ts';

/** A tape and a report this close together describe the same pool, and must agree. */
export const SAME_DATE_DAYS = 7;

const totalOf = (loans: readonly { balance: number }[] = []): number =>
  sumOf(loans, ({ balance }) => balance);

/**
 * What the tape marks as charged off and no report has counted. A tape may carry old charge-offs, so the defaults
 * reported are taken off. A loan that was performing on a tape as new as the reports is new whatever they say.
 */
function unreported(
  { tape, earlierTape, periods, closingDate }: Deal,
  reportedTo: IsoDate,
  inDefault: number,
) {
  const before = earlierTape?.data;
  const isOld = new Set(before?.writtenOff?.map(({ obligor }) => obligor));
  const owing = groupBy(before?.loans.filter(({ defaulted }) => !defaulted) ?? [], ({ obligor }) => obligor);
  const marked = (tape?.data.writtenOff ?? []).map(({ obligor, balance }) => {
    const owed = isOld.has(obligor) ? [] : (owing.get(obligor) ?? []);
    // Many tapes print 0 for a loan that is charged off.
    return { balance: balance || totalOf(owed) / (owed.length || 1), isNew: owed.length > 0 };
  });
  const earlierOn = earlierTape?.effectiveDate;
  const beforeClosing =
    earlierOn && daysBetween(closingDate, earlierOn) <= SAME_DATE_DAYS ? totalOf(before?.writtenOff) : 0;
  const counted = Math.max((periods.at(-1)?.cumulativeDefaults ?? 0) - inDefault, 0) + beforeClosing;
  const isSinceReports =
    earlierOn &&
    tape &&
    daysBetween(earlierOn, reportedTo) <= SAME_DATE_DAYS &&
    daysBetween(reportedTo, tape.effectiveDate) > SAME_DATE_DAYS;
  const fresh = isSinceReports ? totalOf(marked.filter(({ isNew }) => isNew)) : 0;
  return Math.max(totalOf(marked) - counted, fresh, 0);
}

/**
 * The charge-offs that the stated pool still holds, which are lost. `inDefault` is the tape's defaulted loans that the
 * reports have counted.
 */
export function unreportedWriteOffs(
  deal: Deal,
  stated: { readonly date: IsoDate; readonly balance: number },
  inDefault: number,
  parameters: DealParameters,
): number {
  const { tape, closingDate, periods } = deal;
  const marked = tape?.data.writtenOff;
  // What was charged off by closing was never in the pool.
  if (!tape || !marked?.length || daysBetween(closingDate, tape.effectiveDate) <= SAME_DATE_DAYS) return 0;
  const amount = unreported(deal, stated.date, inDefault);
  const isAhead = daysBetween(stated.date, tape.effectiveDate) > SAME_DATE_DAYS;
  // No more can be lost than has left the pool.
  const lost = isAhead ? Math.min(amount, Math.max(stated.balance - totalOf(tape.data.loans), 0)) : 0;
  const marks = `The tape of ${tape.effectiveDate} marks as charged off`;
  const code = 'write-offs-unreported';
  if (amount > 0) {
    const isMaterial = amount > parameters.reportTolerance * stated.balance;
    const effect =
      lost > 0
        ? `${formatCell(lost, 'amount')} is taken off the pool as lost.`
        : 'The defaults reported may be too low.';
    const message = `${marks} ${formatCell(amount, 'amount')} that no report counts among its defaults. ${effect}`;
    deal.warn({ code, message, concern: isMaterial ? 'data-quality' : undefined });
  } else if (totalOf(marked) === 0 && !periods.at(-1)?.cumulativeDefaults) {
    const message = `${marks} ${marked.length} of its loans, with no balance, and no report shows a default. Send a report with the amount.`;
    deal.warn({ code, message, concern: 'data-quality' });
  }
  return lost;
}
