import type { Collections } from './collections.ts';
import { TOLERANCE } from './grades.ts';
import { ProjectedPool, type PoolFlows } from './projected-pool.ts';
import { ProjectedTriggers } from './projected-triggers.ts';
import type { PrincipalRule, Structure } from './structure.ts';

export interface ClassPayments {
  owed: number;
  arrears: number;
  /** The part of `arrears` that may not be deferred. */
  timelyArrears: number;
  interestPaid: number;
  principalPaid: number;
  /** It has missed interest that may not be deferred, or could not have been repaid at its legal maturity. */
  failed: boolean;
  /** For a month, and the part of it that may not be deferred. */
  readonly coupon: number;
  readonly timelyPart: number;
}

export const isRepaid = ({ owed, arrears }: ClassPayments): boolean => owed + arrears <= TOLERANCE;

/** An early end, in which all the cash goes towards the notes. */
export interface WindUp {
  /** From the sale of the loans. */
  readonly proceeds: number;
  /** The most that may be borrowed from the liquidity facility. */
  readonly advance: number;
}

/**
 * The order of payments, month by month: fees, interest by seniority, the liquidity facility, the reserve, new loans
 * or principal, and the rest to the residual. The reserve covers fees and interest, and goes to principal at the end.
 */
export class Waterfall {
  readonly structure: Structure;
  readonly pool: ProjectedPool;
  readonly triggers: ProjectedTriggers;
  readonly classes: ClassPayments[];
  /** The month that is paid next, from 0. */
  month = 0;
  /** Balances. `saved` is principal that is held for a bullet. */
  reserve: number;
  saved: number;
  drawn: number;
  /** Totals so far. `released` goes to whoever holds the residual. */
  fees = 0;
  facilityInterest = 0;
  purchases = 0;
  released = 0;
  private cash = 0;
  private feesDue = 0;
  private principalDue = 0;

  constructor(flows: PoolFlows, structure: Structure) {
    this.structure = structure;
    this.pool = new ProjectedPool(flows, structure.revolvingMonths);
    this.triggers = new ProjectedTriggers(structure);
    this.classes = structure.classes.map(({ balance, interest, timelyInterest }) => ({
      owed: balance,
      arrears: 0,
      timelyArrears: 0,
      interestPaid: 0,
      principalPaid: 0,
      failed: false,
      coupon: balance > 0 ? interest / balance / 12 : 0,
      timelyPart: interest > 0 ? timelyInterest / interest : 0,
    }));
    this.reserve = structure.cashReserve;
    this.saved = structure.principalCash;
    this.drawn = structure.facility.drawn;
    // Notes that the performing pool no longer covers are made up from excess spread, like new defaults.
    const notes = this.classes.reduce((sum, { owed }) => sum + owed, 0);
    if (structure.trapsExcessSpread) this.principalDue = Math.max(notes - flows.opening[0]! - this.saved, 0);
  }

  get ended(): boolean {
    return this.month > this.pool.lastMonth;
  }

  /** The month of the last payment that is in time. */
  get maturityMonth(): number {
    return Math.max(this.structure.monthsToMaturity, 1) - 1;
  }

  get undrawn(): number {
    const { limit, months } = this.structure.facility;
    return this.month < months ? Math.max(limit - this.drawn, 0) : 0;
  }

  payMonth(windUp?: WindUp): void {
    const { month, structure } = this;
    const flows = this.pool.flows;
    this.cash = this.saved + flows.interest[month]! + flows.principal[month]! + flows.recoveries[month]!;
    this.triggers.test(this);
    this.payFeesAndInterest(flows);
    this.repayFacility();
    this.reserve += this.take(Math.max(structure.cashReserve - this.reserve, 0));
    if (month >= this.maturityMonth) this.testMaturity();

    const madeUp = structure.trapsExcessSpread ? flows.defaults[month]! : flows.recoveries[month]!;
    this.principalDue += this.saved + flows.principal[month]! + madeUp;
    this.saved = 0;
    const { rule, revolves } = this.triggers;
    const buys = !windUp && revolves && month < structure.revolvingMonths && rule !== 'fast-pay';
    if (buys) this.buyLoans();
    if (windUp || month === this.pool.lastMonth) this.windUp(windUp);
    else if (!buys) this.payPrincipal(flows, rule);
    this.released += this.cash;
    this.month++;
  }

  private take(due: number): number {
    const paid = Math.min(due, this.cash);
    this.cash -= paid;
    return paid;
  }

