import type { Notch } from '@notchwatch/ratings';
import { settle } from '../core/arithmetic.ts';
import { columns, type Headroom, type MethodologyResult, type Section } from '../core/assessment.ts';
import { percent } from '../core/format.ts';
import { baseCaseOf } from './base-case.ts';
import { breakdownOf } from './breakdown.ts';
import type { PoolDeal, Sizing } from './cash-flow.ts';
import { monthsBetween, Unscorable, type Deal } from './deal.ts';
import { warnOfEarlySigns } from './early-signs.ts';
import { bestTarget, byTarget, neverEasing, remembered, symbolOf, TARGETS } from './grades.ts';
import { headroomOf, targetHeld } from './headroom.ts';
import { liquidityDrawn } from './liquidity-facility.ts';
import { defaultProbability, type DealParameters } from './parameters.ts';
import { partyExposures } from './parties.ts';
import { availableEnhancement, poolExposures, type Pool } from './pool.ts';
import { projectCashFlows, type Sized } from './projection.ts';
import { obligorFloor } from './obligor-floor.ts';
import { arrearsSections } from './roll-rates.ts';
import {
  impliedDistribution,
  simulatedDistribution,
  tailSection,
  tranchesSection,
  type Column,
} from './sections.ts';
import type { SimulatedPool } from './simulate-pool.ts';
import { balanceThrough, type Stack } from './stack.ts';
import { warnOfPoolStructure } from './structure-warnings.ts';
import {
  capSections,
  describeRatings,
  liveNotes,
  rateTranches,
  trancheResults,
  type Cap,
  type TrancheRating,
} from './tranche-ratings.ts';
import { testTriggers, triggerHeadroom, triggerSections } from './triggers.ts';

export type DealResult = Omit<MethodologyResult, 'asOf' | 'warnings'>;

/** What a methodology has worked out for a pool. */
export interface PoolAnalysis extends Sized {
  readonly approach: string;
  readonly caps: readonly Cap[];
  /** The stressed default rate, as a share of the performing pool. */
  readonly defaultRateAt: (target: Notch) => number;
  /** If that rate was simulated at any target. */
  readonly simulated?: SimulatedPool;
  /** The steps from the stressed default rate to the requirement, as columns of its table. */
  readonly steps: readonly (readonly [Column, (target: Notch) => number])[];
  readonly reference: string;
  readonly sections: readonly Section[];
}

export function poolDealOf(
  deal: Deal,
  stack: Stack,
  pool: Pool,
  parameters: DealParameters,
  prefer: 'tape' | 'history',
): PoolDeal {
  const { legalMaturity } = deal.terms;
  if (legalMaturity && pool.performing > 0 && pool.schedule.length > monthsBetween(deal.asOf, legalMaturity))
    deal.warn({
      code: 'loans-outlast-notes',
      message: `Some loans fall due after the notes' legal maturity of ${legalMaturity}.`,
    });
  if (!legalMaturity && stack.notes.length > 0)
    deal.warn({
      code: 'no-legal-maturity',
      message: 'The terms give no legalMaturity, so payment by that date is not tested.',
    });
  const base = baseCaseOf(deal, pool, parameters, prefer);
  const triggers = testTriggers(deal, stack, { poolBalance: pool.performing });
  warnOfEarlySigns(deal, pool, parameters);
  warnOfPoolStructure({ deal, pool, triggers });
  return { deal, stack, pool, base, triggers };
}

/** The pool's loss after recoveries, as a share of all of it, when this share of the performing loans defaults. */
export const lossAt = ({ pool, base }: PoolDeal, defaultRate: number): number =>
  ((pool.performing * defaultRate + pool.defaulted) / pool.balance) * (1 - base.recoveryRate);

export function ratePool({ deal, stack }: PoolDeal, sizing: Sizing, caps: readonly Cap[]): TrancheRating[] {
  const ofClass = remembered((rank) => bestTarget((target) => sizing.supports(rank, target)));
  return rateTranches(deal, stack, ({ rank }) => ofClass(rank), caps);
}

