import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { z } from 'zod';
import { assumed, published, type ParameterValues } from '../core/parameters.ts';
import { fraction, REPORT_CHECK_PARAMETERS } from '../funds/report-checks.ts';

// prettier-ignore
export const TABLE_1 = {
  AAA: 0.043, 'AA+': 0.143, AA: 0.328, 'AA-': 0.524, 'A+': 0.631, A: 1, 'A-': 1.379,
  'BBB+': 1.567, BBB: 2.153, 'BBB-': 5.328, 'BB+': 7.608, BB: 18.246, 'BB-': 29.462,
  'B+': 35.621, B: 57, 'B-': 73.539, CCC: 91.97, CC: 128.163, C: 170.659,
};
export type Evaluation = keyof typeof TABLE_1;
const EVALUATIONS = Object.keys(TABLE_1) as Evaluation[];

const score = z.number().positive();
const ascending = (values: readonly number[]) => values.every((value, at) => value > (values[at - 1] ?? 0));

export const PARAMETERS = {
  scores: published(
    z
      .record(z.enum(EVALUATIONS), score)
      .refine((table) => ascending(EVALUATIONS.map((key) => table[key])), 'must rise from AAA to C'),
    TABLE_1,
    'Table 1: the score of each risk evaluation.',
  ),
  thresholds: published(
    z.array(score).length(4).refine(ascending, 'must rise'),
    [0.078, 0.575, 1.47, 6.367],
    'Table 2: the highest score of AAA(fp), AA(fp), A(fp) and BBB(fp).',
  ),
  otherAgencies: assumed(
    z.enum(['lowest', 'ignore']),
    'lowest',
    "What stands in where there is neither an analyst's assessment nor a JCR rating.",
  ),
  unratedAs: assumed(z.enum(LETTER_SYMBOLS).exclude(['D']), 'BB+', 'The evaluation of an unrated asset.'),
  shortTermNotchesUp: assumed(
    z.int().min(0).max(3),
    0,
    'A short-term rating scores as the lowest long-term rating of its band, raised by this many notches.',
  ),
  writtenOffShare: assumed(
    fraction.max(0.5),
    0.25,
    'A defaulted holding that is valued at this share of par or less is weighted at par.',
  ),
  maxNonMonetaryShare: assumed(
    fraction,
    0.05,
    'The share of equities above which the assets no longer consist of monetary claims.',
  ),
  realignmentShare: assumed(
    fraction,
    0.5,
    'A realignment is significant when this share of the portfolio moves to other obligors between two reports.',
  ),
  significantScoreFactor: assumed(
    z.number().min(1),
    2,
    'A change in quality is significant when the score is multiplied or divided by this between two reports.',
  ),
  ...REPORT_CHECK_PARAMETERS,
};
export type Parameters = ParameterValues<typeof PARAMETERS>;
