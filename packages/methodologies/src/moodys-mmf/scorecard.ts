import type { FundProfile } from '@notchwatch/events';
import type { Notch } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import type { Unit } from '../core/assessment.ts';
import { SUB_FACTORS, type Parameters, type SubFactor } from './parameters.ts';

/** Exhibit 1. */
export const SCALE = ['Aaa-mf', 'Aa-mf', 'A-mf', 'Baa-mf', 'B-mf', 'C-mf'] as const;
export type Outcome = (typeof SCALE)[number];

export interface SubFactorTraits {
  readonly metric: string;
  readonly factor: string;
  readonly label: string;
  readonly unit: Unit;
  readonly higherIsBetter: boolean;
}

// prettier-ignore
export const TRAITS: Readonly<Record<SubFactor, SubFactorTraits>> = {
  wam: { metric: 'wamDays', factor: 'Asset profile', label: 'Weighted average maturity', unit: 'days', higherIsBetter: false },
  top3Obligors: { metric: 'top3ObligorShare', factor: 'Asset profile', label: 'Top 3 obligors / AUM', unit: 'share', higherIsBetter: false },
  liquidityToInvestors: { metric: 'liquidityToTop3Investors', factor: 'Fund liquidity', label: 'Overnight liquidity / largest 3 investors', unit: 'share', higherIsBetter: true },
  liquidityToAum: { metric: 'overnightLiquidityShare', factor: 'Fund liquidity', label: 'Overnight liquidity / AUM', unit: 'share', higherIsBetter: true },
  adjustedNav: { metric: 'adjustedNav', factor: 'Exposure to market risk', label: 'Adjusted NAV', unit: 'nav', higherIsBetter: true },
};

export const WORST_SCORE = 4;

/** Exhibit 4. On a shared edge the worse score applies, and so it does to a measure that is not known. */
export function subFactorScore(
  subFactor: SubFactor,
  value: number | null,
  { edges }: Pick<Parameters, 'edges'>,
): number {
  if (value === null) return WORST_SCORE;
  const reached = (edge: number) => (TRAITS[subFactor].higherIsBetter ? value <= edge : value >= edge);
  return 1 + edges[subFactor].filter(reached).length;
}

export type Scores = Readonly<Record<SubFactor, number>>;
export type Values = Readonly<Record<SubFactor, number | null>>;

export const stabilityScore = (scores: Scores, { weights }: Parameters): number =>
  settle(sumOf(SUB_FACTORS, (subFactor) => weights[subFactor] * scores[subFactor]));

/** Exhibit 5: the stability scores at which its second, third and fourth rows begin. */
export const STABILITY_EDGES = [1.75, 2.51, 3.51] as const;
/** Exhibit 5: the last notch of Aaa, Aa, A and Baa. */
export const CREDIT_EDGES: readonly Notch[] = [1, 4, 7, 10];

export const EXHIBIT_5: readonly (readonly Outcome[])[] = [
  ['Aaa-mf', 'Aaa-mf', 'Aa-mf', 'A-mf', 'Baa-mf'],
  ['Aaa-mf', 'Aa-mf', 'A-mf', 'Baa-mf', 'B-mf'],
  ['Aa-mf', 'A-mf', 'Baa-mf', 'B-mf', 'C-mf'],
  ['A-mf', 'Baa-mf', 'B-mf', 'C-mf', 'C-mf'],
];

export const stabilityRow = (stability: number): number =>
  STABILITY_EDGES.filter((edge) => stability >= edge).length;
export const creditColumn = (profile: Notch): number => CREDIT_EDGES.filter((edge) => profile > edge).length;

export const indicatedOutcome = (profile: Notch, stability: number): Outcome =>
  EXHIBIT_5[stabilityRow(stability)]?.[creditColumn(profile)] ?? 'C-mf';

export interface Scorecard {
  readonly profile: Notch;
  readonly values: Values;
  /** After the analyst's adjustments. */
  readonly scores: Scores;
  readonly stability: number;
  readonly outcome: Outcome;
}

/** Appendix A. */
export function scorecardOf(
  profile: Notch,
  values: Values,
  adjustments: FundProfile['scoreAdjustments'],
  parameters: Parameters,
): Scorecard {
  const scoreOf = (subFactor: SubFactor) =>
    adjustments?.[subFactor]?.score ?? subFactorScore(subFactor, values[subFactor], parameters);
  const scores = Object.fromEntries(
    SUB_FACTORS.map((subFactor) => [subFactor, scoreOf(subFactor)]),
  ) as Scores;
  const stability = stabilityScore(scores, parameters);
  return { profile, values, scores, stability, outcome: indicatedOutcome(profile, stability) };
}
