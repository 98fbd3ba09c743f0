import type { Agency } from './agencies.ts';

/** A step on the common long-term scale: 1 is Aaa or AAA, 21 is C, 22 is default. Larger is worse. */
export type Notch = number;

export const DEFAULT_NOTCH: Notch = 22;
export const LOWEST_INVESTMENT_GRADE: Notch = 10;

// prettier-ignore
export const MOODYS_SYMBOLS = [
  'Aaa', 'Aa1', 'Aa2', 'Aa3', 'A1', 'A2', 'A3', 'Baa1', 'Baa2', 'Baa3', 'Ba1', 'Ba2', 'Ba3',
  'B1', 'B2', 'B3', 'Caa1', 'Caa2', 'Caa3', 'Ca', 'C', 'D',
] as const;

// prettier-ignore
export const LETTER_SYMBOLS = [
  'AAA', 'AA+', 'AA', 'AA-', 'A+', 'A', 'A-', 'BBB+', 'BBB', 'BBB-', 'BB+', 'BB', 'BB-',
  'B+', 'B', 'B-', 'CCC+', 'CCC', 'CCC-', 'CC', 'C', 'D',
] as const;

export type MoodysSymbol = (typeof MOODYS_SYMBOLS)[number];
export type LetterSymbol = (typeof LETTER_SYMBOLS)[number];

export const moodysNotch = (symbol: MoodysSymbol): Notch => MOODYS_SYMBOLS.indexOf(symbol) + 1;
export const letterNotch = (symbol: LetterSymbol): Notch => LETTER_SYMBOLS.indexOf(symbol) + 1;
export const moodysSymbol = (notch: Notch): MoodysSymbol => MOODYS_SYMBOLS[notch - 1] ?? 'D';
export const letterSymbol = (notch: Notch): LetterSymbol => LETTER_SYMBOLS[notch - 1] ?? 'D';

/** Moves down (or up, for a negative count). Notching stops at C: it neither causes nor cures a default. */
export function notchDown(notch: Notch, count: number): Notch {
  return notch >= DEFAULT_NOTCH ? notch : Math.min(Math.max(notch + count, 1), DEFAULT_NOTCH - 1);
}

export interface ShortTermGrade {
  readonly agency: Agency;
  readonly symbol: string;
  /** The band of long-term ratings that usually carries this grade. */
  readonly best: Notch;
  readonly worst: Notch;
}

type Band = readonly [symbol: string, best: Notch, worst: Notch];
const grades = (agency: Agency, bands: readonly Band[]): ShortTermGrade[] =>
  bands.map(([symbol, best, worst]) => ({ agency, symbol, best, worst }));

/**
 * The Moody's P, S&P A, Fitch and DBRS bands are the base mapping of HSBC's pyratings, ending at C.
 * The municipal, KBRA, JCR, R&I, Scope and AM Best bands are assumed: each takes the band of the grade in the same position.
 */
// prettier-ignore
export const SHORT_TERM_GRADES: readonly ShortTermGrade[] = [
  ...grades('moodys', [['P-1', 1, 6], ['P-2', 7, 8], ['P-3', 9, 10], ['NP', 11, 21],
    ['MIG 1', 1, 6], ['MIG 2', 7, 8], ['MIG 3', 9, 10],
    ['VMIG 1', 1, 6], ['VMIG 2', 7, 8], ['VMIG 3', 9, 10], ['SG', 11, 21]]),
  ...grades('sp', [['A-1+', 1, 4], ['A-1', 5, 6], ['A-2', 7, 9], ['A-3', 10, 10], ['B', 11, 16], ['C', 17, 21],
    ['SP-1+', 1, 4], ['SP-1', 5, 6], ['SP-2', 7, 9], ['SP-3', 11, 16]]),
  ...grades('fitch', [['F1+', 1, 5], ['F1', 6, 7], ['F2', 8, 8], ['F3', 9, 10], ['B', 11, 16], ['C', 17, 20]]),
  ...grades('dbrs', [['R-1 (high)', 1, 2], ['R-1 (middle)', 3, 4], ['R-1 (low)', 5, 7], ['R-2 (high)', 8, 8],
    ['R-2 (middle)', 9, 9], ['R-2 (low)', 10, 10], ['R-3', 10, 10], ['R-4', 11, 14], ['R-5', 15, 21]]),
  ...grades('kbra', [['K1+', 1, 4], ['K1', 5, 6], ['K2', 7, 9], ['K3', 10, 10], ['B', 11, 16], ['C', 17, 21]]),
  ...grades('jcr', [['J-1+', 1, 4], ['J-1', 5, 6], ['J-2', 7, 9], ['J-3', 10, 10], ['NJ', 11, 21]]),
  ...grades('ri', [['a-1+', 1, 4], ['a-1', 5, 6], ['a-2', 7, 9], ['a-3', 10, 10], ['b', 11, 16], ['c', 17, 21]]),
  ...grades('scope', [['S-1+', 1, 4], ['S-1', 5, 6], ['S-2', 7, 9], ['S-3', 10, 10], ['S-4', 11, 21]]),
  ...grades('ambest', [['AMB-1+', 1, 4], ['AMB-1', 5, 6], ['AMB-2', 7, 9], ['AMB-3', 10, 10], ['AMB-4', 11, 21]]),
];
