import { daysBetween, type Loan } from '@notchwatch/events';
import { settle, sumOf } from '../core/arithmetic.ts';
import { formatCell } from '../core/format.ts';
import { Unscorable, type Deal, type Period } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import { IMPLAUSIBLE_GROWTH } from './report-checks.ts';
import { closingNotes, originalBalance } from './stack.ts';
import type { Line } from './tape.ts';
import { SAME_DATE_DAYS, unreportedWriteOffs } from './write-offs.ts';

export interface Balances {
  readonly performing: number;
  /** In default, and awaiting recovery or a guarantee payment. */
  readonly defaulted: number;
}

const shown = (amount: number): string => formatCell(amount, 'amount');
const flaggedIn = (loans: readonly Loan[] = []): number =>
  sumOf(loans, (loan) => (loan.defaulted ? loan.balance : 0));

/** A tape that is further ahead of the reports than this has missed one. */
const REPORT_DUE_DAYS = 45;

/** Notes that have paid down must not be set against an older, larger pool. A tape of their date can stand in. */
function latestReport({ periods, tape }: Deal): Period | undefined {
  const report = periods.findLast(
    ({ poolBalance, tranches }) => poolBalance !== undefined || tranches?.length,
  );
  if (!report || report.poolBalance !== undefined) return report;
  if (!tape || Math.abs(daysBetween(report.date, tape.effectiveDate)) > SAME_DATE_DAYS)
    throw new Unscorable(
      'refused',
      `poolBalance is missing from the report of ${report.date}, which gives tranche balances.`,
    );
  return { ...report, poolBalance: sumOf(tape.data.loans, (loan) => (loan.defaulted ? 0 : loan.balance)) };
}

/** The latest pool balance that the notes' balances belong with. */
function statedPool(deal: Deal) {
  const report = latestReport(deal);
  const atClosing = deal.terms.pool?.originalBalance;
  if (report?.poolBalance === undefined) {
    if (atClosing === undefined) return undefined;
    return { field: 'pool.originalBalance in the terms', date: deal.closingDate, balance: atClosing };
  }
  const field = `poolBalance in the report of ${report.date}`;
  return { field, date: report.date, balance: report.poolBalance, report };
}

/**
 * The pool's size. It must be of one date with the notes' balances, so it comes from the latest report, and a
 * tape of another date gives only the pool's make-up and any defaults that no report has shown yet.
 */
export function balancesOf(deal: Deal, lines: readonly Line[], parameters: DealParameters): Balances {
  const stated = statedPool(deal);
  const { tape } = deal;
  const awaiting = stated?.report?.defaultedBalance;
  if (!tape && !stated && closingNotes(deal) > 0)
    throw new Unscorable(
      'insufficient-data',
      'pool.originalBalance is missing, and there is no loan tape or report to give the size of the pool.',
    );
  if (!tape) return { performing: stated?.balance ?? originalBalance(deal), defaulted: awaiting ?? 0 };

  const total = sumOf(tape.data.loans, ({ balance }) => balance);
  const flagged = flaggedIn(tape.data.loans);
  const defaulted = sumOf(lines, (line) => (line.defaulted ? line.amount : 0));
  const theTape = `the tape of ${tape.effectiveDate}`;
  if (!stated) {
    if (closingNotes(deal) > total && closingNotes(deal) > total * (1 + parameters.tapeTolerance)) {
      throw new Unscorable(
        'refused',
        `tranches[].balance: the notes add up to ${shown(closingNotes(deal))}, but ${theTape} holds ${shown(total)}. ` +
          'If the deal has paid down, send a servicer report with the balances.',
      );
    }
    return { performing: total - defaulted, defaulted };
  }

  const lag = daysBetween(stated.date, tape.effectiveDate);
  const gap = (amount: number) => Math.abs(amount - stated.balance);
  const sameDate = Math.abs(lag) <= SAME_DATE_DAYS || (lag < 0 && !stated.report);
  // Servicers differ on whether a pool's balance counts its defaulted loans.
  const nearest = [total - flagged, total - defaulted, total].reduce((a, b) => (gap(b) < gap(a) ? b : a));
  const matches = sameDate && gap(nearest) <= parameters.tapeTolerance * stated.balance;
  if ((sameDate && !matches) || (lag > 0 && total - defaulted > IMPLAUSIBLE_GROWTH * stated.balance)) {
    const message = `${stated.field} is ${shown(stated.balance)}, but the balances on ${theTape} add up to ${shown(total - flagged)}.`;
    throw new Unscorable('refused', message);
  }
  if (matches) {
    // The pool is already without them, so this can only warn.
    unreportedWriteOffs(deal, stated, flagged, parameters);
    const toStated = nearest > 0 ? stated.balance / nearest : 1;
    return {
      performing: settle((total - defaulted) * toStated),
      defaulted: Math.max(defaulted * toStated, awaiting ?? 0),
    };
  }

  if (lag > REPORT_DUE_DAYS) {
    const message = `There is no servicer report for ${theTape}, so the pool and the notes keep their balances of ${stated.date}.`;
    deal.warn({ code: 'report-behind-tape', message, concern: 'data-quality' });
  }
  const reportedSince = sumOf(deal.periods, (period) =>
    period.date > tape.effectiveDate ? period.defaults : 0,
  );
  const earlier = deal.earlierTape && stated.report && deal.earlierTape.effectiveDate <= stated.date;
  const known =
    lag < 0 ? flagged + reportedSince : (awaiting ?? (earlier ? flaggedIn(deal.earlierTape?.data.loans) : 0));
  const unreported = Math.min(Math.max(defaulted - known, 0), stated.balance);
  const lost = unreportedWriteOffs(deal, stated, Math.max(flagged - unreported, 0), parameters);
  return {
    performing: Math.max(stated.balance - unreported - lost, 0),
    defaulted: (awaiting ?? 0) + unreported,
  };
}
