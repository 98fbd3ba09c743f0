import { jointDefaultProbability } from '@notchwatch/loss-model';
import { letterSymbol, type Notch } from '@notchwatch/ratings';
import type { Section } from '../core/assessment.ts';
import type { PoolDeal } from '../deals/cash-flow.ts';
import { remembered, symbolOf, TARGETS } from '../deals/grades.ts';
import { defaultProbability } from '../deals/parameters.ts';
import { knownOpinion } from '../deals/parties.ts';
import { figures } from '../deals/sections.ts';
import type { Parameters } from './parameters.ts';

export interface Guarantee {
  /** The part of the pool's stressed loss that the guarantor is counted on to pay, at a target. */
  coverAt(target: Notch): number;
  readonly sections: readonly Section[];
}

/**
 * Section 2. Up to the guarantor's own rating, it pays its share of every loss (Figures 2 and 4). Above that it
 * counts for nothing, unless there is joint support (Figure 3): then the pool need only reach the rating at which
 * pool and guarantor both fail as rarely as the target allows.
 */
export function guaranteeOf(
  { deal, pool }: PoolDeal,
  stressedLoss: (target: Notch) => number,
  parameters: Parameters,
): Guarantee {
  const { guarantee } = deal.terms;
  if (!guarantee) return { coverAt: () => 0, sections: [] };
  const { guarantor, share, jointSupport } = guarantee;
  const { notch, withdrawnOn } = knownOpinion(deal, guarantor, 'guarantee.guarantor') ?? {};
  if (notch === undefined || withdrawnOn) {
    const message = `The guarantor, ${guarantor.name}, is no longer rated, so the guarantee is given no credit.`;
    deal.warn({ code: 'guarantor-unrated', message, concern: 'data-quality' });
    return { coverAt: () => 0, sections: [] };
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
    if (target >= notch) return share;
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
  return { coverAt, sections: [section] };
}
