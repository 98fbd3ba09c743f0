import { jointDefaultProbability } from '@notchwatch/loss-model';
import { letterSymbol, type Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { Section } from '../core/assessment.ts';
import type { PoolDeal, Sizing } from '../deals/cash-flow.ts';
import { monthsBetween } from '../deals/deal.ts';
import { bestTarget, gradeOf, remembered, symbolOf, TARGETS, TOLERANCE } from '../deals/grades.ts';
import { defaultProbability } from '../deals/parameters.ts';
import { knownOpinion } from '../deals/parties.ts';
import { availableEnhancement } from '../deals/pool.ts';
import { figures } from '../deals/sections.ts';
import { liveNotes } from '../deals/tranche-ratings.ts';
import type { Parameters } from './parameters.ts';

export interface Guarantee {
  /** The part of the pool's stressed loss that the guarantor is counted on to pay, at a target. */
  coverAt(target: Notch): number;
  /** The sizing, with no fully guaranteed class below the guarantor. */
  floored(sizing: Sizing): Sizing;
  readonly sections: readonly Section[];
}

const NO_GUARANTEE: Guarantee = { coverAt: () => 0, floored: (sizing) => sizing, sections: [] };

/** Whether guaranteed claims, and cash, are enough to repay a class by its legal maturity. */
function isBacked({ deal, pool, stack }: PoolDeal, rank: number): boolean {
  const { legalMaturity } = deal.terms;
  if (legalMaturity && pool.schedule.length > monthsBetween(deal.asOf, legalMaturity)) return false;
  // Where no report says what awaits the guarantor's payment, it is all that has defaulted and not been recovered.
  const latest = deal.periods.at(-1);
  const unpaid = (latest?.cumulativeDefaults ?? 0) - sumOf(deal.periods, ({ recoveries = 0 }) => recoveries);
  const claims = latest?.defaultedBalance === undefined ? Math.max(unpaid - pool.defaulted, 0) : 0;
  return availableEnhancement(pool, stack, rank) + claims / pool.balance >= -TOLERANCE;
}

/** Figure 2. The risks of section 4 cannot take such a class below its guarantor, so they are told instead. */
function flooredAt(floor: Notch, poolDeal: PoolDeal, sizing: Sizing): Sizing {
  const { deal, pool, stack } = poolDeal;
  const backed = remembered((rank) => isBacked(poolDeal, rank));
  const isFloored = (rank: number, target: Notch) => target >= floor && backed(rank);
  const exposed = liveNotes(stack).find(
    ({ rank }) =>
      TARGETS.includes(floor) &&
      backed(rank) &&
      availableEnhancement(pool, stack, rank) >= 0 &&
      !sizing.supports(rank, floor),
  );
  if (exposed) {
    const alone = bestTarget((target) => sizing.supports(exposed.rank, target));
    deal.warn({
      code: 'risks-outside-guarantee',
      message: `Tranche ${exposed.trancheId} is held at its guarantor's ${symbolOf(floor)}, but its enhancement does not cover the risks outside the guarantee, such as refused claims, commingling and dilution. Counting them, it would be ${symbolOf(alone)}.`,
      concern: 'performance',
      extent: alone - floor,
    });
  }
  return {
    ...sizing,
    supports: (rank, target) => isFloored(rank, target) || sizing.supports(rank, target),
    breakEven: (rank, target) => (isFloored(rank, target) ? 1 : sizing.breakEven(rank, target)),
  };
}

/**
 * Section 2. Up to the guarantor's own rating, it pays its share of every loss (Figures 2 and 4). Above that it
 * counts for nothing, unless there is joint support (Figure 3): then the pool need only reach the rating at which
 * pool and guarantor both fail as rarely as the target allows.
 */
export function guaranteeOf(
  poolDeal: PoolDeal,
  stressedLoss: (target: Notch) => number,
  parameters: Parameters,
): Guarantee {
  const { deal, pool } = poolDeal;
  const { guarantee } = deal.terms;
  if (!guarantee) return NO_GUARANTEE;
  const { guarantor, share, jointSupport } = guarantee;
  const { notch, withdrawnOn } = knownOpinion(deal, guarantor, 'guarantee.guarantor') ?? {};
  if (notch === undefined || withdrawnOn) {
    const message = `The guarantor, ${guarantor.name}, is no longer rated, so the guarantee is given no credit.`;
    deal.warn({ code: 'guarantor-unrated', message, concern: 'data-quality' });
    return NO_GUARANTEE;
  }

  const chanceOf = (rating: Notch) => defaultProbability(parameters, rating, pool.termYears);
  const poolMustReach = remembered(
    (target) =>
      TARGETS.findLast(
        (rating) =>
          jointDefaultProbability(chanceOf(rating), chanceOf(notch), parameters.jointSupportCorrelation) <=
          chanceOf(target),
      ) ?? target,
  );
  const coverAt = (target: Notch): number => {
    if (target >= gradeOf(notch)) return share;
    if (!jointSupport || stressedLoss(target) === 0) return 0;
    return Math.min(share, 1 - stressedLoss(Math.max(poolMustReach(target), target)) / stressedLoss(target));
  };
  const section = figures(
    { id: 'guarantee', title: 'Guarantee', reference: share === 1 ? 'Section 2.1' : 'Section 2.2' },
    [
      ['Guarantor', guarantor.name, 'text'],
      ["Guarantor's rating", letterSymbol(notch), 'text'],
      ['Share guaranteed', share, 'share'],
      [
        'With joint support, AAA needs the pool to reach',
        jointSupport && notch > 1 ? symbolOf(poolMustReach(1)) : undefined,
        'text',
      ],
    ],
  );
  const floored = (sizing: Sizing) => (share === 1 ? flooredAt(gradeOf(notch), poolDeal, sizing) : sizing);
  return { coverAt, floored, sections: [section] };
}
