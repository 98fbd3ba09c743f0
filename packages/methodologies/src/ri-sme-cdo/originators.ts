import { nameKey } from '@notchwatch/events';
import type { Notch } from '@notchwatch/ratings';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import { columns, type Section } from '../core/assessment.ts';
import type { PoolDeal } from '../deals/cash-flow.ts';
import { Unscorable } from '../deals/deal.ts';
import { bestTarget, remembered, symbolOf, TOLERANCE } from '../deals/grades.ts';
import { amountOf, availableEnhancement, spreadOf } from '../deals/pool.ts';
import type { Line } from '../deals/tape.ts';
import { simulateLoans, stressedPool, type StressedPool } from './approach.ts';
import type { Parameters } from './parameters.ts';

export interface SeparatePieces {
  /** What the shared classes need beyond a merged pool, because one originator's piece cannot help another. */
  addOnAt(target: Notch): number;
  readonly sections: readonly Section[];
}

function originatorIndex({ deal }: PoolDeal): (line: Line) => number {
  const { originators = [] } = deal.terms;
  if (!deal.tape)
    throw new Unscorable('insufficient-data', "Originators' first-loss pieces need a loan tape.");
  const places = new Map(originators.map(({ name }, index) => [nameKey(name), index]));
  return ({ loan }) => {
    const place = loan?.originator
      ? places.get(nameKey(loan.originator))
      : originators.length === 1
        ? 0
        : undefined;
    if (place !== undefined) return place;
    const fault = loan?.originator
      ? `"${loan.originator}" is not among the originators in the terms`
      : 'is missing';
    throw new Unscorable('refused', `originator of the loan to ${loan?.obligor}: ${fault}.`);
  };
}

/**
 * Section 3. The shared classes lose Σ max(0, an originator's loss − its own piece). The pattern of defaults
 * comes from a simulation, read at the severity that the merged pool's own approach calls for.
 * `keptAt` is the part of a default that is lost after recoveries and guarantees.
 */
export function separatePieces(
  poolDeal: PoolDeal,
  merged: StressedPool,
  keptAt: (target: Notch) => number,
  parameters: Parameters,
): SeparatePieces {
  const { deal, stack, pool, base } = poolDeal;
  const notes = stack.notes.filter(({ originator }) => originator);
  if (!notes[0] || pool.lines.length === 0) return { addOnAt: () => 0, sections: [] };
  const indexOf = originatorIndex(poolDeal);
  const [performing, defaulted] = [pool.performing / pool.balance, pool.defaulted / pool.balance];
  const risksOf = groupBy(base.risks, ({ line }) => indexOf(line));
  const defaultedOf = groupBy(pool.defaultedLines, indexOf);
  // Pieces that past losses have eaten into are worth only what is left under the shared classes.
  const left = Math.max(availableEnhancement(pool, stack, notes[0].rank - 1), 0) * pool.balance;
  const worth = Math.min(left / sumOf(notes, ({ principal }) => principal) || 0, 1) / pool.balance;

  const pools = (deal.terms.originators ?? []).map(({ name }, index) => {
    const risks = risksOf.get(index) ?? [];
    const lines = risks.map(({ line }) => line);
    const share = amountOf(lines) / amountOf(pool.lines);
    const ofDefaulted =
      pool.defaultedLines.length > 0
        ? amountOf(defaultedOf.get(index) ?? []) / amountOf(pool.defaultedLines)
        : share;
    const note = notes.find(({ originator }) => originator && nameKey(originator) === nameKey(name));
    const [spread, gone] = [spreadOf(lines), defaulted * ofDefaulted];
    const own = stressedPool(poolDeal, risks, spread, parameters);
    const lossAt = (target: Notch) =>
      keptAt(target) * (performing * share * own.defaultRateAt(target) + gone);
    return {
      name,
      share,
      spread,
      approach: own.approach,
      gone,
      piece: (note?.principal ?? 0) * worth,
      lossAt,
    };
  });
  const pieces = sumOf(pools, ({ piece }) => piece);
  const simulated = simulateLoans(poolDeal, base.risks, parameters, { count: pools.length, indexOf });

  /** The pieces, and what passes them; or, where none is used up, the least part of each that would do. */
  const enhancementFor = (losses: readonly number[]): number => {
    let [beyond, used] = [0, 0];
    pools.forEach(({ piece }, index) => {
      beyond += Math.max(losses[index]! - piece, 0);
      if (losses[index]! > 0) used = Math.max(used, Math.min(losses[index]! / piece, 1));
    });
    return pieces * used + beyond;
  };
  const distributionAt = remembered((kept) =>
    simulated.distributionOf((defaults) =>
      enhancementFor(pools.map(({ gone }, index) => kept * (performing * defaults[index]! + gone))),
    ),
  );

  const addOnAt = remembered((target) => {
    const [kept, defaultRate] = [keptAt(target), merged.defaultRateAt(target)];
    const asOne = kept * (performing * defaultRate + defaulted);
    const rarity =
      merged.approach === 'small-pool'
        ? simulated.probabilityOf(target)
        : simulated.distribution.exceedance(defaultRate).value;
    const atRarity = kept * (performing * simulated.distribution.quantile(rarity).value + defaulted);
    const pattern = distributionAt(kept).quantile(rarity).value - atRarity;
    const separately = enhancementFor(pools.map(({ lossAt }) => lossAt(target)));
    return Math.max(Math.min(pattern, separately - asOne), 0);
  });

  const section: Section = {
    id: 'originators',
    title: "Each originator's pool",
    reference: 'Section 3, Figure 9',
    note: 'Shares are of the whole pool.',
    columns: columns(
      ['originator', 'Originator', 'text'],
      ['share', 'Share', 'share'],
      ['obligors', 'Obligors', 'number'],
      ['approach', 'Approach', 'text'],
      ['piece', 'First-loss piece', 'share'],
      ['covers', 'Piece covers', 'text'],
      ['aloneAtAaa', 'AAA on its own needs', 'share'],
    ),
    rows: pools.map(({ name, share, spread, approach, piece, lossAt }) => ({
      originator: name,
      share,
      obligors: spread.obligorCount,
      approach,
      piece,
      covers: symbolOf(bestTarget((target) => lossAt(target) <= piece + TOLERANCE)),
      aloneAtAaa: lossAt(1),
    })),
  };
  return { addOnAt, sections: [section] };
}
