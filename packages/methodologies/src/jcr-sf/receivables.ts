import type { Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { withMoreDefaults } from '../deals/base-case.ts';
import { cashFlowSizing, type PoolDeal } from '../deals/cash-flow.ts';
import type { Deal } from '../deals/deal.ts';
import { atNotch } from '../deals/grades.ts';
import { obligorFloor } from '../deals/obligor-floor.ts';
import type { Edges } from '../deals/other-approach.ts';
import { lossAt, poolDealOf, poolResult, ratePool, type DealResult } from '../deals/pool-result.ts';
import { rateStressStep } from '../deals/rate-stress.ts';
import type { Pool, Spread } from '../deals/pool.ts';
import { baseCaseSection, structuralSection } from '../deals/sections.ts';
import { servicingOf } from '../deals/servicing.ts';
import { simulatePool } from '../deals/simulate-pool.ts';
import type { Stack } from '../deals/stack.ts';
import {
  dilutionRisk,
  interestRateRisk,
  mostHeld,
  setAsideFor,
  type StructuralRisk,
} from '../deals/structural-risks.ts';
import type { Cap } from '../deals/tranche-ratings.ts';
import type { Parameters } from './parameters.ts';
import { sensitivitySections, type Case } from './sensitivity.ts';

type Approach = 'large-numbers' | 'cdo';

const approachFor = ({ obligorCount, largestShare }: Spread, parameters: Parameters): Approach =>
  obligorCount > parameters.largeNumbersObligors && largestShare <= parameters.largeNumbersConcentration
    ? 'large-numbers'
    : 'cdo';

export const edgesOf = (parameters: Parameters): Edges => ({
  obligors: [parameters.largeNumbersObligors + 1],
  largestShare: parameters.largeNumbersConcentration,
  approachFor: (spread) => approachFor(spread, parameters),
});

/** The analyst's load for a pool that is weaker, or more volatile, than the originator's book. */
function multipleAt({ adjustments }: Deal, target: Notch, parameters: Parameters): number {
  const load =
    sumOf(Object.values(adjustments.stressAddOns ?? {}), (addOn) => addOn) -
    (adjustments.diversificationCredit ?? 0);
  return Math.max(atNotch(parameters.stressMultiples, target) + load, 1);
}

/** (a) Credit risk of obligors. */
function stressedDefaults({ deal, pool, base }: PoolDeal, approach: Approach, parameters: Parameters) {
  const floor = obligorFloor(pool.lines, pool, parameters);
  const within = (defaultRate: number, target: Notch) => Math.min(Math.max(defaultRate, floor(target)), 1);
  if (approach === 'large-numbers' || pool.performing === 0)
    return {
      defaultRateAt: (target: Notch) =>
        within(base.defaultRate * multipleAt(deal, target, parameters), target),
    };
  const borrowers = deal.terms.pool?.borrowers ?? (deal.terms.product === 'sme-loans' ? 'sme' : 'corporate');
  const simulated = simulatePool(
    deal,
    { risks: base.risks, scale: base.scale, years: pool.termYears, borrowers },
    parameters,
  );
  return {
    simulated,
    defaultRateAt: (target: Notch) => within(simulated.defaultRateAt(target).value, target),
  };
}

/** (b) Commingling risk, which is set aside whatever the servicer's rating. */
function comminglingRisk(poolDeal: PoolDeal, parameters: Parameters): StructuralRisk {
  const servicing = servicingOf(poolDeal.deal, parameters);
  const risk = { name: 'Commingling', reference: '5(2)(ii)(b)' };
  if (!servicing) return { ...risk, finding: 'Not tested: the terms name no servicer.', at: () => 0 };
  if (servicing.collectionsPrepaid)
    return { ...risk, finding: 'The servicer prepays collections.', at: () => 0 };
  const held = mostHeld(poolDeal, parameters);
  return { ...risk, finding: 'The most that the servicer can be holding is set aside.', at: () => held };
}

/** 5(2)(ii), for monetary assets: a stressed default rate for each rating, run through the waterfall. */
export function rateReceivables(
  deal: Deal,
  stack: Stack,
  pool: Pool,
  caps: readonly Cap[],
  parameters: Parameters,
): DealResult {
  const approach = approachFor(pool, parameters);
  const poolDeal = poolDealOf(
    deal,
    stack,
    pool,
    parameters,
    approach === 'large-numbers' ? 'history' : 'tape',
  );
  const stressed = stressedDefaults(poolDeal, approach, parameters);
  const risks = [
    comminglingRisk(poolDeal, parameters),
    dilutionRisk(poolDeal, '5(2)(i)(b)'),
    interestRateRisk(poolDeal, '5(2)(ii)', parameters),
  ];
  const { recoveryRate } = poolDeal.base;
  const stressFor =
    ({ defaultRateAt }: typeof stressed, recovery = recoveryRate) =>
    (target: Notch) => ({
      defaultRate: defaultRateAt(target),
      recoveryRate: recovery,
      setAside: setAsideFor(risks, target),
    });
  const sizingFor = (changed: PoolDeal, defaults: typeof stressed, recovery?: number) =>
    cashFlowSizing(changed, stressFor(defaults, recovery), parameters);
  const sizing = sizingFor(poolDeal, stressed);

  const moreDefaults = (multiplier: number): Case => [
    `Defaults × ${multiplier}`,
    () => {
      const changed = { ...poolDeal, base: withMoreDefaults(poolDeal.base, multiplier) };
      return ratePool(changed, sizingFor(changed, stressedDefaults(changed, approach, parameters)), caps);
    },
  ];
  const cases: Case[] = [
    ['None', () => ratePool(poolDeal, sizing, caps)],
    moreDefaults(1.25),
    moreDefaults(1.5),
  ];
  if (recoveryRate > 0)
    cases.push([
      'Recoveries halved',
      () => ratePool(poolDeal, sizingFor(poolDeal, stressed, recoveryRate / 2), caps),
    ]);

  return poolResult(
    poolDeal,
    {
      approach,
      sizing,
      stressAt: stressFor(stressed),
      caps,
      ...stressed,
      reference: 'Section 5(2)(ii)(a), by cash flow',
      steps: [
        ...(approach === 'large-numbers'
          ? [
              [
                ['multiple', 'Multiple', 'ratio'],
                (target: Notch) => multipleAt(deal, target, parameters),
              ] as const,
            ]
          : []),
        [['poolLoss', 'Pool loss', 'share'], (target) => lossAt(poolDeal, stressed.defaultRateAt(target))],
        ...rateStressStep(deal, parameters),
        [['structural', 'Structural', 'share'], (target) => setAsideFor(risks, target)],
      ],
      sections: [
        baseCaseSection(poolDeal, 'Base case', 'Section 5(2)(ii)(a)'),
        structuralSection(risks),
        ...sensitivitySections(deal, pool.schedule.length, cases, parameters),
      ],
    },
    parameters,
  );
}
