import type { Collections } from './collections.ts';
import { TOLERANCE } from './grades.ts';
import type { NoteClass } from './stack.ts';

export type PrincipalRule = 'sequential' | 'pro-rata' | 'fast-pay';

/** Amounts are shares of the pool. */
export interface Structure {
  /** Most senior first. */
  readonly classes: readonly NoteClass[];
  readonly cashReserve: number;
  readonly principalCash: number;
  readonly feeRate: number;
  readonly principal: PrincipalRule;
  /** The rule changes once this much more has defaulted. */
  readonly switches: readonly { readonly afterDefaults: number; readonly to: PrincipalRule }[];
  /** Principal is saved up, earning nothing, and paid when the pool has run off. */
  readonly bullet: boolean;
  readonly trapsExcessSpread: boolean;
  /** Cash that comes later is too late for the notes. */
  readonly monthsToMaturity: number;
}

export interface ClassPayments {
  owed: number;
  arrears: number;
  /** The part of `arrears` that may not be deferred. */
  timelyArrears: number;
  interestPaid: number;
  principalPaid: number;
  missedInterest: boolean;
}

export interface Payments {
  readonly fees: number;
  readonly classes: readonly Readonly<ClassPayments>[];
  /** To whoever holds the residual. */
  readonly released: number;
}

export const paidInFull = ({ owed, arrears, missedInterest }: ClassPayments): boolean =>
  !missedInterest && owed + arrears <= TOLERANCE;

/**
 * Each month: fees, interest by seniority, the reserve, principal, and the rest to the residual. The reserve
 * covers fees and interest, and goes to principal at the end.
 */
export function runWaterfall(flows: Collections, structure: Structure): Payments {
  const classes = structure.classes.map(({ balance, interest, timelyInterest }) => ({
    owed: balance,
    arrears: 0,
    timelyArrears: 0,
    interestPaid: 0,
    principalPaid: 0,
    missedInterest: false,
    coupon: balance > 0 ? interest / balance / 12 : 0,
    timelyPart: interest > 0 ? timelyInterest / interest : 0,
  }));
  const lastMonth = Math.min(flows.opening.length, Math.max(structure.monthsToMaturity, 1)) - 1;
  const redemptionMonth = structure.bullet
    ? Math.min(
        flows.opening.findLastIndex((balance) => balance > 0),
        lastMonth,
      )
    : 0;
  const notes = classes.reduce((sum, { owed }) => sum + owed, 0);
  let { cashReserve: reserve, principalCash: saved, principal: rule } = structure;
  let [fees, feesDue, released, defaults, cash] = [0, 0, 0, 0, 0];
  // Notes that the performing pool no longer covers are made up from excess spread, like new defaults.
  let principalDue = structure.trapsExcessSpread ? Math.max(notes - flows.opening[0]! - saved, 0) : 0;

  const take = (due: number): number => {
    const paid = Math.min(due, cash);
    cash -= paid;
    return paid;
  };
  const takeWithReserve = (due: number): number => {
    const paid = take(due);
    const drawn = Math.min(due - paid, reserve);
    reserve -= drawn;
    return paid + drawn;
  };
  const redeem = (note: ClassPayments, most: number): number => {
    const paid = take(Math.min(note.owed, most));
    note.owed -= paid;
    note.principalPaid += paid;
    return paid;
  };

  for (let month = 0; month < flows.opening.length; month++) {
    cash = saved + flows.interest[month]! + flows.principal[month]! + flows.recoveries[month]!;
    if (month > lastMonth) {
      released += cash;
      continue;
    }
    defaults += flows.defaults[month]!;
    for (const { afterDefaults, to } of structure.switches)
      if (defaults > afterDefaults && rule !== 'fast-pay') rule = to;

    feesDue += (flows.opening[month]! * structure.feeRate) / 12;
    const feesPaid = takeWithReserve(feesDue);
    fees += feesPaid;
    feesDue -= feesPaid;
    for (const note of classes) {
      const accrued = note.owed * note.coupon;
      const paid = takeWithReserve(note.arrears + accrued);
      note.interestPaid += paid;
      note.arrears += accrued - paid;
      note.timelyArrears = Math.max(note.timelyArrears + accrued * note.timelyPart - paid, 0);
      if (note.timelyArrears > TOLERANCE) note.missedInterest = true;
    }
    reserve += take(Math.max(structure.cashReserve - reserve, 0));

    const collected = flows.principal[month]!;
    principalDue +=
      saved + collected + (structure.trapsExcessSpread ? flows.defaults[month]! : flows.recoveries[month]!);
    saved = 0;
    if (month === lastMonth) [cash, reserve] = [cash + reserve, 0];
    if (month === lastMonth || rule === 'fast-pay') principalDue = Math.max(principalDue, cash);
    if (month < redemptionMonth) {
      saved = take(principalDue);
      principalDue -= saved;
    } else {
      if (rule === 'pro-rata' && month < lastMonth && flows.opening[month]! > 0) {
        // Every class, and the overcollateral, is paid the part of its balance that the pool has repaid.
        const part = Math.min(collected / flows.opening[month]!, 1);
        let left = Math.min(collected, cash);
        for (const note of classes) left -= redeem(note, Math.min(note.owed * part, left));
        released += take(left);
        principalDue -= collected;
      }
      for (const note of classes) principalDue -= redeem(note, Math.max(principalDue, 0));
    }
    released += cash;
  }
  return { fees, classes, released };
}
