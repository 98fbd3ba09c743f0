import type { Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { BaseCase } from './base-case.ts';
import { collectionsOf, type PoolScenario } from './collections.ts';
import { couponOf, poolYieldOf } from './coupons.ts';
import { monthsBetween, type Deal } from './deal.ts';
import { reportedPrepaymentRate } from './early-signs.ts';
import { remembered } from './grades.ts';
import { facilityLimitAt, facilityMonths, liquidityDrawn } from './liquidity-facility.ts';
import type { DealParameters } from './parameters.ts';
import type { Pool } from './pool.ts';
import type { PoolFlows } from './projected-pool.ts';
import { rateShiftsAt, stressedYield } from './rate-stress.ts';
import { originalBalance, type Note, type NoteClass, type Stack } from './stack.ts';
import type { ProjectedTrigger, Structure } from './structure.ts';
import { coveredRank } from './trigger-readings.ts';
import { limitOn, paymentDate } from './trigger-state.ts';
import type { TriggerTest } from './triggers.ts';

/** A deal that rests on a pool, as it stands. */
export interface PoolDeal {
  readonly deal: Deal;
  readonly stack: Stack;
  readonly pool: Pool;
  readonly base: BaseCase;
  readonly triggers: readonly TriggerTest[];
}

export interface Stress {
  readonly defaultRate: number;
  readonly recoveryRate: number;
  /** Enhancement that is used up by risks outside the pool, such as commingling. */
  readonly setAside: number;
}

/** One run of the waterfall. */
export interface Scenario {
  readonly flows: PoolFlows;
  readonly structure: Structure;
  readonly timing: 'base' | 'early' | 'late';
  readonly prepaymentRate: number;
  readonly rateShift: number;
}

export function baseScenario({ deal, pool, base }: PoolDeal): PoolScenario {
  const terms = deal.terms.pool ?? {};
  return {
    performing: pool.performing / pool.balance,
    defaulted: pool.defaulted / pool.balance,
    schedule: pool.schedule,
    defaultRate: base.defaultRate,
    timing: base.timing,
    yield: poolYieldOf(deal) ?? 0,
    prepaymentRate: Math.max(terms.prepaymentRate ?? 0, reportedPrepaymentRate(deal) ?? 0),
    recoveryRate: base.recoveryRate,
    recoveryLagMonths: terms.recoveryLagMonths ?? 0,
    delinquencyRate: Math.max(terms.delinquencyRate ?? 0, base.arrears?.rate ?? 0),
    delinquencyMonths: 0,
  };
}

export const monthsToMaturity = ({ terms: { legalMaturity }, asOf }: Deal): number =>
  legalMaturity ? monthsBetween(asOf, legalMaturity) : Infinity;

/** What is left of the revolving period: nothing after early amortisation. */
export function revolvingMonths({ deal, triggers }: Pick<PoolDeal, 'deal' | 'triggers'>): number {
  const until = deal.terms.revolving?.until;
  if (!until || triggers.some(({ trigger, state }) => trigger.endsRevolving && state.everBreached)) return 0;
  return Math.min(Math.max(monthsBetween(deal.asOf, until), 0), LONGEST_REVOLVING);
}

/** A programme with no end in sight is projected as revolving for this many months. */
const LONGEST_REVOLVING = 120;

/** What a note is promised for a year, once the reference rate has moved. */
export const interestOf = (deal: Deal, note: Note, shift: number): number =>
  note.pays === 'principal-only' || note.repaid
    ? 0
    : note.balance * ((note.margin === undefined ? note.coupon : couponOf(deal, note, shift)) ?? 0);

function classesOf({ deal, stack, pool }: PoolDeal, priced: boolean, shift: number): NoteClass[] {
  const classes = stack.classes.map(({ balance }, rank) => {
    const notes = priced ? stack.notes.filter((note) => note.rank === rank) : [];
    const shareOf = (some: readonly Note[]) =>
      sumOf(some, (note) => interestOf(deal, note, shift)) / pool.balance;
    return {
      balance: balance / pool.balance,
      interest: shareOf(notes),
      timelyInterest: shareOf(notes.filter(({ rated, deferrable }) => rated && !deferrable)),
    };
  });
  return classes.length > 0 ? classes : [{ balance: 1, interest: 0, timelyInterest: 0 }];
}

export const movesCash = ({ trigger }: TriggerTest): boolean =>
  Boolean(trigger.switchesTo || trigger.divertsInterest || trigger.endsRevolving);

function projectedTriggers({ deal, stack, pool, triggers }: PoolDeal): ProjectedTrigger[] {
  return triggers.filter(movesCash).map(({ trigger, state, label, value }) => {
    const limits: number[] = [];
    const limitFor = (month: number) => {
      const date = paymentDate(deal.asOf, month);
      if (month % (deal.terms.testEveryMonths ?? 1) !== 0 || date < (trigger.testedFrom ?? '')) return NaN;
      return (
        limitOn(trigger, date, deal.closingDate) / (trigger.metric === 'cash-reserve' ? pool.balance : 1)
      );
    };
    const limitIn = (month: number) => (limits[month] ??= limitFor(month + 1));
    return { state, label, rank: coveredRank(trigger, stack), reported: value, limitIn };
  });
}

/** With today's rates, and the whole of the liquidity facility. */
export function structureOf(poolDeal: PoolDeal): Structure {
  const { deal, stack, pool } = poolDeal;
  const { waterfall = {}, liquidityFacility: facility } = deal.terms;
  // With no yield stated, interest is taken to pay the fees and coupons exactly.
  const priced = deal.terms.pool?.yield !== undefined;
  return {
    priced,
    classes: classesOf(poolDeal, priced, 0),
    cashReserve: stack.cashReserve / pool.balance,
    principalCash: stack.principalCash / pool.balance,
    feeRate: priced ? (waterfall.feeRate ?? 0) : 0,
    principal: waterfall.principal ?? 'sequential',
    bullet: waterfall.redemption === 'bullet',
    trapsExcessSpread: waterfall.trapsExcessSpread ?? false,
    monthsToMaturity: monthsToMaturity(deal),
    revolvingMonths: pool.performing > 0 ? revolvingMonths(poolDeal) : 0,
    facility: {
      limit: (facility?.limit ?? 0) / pool.balance,
      drawn: liquidityDrawn(deal) / pool.balance,
      rate: facility?.rate ?? 0,
      months: facilityMonths(deal),
      coversPrincipal: facility?.coversPrincipal ?? false,
    },
    triggers: projectedTriggers(poolDeal),
    defaultsSoFar: (deal.periods.at(-1)?.cumulativeDefaults ?? 0) / pool.balance,
    originalBalance: originalBalance(deal) / pool.balance,
  };
}

/** New loans are like the performing loans of today, and meet the same stress. */
export function flowsOf(scenario: PoolScenario, delinquencyNow: number, revolves: boolean): PoolFlows {
  return {
    ...collectionsOf(scenario),
    newLoans: revolves ? collectionsOf({ ...scenario, performing: 1, defaulted: 0 }) : undefined,
    delinquency: { now: delinquencyNow, stressed: scenario.delinquencyRate },
  };
}

/** Leans the base timing towards the start or the end, along a straight ramp. */
export function leaning(timing: readonly number[], towards: 'early' | 'late'): number[] {
  const ramped = timing.map(
    (share, month) => share * (towards === 'late' ? month + 1 : timing.length - month),
  );
  const total = sumOf(ramped, (share) => share);
  return ramped.map((share) => share / total);
}

/** The scenarios that a target must pass: defaults early and late, prepayments fast and slow, and rates up and down. */
export function stressScenarios(
  poolDeal: PoolDeal,
  parameters: DealParameters,
): (target: Notch, stress: Stress) => Scenario[] {
  const { deal, stack, pool } = poolDeal;
  const [base, today] = [baseScenario(poolDeal), structureOf(poolDeal)];
  const { prepayment, delinquencyCap, delinquencyMonths } = parameters.cashFlowStress;
  const speeds = [
    ...new Set([Math.min(base.prepaymentRate * prepayment, 1), base.prepaymentRate / prepayment]),
  ];
  const timings = (['early', 'late'] as const).map((name) => [name, leaning(base.timing, name)] as const);
  const ratesAt = remembered((target) => {
    const facility = { ...today.facility, limit: facilityLimitAt(deal, target, parameters) / pool.balance };
    return rateShiftsAt(deal, target, parameters).map((rateShift) => ({
      rateShift,
      yield: stressedYield(deal, stack, rateShift),
      structure: { ...today, facility, classes: classesOf(poolDeal, today.priced, rateShift) },
    }));
  });

  return (target, { defaultRate, recoveryRate }) => {
    const severity = Math.min(Math.max(defaultRate / base.defaultRate || 1, 1), delinquencyCap);
    const delinquencyRate = Math.min(base.delinquencyRate * severity, 1);
    const stressed = { ...base, defaultRate, recoveryRate, delinquencyRate, delinquencyMonths };
    return ratesAt(target).flatMap(({ rateShift, structure, yield: earned }) =>
      timings.flatMap(([name, timing]) =>
        speeds.map((prepaymentRate) => {
          const scenario = { ...stressed, timing, prepaymentRate, yield: earned };
          const flows = flowsOf(scenario, base.delinquencyRate, today.revolvingMonths > 0);
          return { flows, structure, timing: name, prepaymentRate, rateShift };
        }),
      ),
    );
  };
}
