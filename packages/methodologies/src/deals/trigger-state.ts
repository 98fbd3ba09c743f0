import { addMonths, endOfMonth, type IsoDate, type Trigger } from '@notchwatch/events';
import type { Unit } from '../core/assessment.ts';
import { monthsBetween } from './deal.ts';

export const METRICS: Record<Trigger['metric'], { label: string; unit: Unit; bound: 'ceiling' | 'floor' }> = {
  'cumulative-default-rate': { label: 'Cumulative default rate', unit: 'share', bound: 'ceiling' },
  'default-rate': { label: 'Annualised default rate', unit: 'share', bound: 'ceiling' },
  'delinquency-rate': { label: 'Delinquency rate', unit: 'share', bound: 'ceiling' },
  'excess-spread-rate': { label: 'Excess spread', unit: 'share', bound: 'floor' },
  overcollateralisation: { label: 'Overcollateralisation', unit: 'ratio', bound: 'floor' },
  'principal-coverage': { label: 'Principal coverage', unit: 'ratio', bound: 'floor' },
  'interest-coverage': { label: 'Interest coverage', unit: 'ratio', bound: 'floor' },
  'cash-reserve': { label: 'Cash reserve', unit: 'amount', bound: 'floor' },
  ltv: { label: 'LTV', unit: 'share', bound: 'ceiling' },
  dscr: { label: 'Debt service cover', unit: 'ratio', bound: 'floor' },
};

/** Age is in whole months, so that a month-end report falls in the step that its number says. */
export function limitOn({ limit, schedule = [] }: Trigger, date: IsoDate, closingDate: IsoDate): number {
  const age = monthsBetween(closingDate, date);
  return (
    schedule.findLast(({ from, fromMonth = 0 }) => (from ? from <= date : fromMonth <= age))?.limit ?? limit
  );
}

/** The date of a coming monthly payment; the first is month 1. */
export const paymentDate = (asOf: IsoDate, month: number): IsoDate =>
  endOfMonth(asOf) === asOf ? endOfMonth(asOf, month) : addMonths(asOf, month);

/** Negative past the limit. A figure that is off it only by rounding error is on it. */
export function distanceTo(ceiling: boolean, limit: number, value: number): number {
  const distance = ceiling ? limit - value : value - limit;
  return Math.abs(distance) <= 1e-12 * Math.max(limit, 1) ? 0 : distance;
}

/** A trigger from test to test. Reports move it first, and each projection carries a copy on from there. */
export class TriggerState {
  readonly trigger: Trigger;
  readonly ceiling: boolean;
  /** The readings that are averaged, oldest first. NaN stands for one that is missing. */
  private recent: number[] = [];
  /** Tests in a row. */
  failures = 0;
  passes = 0;
  breached = false;
  everBreached = false;
  /** What the latest test compared with the limit; NaN if it had no reading. */
  value = NaN;

  constructor(trigger: Trigger) {
    this.trigger = trigger;
    this.ceiling = METRICS[trigger.metric].bound === 'ceiling';
  }

  copy(): TriggerState {
    const copy = new TriggerState(this.trigger);
    copy.recent = this.recent.slice();
    copy.failures = this.failures;
    copy.passes = this.passes;
    copy.breached = this.breached;
    copy.everBreached = this.everBreached;
    return copy;
  }

  /** One test. A missing reading is no pass, nor is an average that lacks one, and a grace period runs on through both. */
  test(reading: number, limit: number): void {
    const { averagePeriods = 1, gracePeriods = 0, curePeriods = 1, irreversible } = this.trigger;
    let whole = !Number.isNaN(reading);
    this.value = reading;
    if (averagePeriods > 1) {
      if (this.recent.push(reading) > averagePeriods) this.recent.shift();
      const known = this.recent.filter((one) => !Number.isNaN(one));
      if (whole) this.value = known.reduce((sum, one) => sum + one, 0) / known.length;
      whole = known.length === this.recent.length;
    }
    const fails = distanceTo(this.ceiling, limit, this.value) < 0;
    if (whole && !fails) {
      this.passes++;
      this.failures = 0;
    } else {
      this.passes = 0;
      if (fails || this.failures > 0) this.failures++;
    }
    if (this.failures > gracePeriods) this.breached = this.everBreached = true;
    else if (!irreversible && this.passes >= curePeriods) this.breached = false;
  }
}
