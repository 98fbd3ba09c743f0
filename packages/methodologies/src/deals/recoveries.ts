import { sumOf } from '../core/arithmetic.ts';
import { formatCell, percent } from '../core/format.ts';
import { lastReported, monthsBetween, type Deal } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import { usualGapOf } from './position.ts';
import { originalBalance } from './stack.ts';

/** Recoveries in the reports on record, and the defaults in them that are old enough to have been recovered. */
function recoveriesOf(deal: Deal, lagMonths: number) {
  const first = deal.periods.findIndex(({ recoveries }) => recoveries !== undefined);
  const periods = deal.periods.slice(Math.max(first, 0));
  const latest = periods.at(-1)?.date ?? deal.asOf;
  // Cumulative defaults also cover months with no report on record, whose recoveries are not known.
  const gaps = periods.map(({ date }, at) =>
    monthsBetween(deal.periods[first + at - 1]?.date ?? deal.closingDate, date),
  );
  const usualGap = usualGapOf(gaps.slice(1));
  const due = sumOf(periods.entries(), ([at, { date, defaults }]) =>
    monthsBetween(date, latest) >= lagMonths ? defaults * Math.min(usualGap / Math.max(gaps[at]!, 1), 1) : 0,
  );
  return { stated: first >= 0, due, recovered: sumOf(periods, ({ recoveries = 0 }) => recoveries) };
}

/**
 * The recovery rate to use: that of the terms, unless the reports show clearly less. It is then
 * (recovered + K × assumed rate) ÷ (defaults due + K), where K is the weight of the assumption.
 */
export function recoveryRateOf(deal: Deal, parameters: DealParameters): number {
  const { recoveryRate: assumed = 0, recoveryLagMonths, obligorCount } = deal.terms.pool ?? {};
  if (assumed === 0 || !deal.periods.at(-1)?.cumulativeDefaults) return assumed;
  const { shortfall, lagMonths, obligors } = parameters.recoveryLimits;
  const { stated, due, recovered } = recoveriesOf(deal, recoveryLagMonths ?? lagMonths);
  const count = obligorCount ?? deal.tape?.data.loans.length ?? lastReported(deal, 'obligorCount') ?? 1;
  const weight = (obligors * originalBalance(deal)) / Math.max(count, 1);
  if (due < weight) return assumed;
  if (!stated) {
    const message = `The reports give no recoveries, so the assumed ${percent(assumed)} is not checked.`;
    deal.warn({ code: 'recoveries-unreported', message });
    return assumed;
  }
  if (recovered >= (1 - shortfall) * assumed * due) return assumed;
  const rebased = (recovered + weight * assumed) / (due + weight);
  const isUsed = deal.adjustments.rebase !== false;
  deal.warn({
    code: 'recoveries-below-assumption',
    message: `Recoveries are ${formatCell(recovered, 'amount')} on ${formatCell(due, 'amount')} of defaults, or ${percent(recovered / due)}, against an assumed ${percent(assumed)}.${isUsed ? ` ${percent(rebased)} is used.` : ''}`,
    concern: 'performance',
    extent: assumed - recovered / due,
  });
  return isUsed ? rebased : assumed;
}
