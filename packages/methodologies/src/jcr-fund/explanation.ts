import { letterSymbol } from '@notchwatch/ratings';
import { columns, type Section } from '../core/assessment.ts';
import { shareOf, totalsBy } from '../funds/claims.ts';
import { heaviest, HOLDING_COLUMNS, holdingCells, sourceOf, type Rungs } from '../funds/tables.ts';
import { evaluationOf, SCALE, scoreOf, type Portfolio } from './evaluation.ts';
import type { Parameters } from './parameters.ts';

export const RUNGS: Rungs = [
  [30, 'Up to 30 days'],
  [90, '31 to 90 days'],
  [365, '91 days to 1 year'],
  [1096, '1 to 3 years'],
  [1826, '3 to 5 years'],
  [3653, '5 to 10 years'],
  [Infinity, 'Over 10 years'],
];

export function scorecardSection({ claims, whole, score }: Portfolio, { scores }: Parameters): Section {
  const totals = totalsBy(
    claims,
    ({ grading }) => evaluationOf(grading.notch),
    ({ amount }) => amount,
  );
  const rows = [...totals]
    .sort(([a], [b]) => scores[a] - scores[b])
    .map(([evaluation, { value: amount }]) => ({
      evaluation,
      amount,
      share: shareOf(amount, whole),
      score: scores[evaluation],
      contribution: shareOf(amount * scores[evaluation], whole),
    }));
  return {
    id: 'scorecard',
    title: 'Weighted average score',
    reference: 'Table 1',
    columns: columns(
      ['evaluation', 'Risk evaluation'],
      ['amount', 'Value', 'amount'],
      ['share', 'Share', 'share'],
      ['score', 'Score', 'number'],
      ['contribution', 'Contribution', 'number'],
    ),
    rows: [...rows, { evaluation: 'Portfolio', amount: whole, share: 1, score: null, contribution: score }],
  };
}

export function thresholdSection(grade: number, score: number, { thresholds }: Parameters): Section {
  return {
    id: 'thresholds',
    title: 'From score to rating',
    reference: 'Table 2',
    columns: columns(['rating', 'Rating'], ['upTo', 'Up to', 'number'], ['score', 'This fund', 'number']),
    rows: SCALE.map((rating, at) => ({
      rating,
      upTo: thresholds[at] ?? null,
      score: at === grade ? score : null,
    })),
  };
}

export function driverSection({ claims, whole }: Portfolio, parameters: Parameters): Section {
  return {
    id: 'score-drivers',
    title: 'Holdings that add most to the score',
    reference: 'Section 3(2)',
    columns: [
      ...HOLDING_COLUMNS,
      ...columns(['rating', 'Evaluation'], ['source', 'From'], ['contribution', 'Contribution', 'number']),
    ],
    rows: heaviest(
      claims,
      (claim) => claim.amount * scoreOf(claim, parameters),
      (claim, weight) => ({
        ...holdingCells(claim),
        rating: letterSymbol(claim.grading.notch),
        source: sourceOf(claim),
        contribution: weight / whole,
      }),
    ),
  };
}

export function leftOutSection({ leftOut }: Portfolio): Section[] {
  const rows = [
    { kind: 'Cash', amount: leftOut.cash },
    { kind: 'Derivatives', amount: leftOut.derivatives },
    { kind: 'Negative positions', amount: leftOut.negative },
  ].filter(({ amount }) => amount !== 0);
  const table = columns(['kind', 'Kind'], ['amount', 'Net value', 'amount']);
  return rows.length > 0 ? [{ id: 'left-out', title: 'Left out of the score', columns: table, rows }] : [];
}
