import { DEFAULT_NOTCH, MOODYS_SYMBOLS, type Notch } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import { hasDefaulted } from '../funds/claims.ts';
import type { Parameters } from './parameters.ts';
import type { Position } from './positions.ts';

/** Footnote 8. */
export const YEAR_DAYS = 360;

/** Cumulative default rates as fractions, by notch − 1 and then by year − 1. The table ends at Caa3. */
export type DefaultCurves = readonly (readonly number[])[];

export function defaultCurves({ defaultRates }: Parameters): DefaultCurves {
  const table: Readonly<Record<string, readonly number[] | undefined>> = defaultRates;
  return MOODYS_SYMBOLS.flatMap((symbol) => {
    const percents = table[symbol];
    return percents ? [percents.map((rate) => rate / 100)] : [];
  });
}

const CERTAIN = [1];

/**
 * Footnotes 6 and 8. Below a year PD(t) = PD(1) × t², and the paper is rolled 1 ÷ t times, which gives PD(1) × t.
 * Beyond a year the table is interpolated linearly, and held at its last year.
 */
export function expectedLoss(curves: DefaultCurves, notch: Notch, lifeDays: number): number {
  if (notch >= DEFAULT_NOTCH) return 1;
  const curve = curves[notch - 1] ?? CERTAIN;
  const years = Math.min(Math.max(lifeDays, 1) / YEAR_DAYS, curve.length);
  const whole = Math.floor(years);
  const from = whole === 0 ? 0 : (curve[whole - 1] ?? 1);
  return whole === years ? from : from + ((curve[whole] ?? 1) - from) * (years - whole);
}

/** Paper in default has lost, however short its life. */
export const lossOf = (curves: DefaultCurves, { grading, lifeDays }: Position): number =>
  hasDefaulted(grading) ? 1 : expectedLoss(curves, grading.notch, lifeDays);

/** Footnote 9: a rating's range ends midway to the next rating's one-year rate. Caa3 has no end. */
export function upperBound(curves: DefaultCurves, notch: Notch): number | undefined {
  const [own, next] = [curves[notch - 1]?.[0], curves[notch]?.[0]];
  return own === undefined || next === undefined ? undefined : settle((own + next) / 2);
}

export function profileOf(curves: DefaultCurves, loss: number): Notch {
  let notch = 1;
  while (loss >= (upperBound(curves, notch) ?? Infinity)) notch++;
  return notch;
}

export interface CreditProfile {
  readonly loss: number;
  readonly notch: Notch;
  readonly par: number;
}

/** Factor 1: the par-weighted expected loss, as a one-year rating. */
export function creditProfile(positions: readonly Position[], curves: DefaultCurves): CreditProfile {
  const par = sumOf(positions, (position) => position.par);
  const total = sumOf(positions, (position) => position.par * lossOf(curves, position));
  const loss = settle(total / par);
  return { loss, notch: profileOf(curves, loss), par };
}
