import { moodysSymbol } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import type { Breakdown } from '../core/breakdown.ts';
import { ratedPart } from '../funds/rated-part.ts';
import { lossOf } from './credit-matrix.ts';
import type { Measures } from './measures.ts';

/** Each position's term in the credit matrix and in the WAM, and its share of the loss in the NAV stress. */
export function breakdownOf({ positions, value, curves, credit, wamDays, stress }: Measures): Breakdown {
  const navLoss = settle(stress.startingNav - stress.adjustedNav);
  const stressed = sumOf(positions, stress.lossOn);
  return {
    figures: [
      { key: 'expectedLoss', label: 'Expected loss', unit: 'share', total: credit.loss },
      { key: 'wamDays', label: 'WAM', unit: 'days', total: wamDays },
      { key: 'navLoss', label: 'NAV stress', unit: 'share', total: navLoss },
    ],
    parts: positions.map((position) =>
      ratedPart(position, moodysSymbol, {
        expectedLoss: (position.par * lossOf(curves, position)) / credit.par,
        wamDays: (position.value * position.resetDays) / value,
        navLoss: stressed > 0 ? (navLoss * stress.lossOn(position)) / stressed : 0,
      }),
    ),
  };
}
