import type { Notch } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import { columns, type Cell, type Section, type TrancheResult, type Unit } from '../core/assessment.ts';
import type { PoolDeal } from './cash-flow.ts';
import { symbolOf, TARGETS } from './grades.ts';
import type { SimulatedPool } from './simulate-pool.ts';
import { balanceThrough, originalBalance, type Stack } from './stack.ts';
import type { StructuralRisk } from './structural-risks.ts';

export type Column = readonly [key: string, label: string, unit: Unit];

/** A section of named figures, each in its own unit. Those that do not apply are left out. */
export function figures(
  heading: Omit<Section, 'columns' | 'rows'>,
  list: readonly (readonly [label: string, value: Cell | undefined, unit: Unit])[],
): Section {
  return {
    ...heading,
    columns: columns(['figure', 'Figure'], ['value', 'Value', 'number']),
    rows: list.flatMap(([figure, value, unit]) => (value === undefined ? [] : [{ figure, value, unit }])),
  };
}

/**
 * The stack, most senior first. `attachment` and `detachment` are the losses, as shares of the assets, at which
 * a tranche's class starts to lose and has lost everything.
 */
export function tranchesSection(
  stack: Stack,
  results: readonly TrancheResult[],
  assets: number | undefined,
  measures: readonly Column[],
): Section {
  const cash = stack.cashReserve + stack.principalCash;
  const lossAt = (rank: number) =>
    assets ? settle(Math.min(Math.max((assets + cash - balanceThrough(stack, rank)) / assets, 0), 1)) : null;
  const placing: Column[] = [
    ['attachment', 'Attaches', 'share'],
    ['detachment', 'Detaches', 'share'],
  ];
  return {
    id: 'tranches',
    title: 'Tranches',
    columns: columns(
      ['trancheId', 'Tranche'],
      ['balance', 'Balance', 'amount'],
      ...(assets ? placing : []),
      ...measures,
      ['outcome', 'Indicated'],
      ['limitedBy', 'Limited by'],
      ['addresses', 'Addresses'],
    ),
    rows: stack.notes
      .filter(({ repaid }) => !repaid)
      .map(({ trancheId, balance, rank }) => {
        const result = results.find((candidate) => candidate.trancheId === trancheId);
        const cells = [...measures.map(([key]) => key), 'limitedBy', 'addresses'].map((key) => {
          const value = result?.metrics[key];
          return [key, typeof value === 'number' || typeof value === 'string' ? value : null] as const;
        });
        const placed = { attachment: lossAt(rank), detachment: lossAt(rank - 1) };
        return {
          trancheId,
          balance,
          ...placed,
          ...Object.fromEntries(cells),
          outcome: result?.outcome ?? null,
        };
      }),
  };
}

/** Charts find these two figures in stored assessments by their labels, so the labels must not change. */
export const SINCE_CLOSING = { actual: 'Defaults since closing', expected: 'Base case since closing' };

export function baseCaseSection({ deal, pool, base }: PoolDeal, title: string, reference: string): Section {
  const { pdAdjustment, defaultMultiplier, reason } = deal.adjustments;
  const original = originalBalance(deal);
  const note = `The default rate comes from ${base.source}.${reason ? ` The analyst's latest reason: ${reason}` : ''}`;
  return figures({ id: 'base-case', title, reference, note }, [
    ['Performing balance', pool.performing, 'amount'],
    ['In default, awaiting recovery', pool.defaulted || undefined, 'amount'],
    ['Obligors', pool.obligorCount, 'number'],
    ['Largest obligor', pool.largestShare, 'share'],
    ['Remaining term, in months', pool.termYears * 12, 'number'],
    ['Defaults to come, from the source', base.sourceRate, 'share'],
    ['PD adjustment', pdAdjustment, 'ratio'],
    [SINCE_CLOSING.actual, base.performance && base.performance.actual / original, 'share'],
    [SINCE_CLOSING.expected, base.performance && base.performance.expected / original, 'share'],
    ['Re-basing factor', base.performance?.factor, 'ratio'],
    ["Defaults to come, at the last year's pace", base.atRunRate, 'share'],
    ['Added for loans in arrears', base.fromArrears || undefined, 'share'],
    ['Default multiplier', defaultMultiplier, 'ratio'],
    ['Defaults to come, as used', base.defaultRate, 'share'],
    ['Recovery rate', base.recoveryRate, 'share'],
  ]);
}

const CURVE_POINTS = 40;
const DISTRIBUTION = { id: 'loss-distribution', title: 'Loss distribution' };
const DISTRIBUTION_COLUMNS = columns(
  ['loss', 'Pool loss', 'share'],
  ['exceedance', 'Chance of more', 'share'],
);

/** Losses are after recoveries, and before guarantees and excess spread. */
export function simulatedDistribution(
  simulated: SimulatedPool,
  lossAt: (defaultRate: number) => number,
): Section {
  const furthest = simulated.distribution.quantile(simulated.probabilityOf(1) / 3).value;
  const rows = Array.from({ length: furthest > 0 ? CURVE_POINTS + 1 : 1 }, (_, point) => {
    const defaultRate = (furthest * point) / CURVE_POINTS;
    return { loss: lossAt(defaultRate), exceedance: simulated.distribution.exceedance(defaultRate).value };
  });
  const note = `Simulated on ${simulated.paths} paths with seed ${simulated.seed}. Losses are after recoveries.`;
  return { ...DISTRIBUTION, note, columns: DISTRIBUTION_COLUMNS, rows };
}

export function impliedDistribution(
  lossAt: (target: Notch) => number,
  probabilityOf: (target: Notch) => number,
): Section {
  return {
    ...DISTRIBUTION,
    note: "Implied by the stress multiples: each rating's stressed loss, after recoveries, at that rating's default probability.",
    columns: DISTRIBUTION_COLUMNS,
    rows: TARGETS.toReversed().map((target) => ({
      loss: lossAt(target),
      exceedance: probabilityOf(target),
      rating: symbolOf(target),
    })),
  };
}

const CONTRIBUTORS_LISTED = 10;

export function tailSection(simulated: SimulatedPool): Section {
  const shares = simulated.tailShares(simulated.probabilityOf(1));
  const rows = simulated.credits
    .map(({ name, share, defaultProbability }, index) => ({
      obligor: name,
      share,
      defaultProbability,
      tailShare: shares[index] ?? 0,
    }))
    .sort((a, b) => b.tailShare - a.tailShare)
    .slice(0, CONTRIBUTORS_LISTED);
  return {
    id: 'tail-contributions',
    title: 'Largest shares of the AAA tail',
    columns: columns(
      ['obligor', 'Obligor'],
      ['share', 'Of the pool', 'share'],
      ['defaultProbability', 'PD over its term', 'share'],
      ['tailShare', 'Of the tail', 'share'],
    ),
    rows,
  };
}

export function structuralSection(risks: readonly StructuralRisk[]): Section {
  return {
    id: 'structural-risks',
    title: 'Structural risks',
    note: sumOf(risks, (risk) => risk.at(1)) > 0 ? 'These are added to the required enhancement.' : undefined,
    columns: columns(
      ['risk', 'Risk'],
      ['reference', 'Section'],
      ['atAaa', 'At AAA', 'share'],
      ['finding', 'Finding'],
    ),
    rows: risks.map((risk) => ({
      risk: risk.name,
      reference: risk.reference,
      atAaa: risk.at(1),
      finding: risk.finding,
    })),
  };
}
