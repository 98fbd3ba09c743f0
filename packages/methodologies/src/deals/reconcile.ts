import type { Loan } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { formatCell } from '../core/format.ts';
import { monthsBetween, Unscorable, type Deal } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import { closingNotes, IMPLAUSIBLE_GROWTH, originalBalance } from './stack.ts';
import type { Line } from './tape.ts';

export interface Balances {
  readonly performing: number;
  /** In default, and awaiting recovery or a guarantee payment. */
  readonly defaulted: number;
}

const shown = (amount: number): string => formatCell(amount, 'amount');
const flaggedIn = (loans: readonly Loan[] = []): number =>
  sumOf(loans, (loan) => (loan.defaulted ? loan.balance : 0));

/** The latest pool balance that the notes' balances belong with. */
function statedPool(deal: Deal) {
  const report = deal.periods.findLast(({ poolBalance }) => poolBalance !== undefined);
  const atClosing = deal.terms.pool?.originalBalance;
  if (report?.poolBalance === undefined) {
    if (atClosing === undefined) return undefined;
    return { field: 'pool.originalBalance in the terms', date: deal.closingDate, balance: atClosing };
  }
  const field = `poolBalance in the report of ${report.date}`;
  const closing = atClosing ?? closingNotes(deal);
  if (atClosing !== undefined && report.poolBalance > IMPLAUSIBLE_GROWTH * closing) {
    const message = `${field}: ${shown(report.poolBalance)} against ${shown(closing)} at closing. Check the unit.`;
    throw new Unscorable('refused', message);
  }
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

  const lag = monthsBetween(stated.date, tape.effectiveDate);
  const near = (amount: number) =>
    Math.abs(amount - stated.balance) <= parameters.tapeTolerance * stated.balance;
  const sameDate = lag === 0 || (lag < 0 && !stated.report);
  const matches = sameDate && [total, total - flagged, total - defaulted].some(near);
  if ((sameDate && !matches) || (lag > 0 && total - defaulted > IMPLAUSIBLE_GROWTH * stated.balance)) {
    const message = `${stated.field} is ${shown(stated.balance)}, but the balances on ${theTape} add up to ${shown(total - flagged)}.`;
    throw new Unscorable('refused', message);
  }
  if (matches) return { performing: total - defaulted, defaulted: Math.max(defaulted, awaiting ?? 0) };

  if (lag > 1) {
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
  return { performing: stated.balance - unreported, defaulted: (awaiting ?? 0) + unreported };
}
