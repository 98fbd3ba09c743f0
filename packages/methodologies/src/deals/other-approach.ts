import { columns, outcomesOf, type Section } from '../core/assessment.ts';
import { listOf, percent } from '../core/format.ts';
import { quietly, tried, type Deal } from './deal.ts';
import { isLower } from './grades.ts';
import type { DealParameters } from './parameters.ts';
import type { DealResult } from './pool-result.ts';
import type { Pool, Spread } from './pool.ts';

/** Where a methodology changes its approach: at each of these numbers of obligors, and above this share in one. */
export interface Edges {
  readonly obligors: readonly number[];
  readonly largestShare: number;
  approachFor(spread: Spread): string;
}

/** The pool as it would count just across each edge that it is near. */
function across(pool: Pool, edges: Edges, near: number): { when: string; pool: Pool }[] {
  const { obligorCount, largestShare } = pool;
  const isNear = (value: number, edge: number) => Math.abs(value - edge) <= near * edge;
  const counts = edges.obligors
    .filter((edge) => isNear(obligorCount, edge))
    .map((edge) => (obligorCount >= edge ? edge - 1 : edge))
    .map((count) => ({
      when: `The pool has ${obligorCount} obligors. At ${count}`,
      pool: { ...pool, obligorCount: count },
    }));
  const isWithin = largestShare <= edges.largestShare;
  const share = {
    when: `The largest obligor is ${percent(largestShare, 2)} of the pool. ${isWithin ? 'Above' : 'At'} ${percent(edges.largestShare, 2)}`,
    pool: { ...pool, largestShare: edges.largestShare * (isWithin ? 1.0001 : 1) },
  };
  return [...counts, ...(isNear(largestShare, edges.largestShare) ? [share] : [])].filter(
    (side) => edges.approachFor(side.pool) !== edges.approachFor(pool),
  );
}

function neededForAaa({ metrics: { requiredEnhancement: required } }: DealResult): string {
  return typeof required === 'object' && typeof required?.AAA === 'number' ? percent(required.AAA) : '';
}

/** Rates the pool, and says what the same loans would give under an approach that it is near to. */
export function withOtherApproach(
  deal: Deal,
  pool: Pool,
  edges: Edges,
  rate: (deal: Deal, pool: Pool) => DealResult,
  parameters: DealParameters,
): DealResult {
  const result = rate(deal, pool);
  const [side] = deal.outcomesOnly ? [] : across(pool, edges, parameters.nearApproach);
  if (!side) return result;
  const approach = edges.approachFor(side.pool);
  const [code, lead] = ['near-change-of-approach', `${side.when} it takes the ${approach} approach`];
  const other = tried(() => rate(quietly(deal), side.pool));
  if (!other) {
    deal.warn({ code, message: `${lead}, which needs a loan tape.`, concern: 'data-quality' });
    return result;
  }

  const [now, there] = [outcomesOf(result), new Map(Object.entries(outcomesOf(other)))];
  const rows = result.tranches
    ? Object.entries(now).map(([id, outcome]) => ({
        figure: `Tranche ${id}`,
        now: outcome,
        other: there.get(id) ?? null,
      }))
    : [{ figure: 'Enhancement for AAA', now: neededForAaa(result), other: neededForAaa(other) }];
  const moves = rows.filter((row) => row.now !== row.other);
  const effect = moves.map(
    (row) => `${row.figure.replace(/^./, (first) => first.toLowerCase())} from ${row.now} to ${row.other}`,
  );
  deal.warn({
    code,
    message: `${lead}, which would ${effect.length > 0 ? `move ${listOf(effect)}` : 'change no outcome'}.`,
    concern: result.tranches && moves.some((row) => isLower(row.other, row.now)) ? 'performance' : undefined,
  });
  const section: Section = {
    id: 'other-approach',
    title: 'Across the change of approach',
    note: `${lead}.`,
    columns: columns(['figure', 'Of'], ['now', edges.approachFor(pool)], ['other', approach]),
    rows,
  };
  return {
    ...result,
    explanation: { ...result.explanation, sections: [...result.explanation.sections, section] },
  };
}
