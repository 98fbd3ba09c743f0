import type { IsoDate } from '@notchwatch/events';
import type { FiledLoan } from './fields.ts';

/** What one loan did in a period. For a faithful record, opening + added − principal − defaults − removed − adjusted = closing. */
export interface Movement {
  readonly opening: number;
  readonly added: number;
  readonly principal: number;
  /** Part of `principal`. */
  readonly prepaid: number;
  readonly defaults: number;
  readonly removed: number;
  /** The part of `defaults` that was bought out of the pool in arrears, and what it fetched beyond the recoveries filed. */
  readonly boughtOut: number;
  readonly price: number;
  /** A fall in the balance with no cash. Capitalised interest makes it negative. */
  readonly adjusted: number;
  readonly closing: number;
  /** What is filed as charged off, and belongs to an earlier period. */
  readonly repeated: number;
}

export const NO_MOVEMENT: Movement = {
  opening: 0,
  added: 0,
  principal: 0,
  prepaid: 0,
  defaults: 0,
  removed: 0,
  boughtOut: 0,
  price: 0,
  adjusted: 0,
  closing: 0,
  repeated: 0,
};

const within = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);
const monthOf = (date: IsoDate): string => date.slice(0, 7);
const CENT = 0.011;

/** A repossessed loan counts as this late at least, and a loan bought out when this late counts as a default (both assumed). */
const [REPOSSESSED_DAYS, BOUGHT_OUT_DAYS] = [90, 60];

export const daysLate = ({ daysPastDue, repossessed }: FiledLoan): number | undefined =>
  repossessed ? Math.max(daysPastDue ?? 0, REPOSSESSED_DAYS) : daysPastDue;

type Flows = Partial<Movement>;

/**
 * Some filers charge off the whole balance and count the car's price as both principal and recovery. Others charge off what
 * is left after the sale, and may count that cash nowhere. What left with neither cash nor an adjustment is a default.
 */
function chargeOff(loan: FiledLoan, balance: number): Flows {
  const { principal: filed = 0, adjustment = 0, proceeds = 0, recovered = 0 } = loan;
  const written = Math.max(loan.chargedOff ?? 0, 0);
  const left = balance - written;
  if (left <= 0) return { defaults: written, adjusted: left };
  const paid = within(filed, 0, left);
  const adjusted = Math.min(left - paid, Math.abs(adjustment));
  const sold = within(proceeds - Math.max(recovered, 0), 0, left - paid - adjusted);
  return { principal: paid + sold, adjusted, defaults: balance - paid - sold - adjusted };
}

/**
 * A repurchase is often filed as principal, where it would pass for a borrower's prepayment. Buying a bad loan out
 * of the pool does not make it a good one: it is a default, and its price is the recovery.
 */
function removal(loan: FiledLoan, balance: number): Flows {
  const { exit, principal: filed = 0, scheduled = 0, chargedOff = 0, recovered = 0 } = loan;
  const defaults = within(chargedOff, 0, balance);
  const principal = within(Math.min(filed, scheduled), 0, balance - defaults);
  const left = balance - defaults - principal;
  if (exit === 'transferred' || (daysLate(loan) ?? 0) < BOUGHT_OUT_DAYS)
    return { principal, defaults, removed: left };
  // A repurchase with no cash filed is at par.
  const paid = within(filed - principal, 0, left) || (exit === 'repurchased' && recovered <= 0 ? left : 0);
  return {
    principal,
    defaults: defaults + left,
    boughtOut: left,
    price: Math.max(paid - Math.max(recovered, 0), 0),
  };
}

function repayment(loan: FiledLoan, balance: number, end: IsoDate): Flows {
  const { principal = 0, chargedOff = 0, adjustment = 0, maturity } = loan;
  // Some filers leave a balance on a loan that is paid off, such as the cents that they waived.
  const isCleared = loan.exit !== undefined && principal + chargedOff >= balance - CENT;
  const closing = isCleared ? 0 : Math.max(loan.closing ?? 0, 0);
  const gap = balance - principal - closing;
  // A partial charge-off counts only in the period in which the balance falls by it.
  const defaults = within(gap, 0, Math.max(chargedOff, 0));
  // Filers differ on an adjustment's sign, so it only bounds what the balances show. An overpayment is owed back.
  const bound = Math.abs(adjustment) + Math.max(-(loan.closing ?? 0), 0);
  const isEarly = closing === 0 && (maturity ? monthOf(maturity) > monthOf(end) : (loan.termMonths ?? 0) > 0);
  const scheduled = loan.scheduled ?? (isEarly ? 0 : principal);
  return {
    closing,
    principal,
    prepaid: Math.max(principal - Math.max(scheduled, 0), 0),
    defaults,
    adjusted: within(gap - defaults, -bound, bound),
    repeated: chargedOff - defaults > CENT ? chargedOff - defaults : 0,
  };
}

/** A loan stays in the filings after it has left the pool, and many filers go on printing its charge-off. */
export function hasLeftBefore(
  { exit, exitDate, start, closing = 0, principal = 0 }: FiledLoan,
  end: IsoDate,
): boolean {
  const isReinstated = closing > 0 && principal > 0;
  return Boolean(exit && exitDate && monthOf(exitDate) < monthOf(start ?? end)) && !isReinstated;
}

export function movementOf(loan: FiledLoan, end: IsoDate): Movement {
  const { exit, exitDate, principal = 0, chargedOff = 0 } = loan;
  const [opening, closing] = [Math.max(loan.opening ?? 0, 0), Math.max(loan.closing ?? 0, 0)];
  const leavesNow = exitDate !== undefined && monthOf(exitDate) >= monthOf(loan.start ?? end);
  const isNew = closing > 0 ? !exit || leavesNow : leavesNow && (loan.added || loan.opening === undefined);
  if (hasLeftBefore(loan, end) || (opening === 0 && !isNew))
    return { ...NO_MOVEMENT, repeated: Math.max(chargedOff, 0) };

  const balance = opening || Math.max((exit ? 0 : closing) + principal + chargedOff, closing);
  const hasLeft = exit !== undefined && (leavesNow || !exitDate);
  const isChargedOff = hasLeft
    ? exit === 'charged-off'
    : chargedOff > 0 && (closing === 0 || chargedOff >= balance);
  const flows = isChargedOff
    ? chargeOff(loan, balance)
    : hasLeft && (exit === 'repurchased' || exit === 'sold' || exit === 'transferred')
      ? removal(loan, balance)
      : repayment(loan, balance, end);
  return { ...NO_MOVEMENT, [loan.added || opening === 0 ? 'added' : 'opening']: balance, ...flows };
}