/** An outcome that another seed could change is flagged. The seed is fixed, so it does not flicker. */
function warnOfNoise(
  poolDeal: PoolDeal,
  { simulated, defaultRateAt }: PoolAnalysis,
  rating: TrancheRating,
  room: Headroom,
): void {
  const target = targetHeld(rating, poolDeal.deal.adjustments.qualitativeNotches);
  if (!simulated || !target || room.distance === null) return;
  const { value, standardError } = simulated.defaultRateAt(target);
  if (
    value < defaultRateAt(target) ||
    room.distance >= lossAt(poolDeal, 2 * standardError) - lossAt(poolDeal, 0)
  )
    return;
  poolDeal.deal.warn({
    code: `within-simulation-error:${rating.note.trancheId}`,
    message: `Tranche ${rating.note.trancheId} meets ${symbolOf(target)} by less than two standard errors. More paths would settle it.`,
  });
}

function warnOfShortfall(deal: Deal, trancheId: string): void {
  const pending = deal.terms.guarantee
    ? ' If claims on the guarantor are pending, report them as defaultedBalance.'
    : '';
  const message = `The pool and cash no longer cover tranche ${trancheId} and those senior to it.${pending}`;
  deal.warn({ code: 'undercollateralised', message, concern: 'performance' });
}

const outcomesAlone = (stack: Stack, ratings: readonly TrancheRating[]): DealResult => ({
  status: 'scored',
  outcome: ratings[0] ? symbolOf(ratings[0].notch) : null,
  metrics: {},
  tranches: trancheResults(stack, ratings, () => ({})),
  headroom: [],
  exposures: [],
  explanation: { summary: '', sections: [] },
});

