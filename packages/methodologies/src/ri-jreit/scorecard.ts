import { STABILITY_GRADES, type ReitFactor, type ReitGrades, type StabilityGrade } from '@notchwatch/events';
import { DEFAULT_NOTCH, letterNotch, letterSymbol, notchDown, type Notch } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import type { Factor, Factors, Measure } from './factors.ts';
import type { Parameters } from './parameters.ts';

/** 1 is very high stability and 5 very low. */
export type Score = number;

export const WORST_SCORE: Score = STABILITY_GRADES.length;
const scoreOf = (grade: StabilityGrade): Score => STABILITY_GRADES.indexOf(grade) + 1;

/** The nearest grade; half way goes to the worse. */
export const gradeOf = (score: Score): StabilityGrade =>
  STABILITY_GRADES[Math.round(settle(score)) - 1] ?? 'very-low';

export const gradeName = (score: Score): string => gradeOf(score).replace('-', ' ');

export interface Line extends Factor {
  readonly factor: ReitFactor;
  /** A fraction of its stability. */
  readonly weight: number;
  readonly proposed: Score | undefined;
  readonly score: Score;
  readonly basis: 'measured' | 'analyst' | 'ungraded';
  readonly reason: string | undefined;
}

/** 1 where a larger value is worse, -1 where it is better. */
export const worseWay = ({ bands }: Measure): number => ((bands.at(-1) ?? 0) >= (bands[0] ?? 0) ? 1 : -1);

/** How many edges a value is past. An edge belongs to the better grade: an LTV of 45% is very high. */
export const edgesPassed = (measure: Measure, value: number): number =>
  measure.bands.filter((edge) => worseWay(measure) * (settle(value) - edge) > 0).length;

function proposedScore(measure: Measure | undefined): Score | undefined {
  if (!measure || measure.value === null) return undefined;
  return Math.min(WORST_SCORE, 1 + edgesPassed(measure, measure.value) + (measure.penalty ? 1 : 0));
}

export function gradeFactors<Id extends ReitFactor>(
  factors: Factors<Id>,
  weights: Readonly<Record<Id, number>>,
  grades: NonNullable<ReitGrades['grades']>,
  parameters: Parameters,
): Line[] {
  const ids = Object.keys(factors) as Id[];
  const total = sumOf(ids, (id) => weights[id]);
  return ids.map((factor) => {
    const { label, measure } = factors[factor];
    const proposed = proposedScore(measure);
    const judged = grades[factor];
    const line = { factor, label, measure, weight: weights[factor] / total, proposed };
    if (judged) return { ...line, score: scoreOf(judged.grade), basis: 'analyst', reason: judged.reason };
    if (proposed) return { ...line, score: proposed, basis: 'measured', reason: measure?.penalty };
    // A key tenant that is known to be weak counts even where the other tenants are not known.
    const score = Math.min(WORST_SCORE, scoreOf(parameters.ungradedAs) + (measure?.penalty ? 1 : 0));
    return { ...line, score, basis: 'ungraded', reason: measure?.penalty };
  });
}

export const weightedScore = (lines: readonly Line[]): Score =>
  settle(sumOf(lines, ({ weight, score }) => weight * score));

export interface Scorecard {
  readonly operating: readonly Line[];
  readonly financial: readonly Line[];
  /** The lead sponsor's rating, if it has one. */
  readonly sponsorNotch: Notch | undefined;
  readonly adjustment: ReitGrades['adjustment'];
  readonly distressed: boolean;
  readonly liquidityCap: Notch | undefined;
  /** The schedule marks a debt as in default. */
  readonly defaulted: boolean;
}

/** The same scorecard with some factors scored otherwise. */
export function rescored(card: Scorecard, scoreFor: (line: Line) => Score): Scorecard {
  const again = (lines: readonly Line[]) => lines.map((line) => ({ ...line, score: scoreFor(line) }));
  return { ...card, operating: again(card.operating), financial: again(card.financial) };
}

/** Reads the matrix between its cells, bilinearly, to the nearest notch; half way goes to the worse. */
function matrixNotch(operating: Score, financial: Score, { ratingMatrix }: Parameters): Notch {
  const nearness = (score: Score, index: number) => Math.max(0, 1 - Math.abs(score - 1 - index));
  const notch = sumOf(ratingMatrix.entries(), ([down, row]) =>
    sumOf(
      row.entries(),
      ([across, symbol]) => nearness(operating, down) * nearness(financial, across) * letterNotch(symbol),
    ),
  );
  return Math.round(settle(notch));
}

/** Section 1 (4): from the two stabilities to an issuer rating. */
export function conclude(card: Scorecard, parameters: Parameters) {
  const operatingScore = weightedScore(card.operating);
  const leverage = card.financial.filter(({ factor }) => factor === 'ltv' || factor === 'interest-cover');
  // Well spread, fixed-rate debt does not make up for too much of it.
  const leverageLimit = Math.max(...leverage.map(({ score }) => score)) - parameters.leverageLead;
  const financialScore = Math.max(weightedScore(card.financial), leverageLimit);
  const anchor = matrixNotch(operatingScore, financialScore, parameters);

  const { sponsorNotch, adjustment, distressed, liquidityCap = 1, defaulted } = card;
  const sponsorNotches =
    sponsorNotch === undefined
      ? 0
      : parameters.weakSponsorSteps.filter((step) => sponsorNotch > letterNotch(step)).length;
  const adjusted = notchDown(anchor, sponsorNotches - (adjustment?.notches ?? 0));
  const capped = Math.max(adjusted, liquidityCap, distressed ? letterNotch(parameters.distressCap) : 1);
  const notch = defaulted ? DEFAULT_NOTCH : capped;
  return { operatingScore, financialScore, anchor, sponsorNotches, notch, outcome: letterSymbol(notch) };
}
