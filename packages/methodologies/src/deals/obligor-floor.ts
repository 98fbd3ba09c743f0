import type { Notch } from '@notchwatch/ratings';
import { sumOf, totalsBy } from '../core/arithmetic.ts';
import { CATEGORIES, remembered, symbolOf } from './grades.ts';
import type { DealParameters } from './parameters.ts';
import { amountOf, type Spread } from './pool.ts';
import type { Line } from './tape.ts';

/**
 * The share of these loans that a rating must withstand whatever their PDs: the default of a few of the largest
 * obligors. One that is itself rated as high as the target is not counted.
 */
export function obligorFloor(
  lines: readonly Line[],
  { largestShare }: Spread,
  parameters: DealParameters,
): (target: Notch) => number {
  const total = amountOf(lines);
  // A family is as weak as its weakest rated member, and unrated if any is.
  const notches = new Map<string, Notch>();
  for (const { family, opinion } of lines)
    if (opinion && !opinion.withdrawnOn)
      notches.set(family, Math.max(notches.get(family) ?? 1, opinion.notch));
  for (const { family, opinion } of lines) if (!opinion || opinion.withdrawnOn) notches.delete(family);
  const most = Math.max(...Object.values(parameters.largestObligors)) + notches.size;
  const totals = totalsBy(
    lines,
    ({ family }) => family,
    ({ amount }) => amount,
  );
  const least = Float64Array.from(totals.values()).sort().at(-most) ?? 0;
  const families: { share: number; notch: Notch }[] = [];
  totals.forEach((amount, family) => {
    if (amount >= least) families.push({ share: amount / total, notch: notches.get(family) ?? Infinity });
  });
  families.sort((a, b) => b.share - a.share);
  return remembered((target) => {
    const category = CATEGORIES.find((name) => name === symbolOf(target).replace(/[+-]$/, ''));
    const count = parameters.largestObligors[category ?? 'CCC'];
    // With no tape, each may be as large as the largest.
    if (lines.some(({ loan }) => !loan)) return Math.min(count * largestShare, 1);
    const counted = families.filter(({ notch }) => notch > target).slice(0, count);
    return Math.min(
      sumOf(counted, ({ share }) => share),
      1,
    );
  });
}
