import {
  LETTER_SYMBOLS,
  letterNotch,
  letterSymbol,
  type LetterSymbol,
  type Notch,
} from '@notchwatch/ratings';
import { z } from 'zod';

export const CATEGORIES = ['AAA', 'AA', 'A', 'BBB', 'BB', 'B', 'CCC'] as const;
export type ByCategory = Readonly<Record<(typeof CATEGORIES)[number], number>>;
export const byCategory = (value: z.ZodNumber): z.ZodType<ByCategory> => z.record(z.enum(CATEGORIES), value);

export const CCC = letterNotch('CCC');

/** The ratings that a tranche is tested for, best first. */
export const TARGETS: readonly Notch[] = [
  ...Array.from({ length: letterNotch('B-') }, (_, index) => index + 1),
  CCC,
];

/** A tranche that meets no target, and has not defaulted. */
export const BELOW_TARGETS = letterNotch('CC');

/** CCC+ and CCC- count as CCC, as in JCR's table of default rates. */
export const gradeOf = (notch: Notch): Notch => (Math.abs(notch - CCC) === 1 ? CCC : notch);
export const symbolOf = (notch: Notch): LetterSymbol => letterSymbol(gradeOf(notch));

export const notchOfOutcome = (outcome: string | null | undefined): Notch | undefined =>
  LETTER_SYMBOLS.findIndex((symbol) => symbol === outcome) + 1 || undefined;

export const isLower = (outcome: string | null, than: string | null): boolean =>
  (notchOfOutcome(outcome) ?? 0) > (notchOfOutcome(than) ?? Infinity);

/** A figure given for each category, in a straight line over the notches between. */
export function atNotch(values: ByCategory, notch: Notch): number {
  const worse = CATEGORIES.find((category) => letterNotch(category) >= notch) ?? 'CCC';
  const better = CATEGORIES.findLast((category) => letterNotch(category) <= notch) ?? 'AAA';
  if (worse === better) return values[worse];
  const part = (notch - letterNotch(better)) / (letterNotch(worse) - letterNotch(better));
  return values[better] + part * (values[worse] - values[better]);
}

/** The best target that is met along with every one below it. */
export function bestTarget(meets: (target: Notch) => boolean): Notch {
  const failed = TARGETS.findLastIndex((target) => !meets(target));
  return TARGETS[failed + 1] ?? BELOW_TARGETS;
}

export const byTarget = (valueOf: (target: Notch) => number): Record<string, number> =>
  Object.fromEntries(TARGETS.map((target) => [symbolOf(target), valueOf(target)]));

/** Works each answer out once. */
export function remembered<Value>(valueOf: (notch: Notch) => Value): (notch: Notch) => Value {
  const known = new Map<Notch, Value>();
  return (notch) => {
    if (!known.has(notch)) known.set(notch, valueOf(notch));
    return known.get(notch) as Value;
  };
}

/** A requirement that never asks less of a rating than of the one below. */
export function neverEasing(requiredFor: (target: Notch) => number): (target: Notch) => number {
  const steady = remembered((target): number => {
    const below = TARGETS[TARGETS.indexOf(target) + 1];
    return Math.max(requiredFor(target), below ? steady(below) : -Infinity);
  });
  return steady;
}

/** Where, between two values, a test that holds at the first stops holding. Good to about 1e-9 of the range. */
export function boundary(holdsAt: number, failsAt: number, holds: (value: number) => boolean): number {
  let [good, bad] = [holdsAt, failsAt];
  for (let step = 0; step < 30; step++) {
    const middle = (good + bad) / 2;
    if (holds(middle)) good = middle;
    else bad = middle;
  }
  return Number(good.toFixed(8)) + 0;
}

/** Shares closer than this are equal, so that an edge never falls to rounding error. */
export const TOLERANCE = 1e-10;
