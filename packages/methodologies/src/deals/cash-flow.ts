import type { Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { boundary, remembered } from './grades.ts';
import type { DealParameters } from './parameters.ts';
import { availableEnhancement } from './pool.ts';
import { stressScenarios, type PoolDeal, type Scenario, type Stress } from './scenarios.ts';
import type { NoteClass } from './stack.ts';
import { stricterRule, type PrincipalRule, type Structure } from './structure.ts';
import { paysThrough } from './waterfall.ts';

export { baseScenario, type PoolDeal, type Stress } from './scenarios.ts';

/** How much enhancement a class needs, as a share of the pool. It is negative where excess spread is enough. */
export interface Sizing {
  required(rank: number, target: Notch): number;
  /** Whether the class has that much. */
  supports(rank: number, target: Notch): boolean;
  /** The highest default rate that the class survives, with the support that counts at this target. */
  breakEven(rank: number, target: Notch): number;
}

/** The rule for principal today, after any breach. */
export const principalRule = ({ deal, triggers }: PoolDeal): PrincipalRule =>
  triggers.reduce<PrincipalRule>(
    (rule, { trigger, state }) => (state.breached ? stricterRule(rule, trigger.switchesTo) : rule),
    deal.terms.waterfall?.principal ?? 'sequential',
  );

/** The structure with this much enhancement under a class. Junior classes take up the difference. */
export function resized(structure: Structure, rank: number, enhancement: number): Structure {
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

export function survives(scenarios: readonly Scenario[], rank: number, enhancement: number): boolean {
  let [unsized, sized]: (Structure | undefined)[] = [];
  return scenarios.every(({ flows, structure }) => {
    if (!sized || structure !== unsized)
      [unsized, sized] = [structure, resized(structure, rank, enhancement)];
    return paysThrough(flows, sized, rank);
  });
}

/** Sizes each class so that it is paid in full, and in time, in every one of a target's scenarios. */
export function cashFlowSizing(
  poolDeal: PoolDeal,
  stressAt: (target: Notch) => Stress,
  parameters: DealParameters,
): Sizing {
  const { pool, stack } = poolDeal;
  const scenariosFor = stressScenarios(poolDeal, parameters);
  const scenariosAt = remembered((target) => scenariosFor(target, stressAt(target)));
  const usable = (rank: number, target: Notch) =>
    availableEnhancement(pool, stack, rank) - stressAt(target).setAside;
  const everything = 1 + stack.cashReserve / pool.balance + stack.principalCash / pool.balance;

  return {
    required: (rank, target) =>
      boundary(everything, -1, (enhancement) => survives(scenariosAt(target), rank, enhancement)) +
      stressAt(target).setAside,
    supports: (rank, target) => survives(scenariosAt(target), rank, usable(rank, target)),
    breakEven: (rank, target) =>
      boundary(0, 1, (defaultRate) =>
        survives(scenariosFor(target, { ...stressAt(target), defaultRate }), rank, usable(rank, target)),
      ),
  };
}
