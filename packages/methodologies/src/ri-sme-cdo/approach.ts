import type { Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { Risk } from '../deals/base-case.ts';
import type { PoolDeal } from '../deals/cash-flow.ts';
import { obligorFloor } from '../deals/obligor-floor.ts';
import type { Edges } from '../deals/other-approach.ts';
import type { Spread } from '../deals/pool.ts';
import { simulatePool, type PoolToSimulate, type SimulatedPool } from '../deals/simulate-pool.ts';
import type { Parameters } from './parameters.ts';
import { addOnsFor, stressMultiple, type AddOn } from './stress-multiple.ts';

export type Approach = 'large-pool' | 'medium-pool' | 'small-pool';

/** Sections 1.1 to 1.3. */
export function approachFor({ obligorCount, largestShare }: Spread, parameters: Parameters): Approach {
  const { largePool } = parameters;
  if (obligorCount >= largePool.obligors && largestShare <= largePool.largestShare) return 'large-pool';
  return obligorCount < parameters.smallPoolObligors ? 'small-pool' : 'medium-pool';
}

export const edgesOf = (parameters: Parameters): Edges => ({
  obligors: [parameters.largePool.obligors, parameters.smallPoolObligors],
  largestShare: parameters.largePool.largestShare,
  approachFor: (spread) => approachFor(spread, parameters),
});

export interface StressedPool {
  readonly approach: Approach;
  /** Absent for a small pool. */
  readonly addOns?: readonly AddOn[];
  /** Absent for a large pool. */
  readonly simulated?: SimulatedPool;
  /** As a share of these loans. */
  defaultRateAt(target: Notch): number;
}

export function simulateLoans(
  { deal, pool, base }: PoolDeal,
  risks: readonly Risk[],
  parameters: Parameters,
  segments?: PoolToSimulate['segments'],
): SimulatedPool {
  const borrowers = deal.terms.pool?.borrowers ?? 'sme';
  return simulatePool(
    deal,
    { risks, scale: base.scale, years: pool.termYears, borrowers, segments },
    parameters,
  );
}

/** The default rate that each rating must withstand: by multiple, by simulation, or the higher of the two, and
 * never less than its largest obligors. */
export function stressedPool(
  poolDeal: PoolDeal,
  risks: readonly Risk[],
  spread: Spread,
  parameters: Parameters,
): StressedPool {
  const approach = approachFor(spread, parameters);
  if (risks.length === 0) return { approach, defaultRateAt: () => 0 };
  const lines = risks.map(({ line }) => line);
  const standard =
    (poolDeal.base.scale * sumOf(risks, ({ expected }) => expected)) / sumOf(lines, ({ amount }) => amount);
  const addOns = approach === 'small-pool' ? undefined : addOnsFor(poolDeal.deal, lines, parameters);
  const simulated = approach === 'large-pool' ? undefined : simulateLoans(poolDeal, risks, parameters);
  const floor = obligorFloor(lines, spread, parameters);
  const defaultRateAt = (target: Notch) => {
    const byMultiple = addOns ? standard * stressMultiple(target, addOns, parameters) : 0;
    return Math.min(Math.max(byMultiple, simulated?.defaultRateAt(target).value ?? 0, floor(target)), 1);
  };
  return { approach, addOns, simulated, defaultRateAt };
}
