import type { Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { BaseCase } from './base-case.ts';
import { collectionsOf, type Collections, type PoolScenario } from './collections.ts';
import { lastReported, monthsBetween, type Deal } from './deal.ts';
import { boundary, remembered } from './grades.ts';
import type { DealParameters } from './parameters.ts';
import { availableEnhancement, type Pool } from './pool.ts';
import { reportedDelinquency } from './rebase.ts';
import { originalBalance, type NoteClass, type Stack } from './stack.ts';
import type { TriggerTest } from './triggers.ts';
import { paidInFull, runWaterfall, type PrincipalRule, type Structure } from './waterfall.ts';

/** A deal that rests on a pool, as it stands. */
export interface PoolDeal {
  readonly deal: Deal;
  readonly stack: Stack;
  readonly pool: Pool;
  readonly base: BaseCase;
  readonly triggers: readonly TriggerTest[];
}

/** How much enhancement a class needs, as a share of the pool. It is negative where excess spread is enough. */
export interface Sizing {
  required(rank: number, target: Notch): number;
  /** Whether the class has that much. */
  supports(rank: number, target: Notch): boolean;
  /** The highest default rate that the class survives, with the support that counts at this target. */
  breakEven(rank: number, target: Notch): number;
}

export interface Stress {
  readonly defaultRate: number;
  readonly recoveryRate: number;
  /** Enhancement that is used up by risks outside the pool, such as commingling. */
  readonly setAside: number;
}

export function baseScenario({ deal, pool, base }: PoolDeal): PoolScenario {
  const terms = deal.terms.pool ?? {};
  return {
    performing: pool.performing / pool.balance,
    defaulted: pool.defaulted / pool.balance,
    schedule: pool.schedule,
    defaultRate: base.defaultRate,
    timing: base.timing,
    yield: terms.yield ?? 0,
    prepaymentRate: Math.max(terms.prepaymentRate ?? 0, lastReported(deal, 'prepaymentRate') ?? 0),
    recoveryRate: terms.recoveryRate ?? 0,
    recoveryLagMonths: terms.recoveryLagMonths ?? 0,
    delinquencyRate: Math.max(terms.delinquencyRate ?? 0, reportedDelinquency(deal) ?? 0),
    delinquencyMonths: 0,
  };
}

/** The rule for principal today, after any breach. */
export function principalRule({ deal, triggers }: PoolDeal): PrincipalRule {
  const switched = triggers.flatMap(({ trigger, distance }) =>
    distance < 0 ? (trigger.switchesTo ?? []) : [],
  );
  const rules = [deal.terms.waterfall?.principal ?? 'sequential', ...switched];
  return (['fast-pay', 'sequential'] as const).find((rule) => rules.includes(rule)) ?? 'pro-rata';
}

function structureOf(poolDeal: PoolDeal): Structure {
  const { deal, stack, pool } = poolDeal;
  const { waterfall = {}, legalMaturity, triggers = [] } = deal.terms;
  // With no yield stated, interest is taken to pay the fees and coupons exactly.
  const priced = Number(deal.terms.pool?.yield !== undefined);
  const classes = stack.classes.map(({ balance, interest, timelyInterest }) => ({
    balance: balance / pool.balance,
    interest: (priced * interest) / pool.balance,
    timelyInterest: (priced * timelyInterest) / pool.balance,
  }));
  const defaultsSoFar = deal.periods.at(-1)?.cumulativeDefaults ?? 0;
  return {
    classes: classes.length > 0 ? classes : [{ balance: 1, interest: 0, timelyInterest: 0 }],
    cashReserve: stack.cashReserve / pool.balance,
    principalCash: stack.principalCash / pool.balance,
    feeRate: priced * (waterfall.feeRate ?? 0),
    principal: principalRule(poolDeal),
    switches: triggers.flatMap(({ metric, limit, switchesTo: to }) =>
      to && metric === 'cumulative-default-rate'
        ? [
            {
              to,
              afterDefaults: (limit * originalBalance(deal) - defaultsSoFar) / pool.balance,
            },
          ]
        : [],
    ),
    bullet: waterfall.redemption === 'bullet',
    trapsExcessSpread: waterfall.trapsExcessSpread ?? false,
    monthsToMaturity: legalMaturity ? monthsBetween(deal.asOf, legalMaturity) : Infinity,
  };
}

/** Leans the base timing towards the start or the end, along a straight ramp. */
function leaning(timing: readonly number[], towards: 'start' | 'end'): number[] {
  const ramped = timing.map(
    (share, month) => share * (towards === 'end' ? month + 1 : timing.length - month),
  );
  const total = sumOf(ramped, (share) => share);
  return ramped.map((share) => share / total);
}

/** The structure with this much enhancement under a class. Junior classes take up the difference. */
function resized(structure: Structure, rank: number, enhancement: number): Structure {
  const sizeOf = (classes: readonly NoteClass[]) => sumOf(classes, ({ balance }) => balance);
  const [senior, junior] = [
    sizeOf(structure.classes.slice(0, rank + 1)),
    sizeOf(structure.classes.slice(rank + 1)),
  ];
  const wanted = Math.max(1 + structure.cashReserve + structure.principalCash - enhancement, 0);
  const classes = structure.classes.map(({ balance, interest, timelyInterest }, index) => {
    const scale =
      balance === 0 ? 0 : index <= rank ? wanted / senior : Math.max(senior + junior - wanted, 0) / junior;
    return { balance: balance * scale, interest: interest * scale, timelyInterest: timelyInterest * scale };
  });
  return { ...structure, classes };
}

/** Sizes each class so that it is paid in full whether defaults come early or late, and prepayments fast or slowly. */
export function cashFlowSizing(
  poolDeal: PoolDeal,
  stressAt: (target: Notch) => Stress,
  parameters: DealParameters,
): Sizing {
  const { pool, stack } = poolDeal;
  const [base, structure] = [baseScenario(poolDeal), structureOf(poolDeal)];
  const { prepayment, delinquencyCap, delinquencyMonths } = parameters.cashFlowStress;
  const speeds = [
    ...new Set([Math.min(base.prepaymentRate * prepayment, 1), base.prepaymentRate / prepayment]),
  ];
  const timings = [leaning(base.timing, 'start'), leaning(base.timing, 'end')];

  const scenariosFor = ({ defaultRate, recoveryRate }: Stress): Collections[] => {
    const severity = Math.min(Math.max(defaultRate / base.defaultRate || 1, 1), delinquencyCap);
    const delinquencyRate = Math.min(base.delinquencyRate * severity, 1);
    const stressed = { ...base, defaultRate, recoveryRate, delinquencyRate, delinquencyMonths };
    return timings.flatMap((timing) =>
      speeds.map((prepaymentRate) => collectionsOf({ ...stressed, timing, prepaymentRate })),
    );
  };
  const scenariosAt = remembered((target) => scenariosFor(stressAt(target)));
  const survives = (scenarios: readonly Collections[], rank: number, enhancement: number): boolean => {
    const sized = resized(structure, rank, enhancement);
    return scenarios.every((flows) =>
      runWaterfall(flows, sized)
        .classes.slice(0, rank + 1)
        .every(paidInFull),
    );
  };
  const usable = (rank: number, target: Notch) =>
    availableEnhancement(pool, stack, rank) - stressAt(target).setAside;
  const everything = 1 + structure.cashReserve + structure.principalCash;

  return {
    required: (rank, target) =>
      boundary(everything, -1, (enhancement) => survives(scenariosAt(target), rank, enhancement)) +
      stressAt(target).setAside,
    supports: (rank, target) => survives(scenariosAt(target), rank, usable(rank, target)),
    breakEven: (rank, target) =>
      boundary(0, 1, (defaultRate) =>
        survives(scenariosFor({ ...stressAt(target), defaultRate }), rank, usable(rank, target)),
      ),
  };
}