export function poolResult(
  poolDeal: PoolDeal,
  analysis: PoolAnalysis,
  parameters: DealParameters,
): DealResult {
  const { deal, stack, pool, base, triggers } = poolDeal;
  const { approach, sizing, caps, simulated, steps } = analysis;
  const { qualitativeNotches } = deal.adjustments;
  const ratings = ratePool(poolDeal, sizing, caps);
  if (deal.outcomesOnly && ratings.length > 0) return outcomesAlone(stack, ratings);
  const requiredOf = remembered((rank) => remembered((target) => settle(sizing.required(rank, target))));
  const seniorRank =
    liveNotes(stack)[0]?.rank ??
    Math.max(
      stack.classes.findIndex(({ balance }) => balance > 0),
      0,
    );
  const required = neverEasing((target) => Math.max(requiredOf(seniorRank)(target), 0));

  const headroom: Headroom[] = [];
  const tranches = trancheResults(stack, ratings, (rating) => {
    const { rank, trancheId } = rating.note;
    const target = targetHeld(rating, qualitativeNotches);
    const available = availableEnhancement(pool, stack, rank);
    const breakEven = sizing.breakEven(rank, target ?? TARGETS.at(-1)!);
    const measure = {
      metric: 'enhancement',
      label: 'Enhancement',
      unit: 'share',
      value: available,
      thresholdAt: requiredOf(rank),
    } as const;
    const measured = headroomOf(rating, measure, qualitativeNotches);
    // Under a full guarantee a tranche may have no enhancement, and still be in no danger from the pool.
    const outOfReach = breakEven > 1 - 1e-6 && measured.margin !== null;
    const room = outOfReach ? { ...measured, margin: 1 } : measured;
    if (available < 0) warnOfShortfall(deal, trancheId);
    // The same cushion, seen from the pool: it has no margin of its own, so that it raises no second alert.
    const stressed = target ? analysis.defaultRateAt(target) : null;
    const bites = stressed !== null && stressed <= breakEven;
    headroom.push(room, {
      metric: 'breakEvenDefaultRate',
      label: 'Break-even default rate',
      trancheId,
      unit: 'share',
      value: breakEven,
      threshold: bites ? stressed : null,
      distance: bites ? breakEven - stressed : null,
      margin: null,
      outcomeIfCrossed: bites ? room.outcomeIfCrossed : null,
    });
    if (!outOfReach) warnOfNoise(poolDeal, analysis, rating, room);
    return {
      availableEnhancement: available,
      requiredEnhancement: Math.max(requiredOf(rank)(target ?? TARGETS.at(-1)!), 0),
      breakEvenDefaultRate: breakEven,
    };
  });

  const errorAt = (target: Notch) =>
    lossAt(poolDeal, simulated?.defaultRateAt(target).standardError ?? 0) - lossAt(poolDeal, 0);
  const table: PoolAnalysis['steps'] = [
    [['defaultRate', 'Stressed defaults', 'share'], analysis.defaultRateAt],
    [['obligorFloor', 'Largest obligors', 'share'], obligorFloor(pool.lines, pool, parameters)],
    ...steps,
    [['required', 'Required', 'share'], required],
    ...(simulated ? [[['standardError', 'Standard error', 'share'], errorAt] as const] : []),
  ];
  const requirement: Section = {
    id: 'required-enhancement',
    title: 'Required enhancement',
    reference: analysis.reference,
    columns: columns(['rating', 'Rating', 'text'], ...table.map(([column]) => column)),
    rows: TARGETS.map((target) => ({
      rating: symbolOf(target),
      ...Object.fromEntries(table.map(([[key], valueAt]) => [key, settle(valueAt(target))])),
    })),
  };
  const measures: Column[] = [
    ['requiredEnhancement', 'Required', 'share'],
    ['breakEvenDefaultRate', 'Break-even defaults', 'share'],
  ];
  const distribution = simulated
    ? [
        simulatedDistribution(simulated, (defaultRate) => lossAt(poolDeal, defaultRate)),
        tailSection(simulated),
      ]
    : [
        impliedDistribution(
          (target) => lossAt(poolDeal, analysis.defaultRateAt(target)),
          (target) => defaultProbability(parameters, target, pool.termYears),
        ),
      ];

  const finding = `By the ${approach} approach, with ${percent(base.defaultRate, 2)} of the pool expected to default, AAA needs ${percent(required(1))} of enhancement.`;
  return {
    status: 'scored',
    outcome: ratings[0] ? symbolOf(ratings[0].notch) : null,
    metrics: {
      approach,
      requiredEnhancement: byTarget(required),
      ...(simulated && { standardError: byTarget(errorAt) }),
      poolBalance: pool.balance,
      obligorCount: pool.obligorCount,
      largestObligorShare: pool.largestShare,
      remainingTermMonths: settle(pool.termYears * 12),
      baseDefaultRate: settle(base.defaultRate),
      rebasingFactor: settle(base.performance?.factor ?? 1),
      ...(base.arrears && { delinquencyRate: settle(base.arrears.rate) }),
      performsAsExpected: base.asExpected,
    },
    tranches: tranches.length > 0 ? tranches : undefined,
    headroom: [...headroom, ...triggerHeadroom(triggers)],
    exposures: poolExposures(deal, pool),
    explanation: {
      summary: `${ratings.length > 0 ? describeRatings(ratings) : 'There are no tranches to rate.'} ${finding}`,
      sections: [
        ...(stack.notes.length > 0 ? [tranchesSection(stack, tranches, pool.balance, measures)] : []),
        requirement,
        ...analysis.sections,
        ...arrearsSections(base.arrears),
        ...capSections(caps),
        ...triggerSections(triggers),
        ...distribution,
      ],
    },
    seed: simulated?.seed,
    breakdown: () => breakdownOf(poolDeal),
    cashFlows: () => projectCashFlows(poolDeal, ratings, analysis, parameters),
  };
}

/** Once the pool has run off, a note is paid from the cash in hand or not at all. */
export function runOffResult(deal: Deal, stack: Stack, caps: readonly Cap[]): DealResult {
  if (liveNotes(stack).length === 0)
    throw new Unscorable('insufficient-data', 'loans[].balance: the pool has no balance.');
  const cash = stack.cashReserve + stack.principalCash - liquidityDrawn(deal);
  const ratings = rateTranches(
    deal,
    stack,
    ({ rank }) => bestTarget(() => balanceThrough(stack, rank) <= cash),
    caps,
  );
  const tranches = trancheResults(stack, ratings, () => ({}));
  return {
    status: 'scored',
    outcome: ratings[0] ? symbolOf(ratings[0].notch) : null,
    metrics: { approach: 'run-off', requiredEnhancement: byTarget(() => 0), poolBalance: 0 },
    tranches,
    headroom: [],
    exposures: partyExposures(deal, cash),
    explanation: {
      summary: `${describeRatings(ratings)} The pool has run off, so only the cash in hand is left to pay the notes.`,
      sections: [tranchesSection(stack, tranches, undefined, []), ...capSections(caps)],
    },
  };
}
