import { MOODYS_SYMBOLS } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import { totalsBy } from '../funds/claims.ts';
import { YEAR_DAYS } from './credit-matrix.ts';
import type { Parameters } from './parameters.ts';
import type { Position } from './positions.ts';
import { AA2 } from './reference-points.ts';

export interface NavStress {
  readonly startingNav: number;
  /** The share of the portfolio that meets redemptions at par. */
  readonly atPar: number;
  /** The losses on the rest, as fractions of it. */
  readonly curveLoss: number;
  readonly spreadLoss: number;
  /** The share of the rest that is sold at the stressed NAV. */
  readonly sold: number;
  readonly adjustedNav: number;
  /** What each position loses, in money. */
  readonly lossOn: (position: Position) => number;
}

/** Step 2: the part of each life's positions that is stressed once the shortest have gone at par, pro rata on a tie. */
function stressedPart(positions: readonly Position[], atPar: number): (position: Position) => number {
  if (atPar === 0) return () => 1;
  const byLife = totalsBy(
    positions,
    ({ lifeDays }) => lifeDays,
    ({ value }) => value,
  );
  let left = atPar;
  for (const lastDay of Float64Array.from(byLife.keys()).sort()) {
    const value = byLife.get(lastDay)?.value ?? 0;
    if (value >= left) {
      const kept = 1 - left / value;
      // A notional amount cannot be sold to meet redemptions.
      return (position) =>
        position.lifeDays > lastDay || position.value === 0 ? 1 : position.lifeDays < lastDay ? 0 : kept;
    }
    left -= value;
  }
  return () => 0;
}

/** Appendix B. With w at par, a loss L on the rest, and r of the rest redeemed: NAV = 1 − (1 − w) × L ÷ (1 − r). */
export function navStress(
  positions: readonly Position[],
  atPar: number,
  startingNav: number,
  parameters: Parameters,
): NavStress {
  const { curveShift, spreadShift, ratingFactors, outflow } = parameters;
  const spreads = MOODYS_SYMBOLS.map((symbol, index) =>
    index + 1 < AA2 ? 0 : (spreadShift * ratingFactors[symbol === 'D' ? 'C' : symbol]) / ratingFactors.Aa2,
  );
  const whole = sumOf(positions, ({ value }) => value);
  const stressed = stressedPart(positions, atPar * whole);
  const curveRate = ({ resetDays }: Position) => Math.min((curveShift * resetDays) / YEAR_DAYS, 1);
  // No position can lose more than it is worth.
  const lossOn = (position: Position) =>
    position.amount *
    stressed(position) *
    Math.min(
      curveRate(position) + ((spreads[position.grading.notch - 1] ?? 0) * position.lifeDays) / YEAR_DAYS,
      1,
    );

  const rest = 1 - atPar;
  const ofRest = (loss: number) => (rest > 0 ? loss / whole / rest : 0);
  const loss = ofRest(sumOf(positions, lossOn));
  const curveLoss = ofRest(
    sumOf(positions, (position) => position.amount * stressed(position) * curveRate(position)),
  );
  const sold = rest > 0 ? Math.max(outflow - atPar, 0) / rest : 0;
  return {
    startingNav,
    atPar,
    curveLoss: settle(curveLoss),
    spreadLoss: settle(loss - curveLoss),
    sold: settle(sold),
    adjustedNav: settle(Math.max(startingNav - (rest * loss) / (1 - sold), 0)),
    lossOn,
  };
}
