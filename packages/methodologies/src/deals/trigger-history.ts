import type { IsoDate, Trigger } from '@notchwatch/events';
import { monthsBetween, type Deal } from './deal.ts';
import { remembered } from './grades.ts';
import type { Stack } from './stack.ts';
import { dealAt, reportedReading, stackIfSound, standingReading, type Measured } from './trigger-readings.ts';
import { distanceTo, limitOn, TriggerState } from './trigger-state.ts';

/** What the methodology measures now, or how to measure it as of any report. */
export type Measure = Measured | ((deal: Deal, stack: Stack) => Measured);

/** A trigger after all the reports. */
export interface TriggerHistory {
  readonly state: TriggerState;
  readonly limit: number;
  /** The figure as it stands; NaN if there is none. */
  readonly value: number;
  readonly firstBreach?: IsoDate;
  /** The latest test that it failed. */
  readonly failed?: { readonly date: IsoDate; readonly value: number; readonly limit: number };
}

/** No count of periods is larger, so a longer gap changes nothing more. */
const LONGEST_GAP = 37;

/** Runs each trigger through the reports in turn. With no report, the terms are its one test. */
export function triggerHistories(deal: Deal, stack: Stack | undefined, measure: Measure): TriggerHistory[] {
  const { triggers = [], testEveryMonths = 1 } = deal.terms;
  const last = deal.periods.length - 1;
  const dealThen = remembered((index) => (index === last && stack ? deal : dealAt(deal, index)));
  const stackThen = remembered((index) => (index === last && stack) || stackIfSound(dealThen(index)));
  const measuredThen = remembered((index): Measured => {
    if (typeof measure !== 'function') return index === last ? measure : {};
    const then = stackThen(index);
    return then ? measure(dealThen(index), then) : {};
  });

  const historyOf = (trigger: Trigger): TriggerHistory => {
    const state = new TriggerState(trigger);
    let failed: TriggerHistory['failed'];
    let firstBreach: IsoDate | undefined;
    let tested: IsoDate | undefined;
    let value = NaN;
    for (let index = Math.min(last, 0); index <= last; index++) {
      const date = deal.periods[index]?.date ?? deal.asOf;
      if (date < (trigger.testedFrom ?? '')) continue;
      const then = index < 0 ? deal : dealThen(index);
      const limit = limitOn(trigger, date, deal.closingDate);
      const fails = (figure: number) => distanceTo(state.ceiling, limit, figure) < 0;
      const reported = index < 0 ? NaN : reportedReading(trigger, then, () => stackThen(index));
      const standing =
        index === last || trigger.metric === 'ltv'
          ? standingReading(trigger, then, index < 0 ? stack : stackThen(index), measuredThen(index))
          : NaN;
      // A faulty report, or a figure that it does not give, may fail the trigger and cannot cure it. None gives LTV.
      const isFaulty = Boolean(deal.periods[index]?.faults.length);
      const doubtful = isFaulty || (Number.isNaN(reported) && trigger.metric !== 'ltv');
      const atRisk = state.breached || state.failures > 0;
      const preferred = Number.isNaN(standing) ? reported : standing;
      const reading = doubtful && atRisk && !fails(preferred) ? NaN : preferred;

      const periods = tested ? Math.round(monthsBetween(tested, date) / testEveryMonths) : 1;
      // A report between two test dates does not shorten a cure.
      if (periods === 0 && (trigger.curePeriods ?? 1) > 1 && state.passes > 0 && !fails(reading)) continue;
      for (let missing = 1; missing < Math.min(periods, LONGEST_GAP); missing++) state.test(NaN, limit);
      state.test(reading, limit);
      [tested, value] = [date, state.value];
      if (state.everBreached) firstBreach ??= date;
      if (fails(value)) failed = { date, value, limit };
    }
    return {
      state,
      value,
      failed,
      firstBreach,
      limit: limitOn(trigger, tested ?? deal.asOf, deal.closingDate),
    };
  };
  return triggers.map(historyOf);
}