  /** From collections, then the reserve, and then the facility for the part that cannot wait. */
  private takeWithSupport(due: number, timely: number): number {
    const paid = this.take(due);
    if (paid === due) return paid;
    const fromReserve = Math.min(due - paid, this.reserve);
    const fromFacility = Math.min(Math.max(timely - paid - fromReserve, 0), this.undrawn);
    this.reserve -= fromReserve;
    this.drawn += fromFacility;
    return paid + fromReserve + fromFacility;
  }

  private payFeesAndInterest(flows: Collections): void {
    const interest = (this.drawn * this.structure.facility.rate) / 12;
    this.drawn += interest;
    this.facilityInterest += interest;
    this.feesDue += (flows.opening[this.month]! * this.structure.feeRate) / 12;
    const fees = this.takeWithSupport(this.feesDue, this.feesDue);
    this.fees += fees;
    this.feesDue -= fees;
    for (let rank = 0; rank < this.classes.length; rank++) {
      const note = this.classes[rank]!;
      const accrued = note.owed * note.coupon;
      const timely = note.timelyArrears + accrued * note.timelyPart;
      const paid =
        rank > this.triggers.lastPaidRank ? 0 : this.takeWithSupport(note.arrears + accrued, timely);
      note.interestPaid += paid;
      note.arrears += accrued - paid;
      note.timelyArrears = Math.max(timely - paid, 0);
      if (note.timelyArrears > TOLERANCE) note.failed = true;
    }
  }

  /** It comes before any principal, so the facility bridges a delay and bears no loss. */
  private repayFacility(): void {
    this.drawn -= this.take(this.drawn);
  }

  /**
   * A class must be repayable at its legal maturity and in every month after it, were the notes to run on. So an
   * earlier maturity only adds tests, and earns nothing for the interest or the leakage that it would cut short.
   */
  private testMaturity(): void {
    const lent =
      this.structure.facility.coversPrincipal && this.maturityMonth < this.structure.facility.months;
    let left = this.cash + this.reserve - this.drawn + (lent ? this.structure.facility.limit : 0);
    for (const note of this.classes) {
      left -= note.owed + note.arrears;
      if (left < -TOLERANCE && !isRepaid(note)) note.failed = true;
    }
  }

  private buyLoans(): void {
    const bought = this.take(this.principalDue);
    this.principalDue -= bought;
    this.purchases += bought;
    this.pool.buy(this.month, bought);
  }

  /** Interest that was diverted comes before the class's principal. */
  private redeem(note: ClassPayments, most: number): number {
    if (note.arrears > 0) {
      const interest = this.take(note.arrears);
      note.arrears -= interest;
      note.interestPaid += interest;
      note.timelyArrears = Math.max(note.timelyArrears - interest, 0);
    }
    const paid = this.take(Math.min(note.owed, most));
    note.owed -= paid;
    note.principalPaid += paid;
    return paid;
  }

  private payPrincipal(flows: Collections, rule: PrincipalRule): void {
    const { month } = this;
    if (rule === 'fast-pay') this.principalDue = Math.max(this.principalDue, this.cash);
    if (this.structure.bullet && month < this.pool.lastOpenMonth) {
      this.saved = this.take(this.principalDue);
      this.principalDue -= this.saved;
      return;
    }
    if (rule === 'pro-rata' && flows.opening[month]! > 0) {
      // Every class, and the overcollateral, is paid the part of its balance that the pool has repaid.
      const collected = flows.principal[month]!;
      const part = Math.min(collected / flows.opening[month]!, 1);
      let left = Math.min(collected, this.cash);
      for (const note of this.classes) left -= this.redeem(note, Math.min(note.owed * part, left));
      this.released += this.take(left);
      this.principalDue -= collected;
    }
    for (const note of this.classes) this.principalDue -= this.redeem(note, Math.max(this.principalDue, 0));
  }

  private windUp({ proceeds, advance }: WindUp = { proceeds: 0, advance: 0 }): void {
    this.cash += this.reserve + proceeds;
    this.reserve = 0;
    this.repayFacility();
    const short = this.classes.reduce((sum, { owed, arrears }) => sum + owed + arrears, -this.cash);
    const lent = Math.max(Math.min(short, advance - this.drawn, this.undrawn), 0);
    this.drawn += lent;
    this.cash += lent;
    for (const note of this.classes) this.redeem(note, Infinity);
  }
}

/** Whether every class down to this one is paid in full. It stops as soon as that is known. */
export function paysThrough(flows: PoolFlows, structure: Structure, rank: number): boolean {
  const waterfall = new Waterfall(flows, structure);
  for (;;) {
    let repaid = true;
    for (let senior = 0; senior <= rank; senior++) {
      const note = waterfall.classes[senior];
      if (note?.failed) return false;
      repaid &&= !note || isRepaid(note);
    }
    if (repaid || waterfall.ended) return repaid;
    waterfall.payMonth();
  }
}
