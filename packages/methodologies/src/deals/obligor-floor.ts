import type { Notch } from '@notchwatch/ratings';
import { groupBy, sumOf } from '../core/arithmetic.ts';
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
  const families = [...groupBy(lines, ({ family }) => family).values()]
    .map((own) => ({
      share: amountOf(own) / total,
      notch: own.reduce(
        (worst, { opinion }) => Math.max(worst, opinion && !opinion.withdrawnOn ? opinion.notch : Infinity),
        1,
      ),
    }))
    .sort((a, b) => b.share - a.share);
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
