import { moodysSymbol } from '@notchwatch/ratings';
import { columns, type Section } from '../core/assessment.ts';
import { formatCell } from '../core/format.ts';
import type { Fund } from '../funds/fund.ts';
import {
  heaviest,
  HOLDING_COLUMNS,
  holdingCells,
  maturityLadder,
  sourceOf,
  unratedSection,
  type Rungs,
} from '../funds/tables.ts';
import { lossOf } from './credit-matrix.ts';
import { isUnrated } from './data-warnings.ts';
import type { Measures } from './measures.ts';
import { SUB_FACTORS, type Parameters, type SubFactor } from './parameters.ts';
import { creditColumn, EXHIBIT_5, stabilityRow, subFactorScore, TRAITS } from './scorecard.ts';
import { liquiditySections, maturitySection, obligorSection, stressSections } from './stability-sections.ts';

const RUNGS: Rungs = [
  [1, 'Up to 1 day'],
  [7, '2 to 7 days'],
  [30, '8 to 30 days'],
  [60, '31 to 60 days'],
  [90, '61 to 90 days'],
  [180, '91 to 180 days'],
  [397, '181 to 397 days'],
  [Infinity, 'Over 397 days'],
];

function bandOf(subFactor: SubFactor, score: number, { edges }: Parameters): string {
  const { unit, higherIsBetter } = TRAITS[subFactor];
  const [from, to] = [score - 2, score - 1]
    .map((at) => edges[subFactor][at])
    .map((edge) => edge && formatCell(edge, unit));
  if (!from) return `${higherIsBetter ? '>' : '<'} ${to}`;
  if (!to) return `${higherIsBetter ? '≤' : '≥'} ${from}`;
  return higherIsBetter ? `${to} to ${from}` : `${from} to ${to}`;
}

function scorecardSection({ profile }: Fund, { scorecard }: Measures, parameters: Parameters): Section {
  const notes: string[] = [];
  const subFactors = SUB_FACTORS.map((key) => {
    const { factor, label, unit } = TRAITS[key];
    const value = scorecard.values[key];
    const measured = subFactorScore(key, value, parameters);
    const adjustment = profile.scoreAdjustments?.[key];
    if (adjustment)
      notes.push(`${label}: the analyst changed ${measured} to ${adjustment.score}. ${adjustment.reason}`);
    const band = value === null ? 'Not reported' : bandOf(key, measured, parameters);
    return {
      factor,
      subFactor: label,
      weight: parameters.weights[key],
      value,
      unit,
      band,
      // For whoever has the room to print all four, as Exhibit 4 does.
      ...Object.fromEntries([1, 2, 3, 4].map((score) => [`band${score}`, bandOf(key, score, parameters)])),
      score: scorecard.scores[key],
    };
  });
  const total = (factor: string, score: string | number, weight: number | null = null) => ({
    factor,
    subFactor: null,
    weight,
    value: null,
    band: null,
    score,
  });
  return {
    id: 'scorecard',
    title: 'Scorecard',
    reference: 'Exhibits 4 and 5',
    note: notes.join(' ') || undefined,
    columns: columns(
      ['factor', 'Factor'],
      ['subFactor', 'Sub-factor'],
      ['weight', 'Weight', 'share'],
      ['value', 'Measure', 'number'],
      ['band', 'Band'],
      ['score', 'Score'],
    ),
    rows: [
      total('Portfolio credit profile', moodysSymbol(scorecard.profile)),
      ...subFactors,
      total('Portfolio stability profile', scorecard.stability, 1),
      total('Scorecard-indicated outcome', scorecard.outcome),
    ],
  };
}

function outcomeSection({ scorecard }: Measures): Section {
  const categories = ['Aaa', 'Aa', 'A', 'Baa', 'Ba and below'];
  const bands = ['1.00 to under 1.75', '1.75 to under 2.51', '2.51 to under 3.51', '3.51 to 4.00'];
  const [row, column] = [stabilityRow(scorecard.stability), creditColumn(scorecard.profile)];
  return {
    id: 'outcome',
    title: 'Combining the two factors',
    reference: 'Exhibit 5',
    note: "The fund's cell is in brackets.",
    columns: columns(
      ['stability', 'Stability score'],
      ...categories.map((label, at) => [`credit${at}`, label] as const),
    ),
    rows: EXHIBIT_5.map((outcomes, down) => ({
      stability: bands[down] ?? null,
      ...Object.fromEntries(
        outcomes.map((outcome, at) => [
          `credit${at}`,
          down === row && at === column ? `[${outcome}]` : outcome,
        ]),
      ),
    })),
  };
}

function creditSection({ positions, curves, credit }: Measures): Section {
  return {
    id: 'credit-matrix',
    title: 'Holdings that add most to expected loss',
    reference: 'Factor 1, Exhibit 6',
    note: `An expected loss of ${formatCell(credit.loss, 'share')} of par maps to ${moodysSymbol(credit.notch)}.`,
    columns: [
      ...HOLDING_COLUMNS,
      ...columns(
        ['rating', 'Reference point'],
        ['source', 'From'],
        ['lifeDays', 'Life', 'days'],
        ['contribution', 'Share of loss', 'share'],
      ),
    ],
    rows: heaviest(
      positions,
      (position) => position.par * lossOf(curves, position),
      (position, loss) => ({
        ...holdingCells(position),
        amount: position.par,
        rating: moodysSymbol(position.grading.notch),
        source: sourceOf(position),
        lifeDays: position.lifeDays,
        contribution: loss / credit.par / credit.loss,
      }),
    ),
  };
}

export function sectionsOf(fund: Fund, measures: Measures, parameters: Parameters): Section[] {
  const { positions, value } = measures;
  return [
    scorecardSection(fund, measures, parameters),
    outcomeSection(measures),
    creditSection(measures),
    ...unratedSection(
      positions.filter(isUnrated),
      value,
      `They count as ${parameters.unratedAs}, or as their sovereign if lower.`,
    ),
    maturitySection(measures),
    maturityLadder(
      positions.filter((position) => position.value > 0),
      RUNGS,
      ({ lifeDays, undated }) => (undated ? undefined : lifeDays),
      (position) => position.value,
    ),
    obligorSection(measures),
    ...liquiditySections(fund, measures),
    ...stressSections(fund, measures),
  ].filter(({ rows }) => rows.length > 0);
}
