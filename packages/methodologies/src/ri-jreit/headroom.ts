import { settle } from '../core/arithmetic.ts';
import type { Headroom } from '../core/assessment.ts';
import { evaluate, type Evaluation, type Reit } from './evaluation.ts';
import type { Parameters } from './parameters.ts';
import { withShock } from './projection.ts';
import { conclude, edgesPassed, rescored, WORST_SCORE, worseWay, type Scorecard } from './scorecard.ts';

/** For each factor that its measure decides: the next edge, and the rating past it. */
export function factorHeadroom(card: Scorecard, parameters: Parameters): Headroom[] {
  return [...card.financial, ...card.operating].flatMap((line): Headroom[] => {
    const { measure, label, basis, factor } = line;
    if (basis !== 'measured' || !measure || measure.value === null || !Number.isFinite(measure.value))
      return [];
    const { metric, unit, value, bands } = measure;
    const band = edgesPassed(measure, value);
    const threshold = bands[band];
    if (threshold === undefined || line.score === WORST_SCORE)
      return [
        { metric, label, unit, value, threshold: null, distance: null, margin: null, outcomeIfCrossed: null },
      ];

    const distance = Math.abs(worseWay(measure) * (threshold - settle(value)));
    // The best band has no far edge, so it borrows the width of the next.
    const width = Math.abs(threshold - (bands[band === 0 ? 1 : band - 1] ?? threshold));
    const margin = width > 0 ? Math.min(1, distance / width) : 1;
    const crossed = rescored(card, (other) => other.score + (other.factor === factor ? 1 : 0));
    const outcomeIfCrossed = conclude(crossed, parameters).outcome;
    return [{ metric, label, unit, value, threshold, distance, margin, outcomeIfCrossed }];
  });
}

const DEEPEST_FALL = 0.99;
const FALL_PRECISION = 1e-6;

/** The falls in rents and in values, beyond the outlook, at which the rating first drops. */
export function breakEvenHeadroom(reit: Reit, base: Evaluation, parameters: Parameters): Headroom[] {
  const falls = [
    ['rentFall', 'Fall in rents', 'rentChange', parameters.rentStress],
    ['valueFall', 'Fall in property values', 'valueChange', parameters.valueStress],
  ] as const;
  return falls.flatMap(([metric, label, change, stress]): Headroom[] => {
    const after = (fall: number) => evaluate(reit, withShock(base.scenario, { [change]: -fall }), parameters);
    let [holds, drops] = [0, DEEPEST_FALL];
    if (after(drops).notch <= base.notch) return [];
    while (drops - holds > FALL_PRECISION) {
      const middle = (holds + drops) / 2;
      if (after(middle).notch > base.notch) drops = middle;
      else holds = middle;
    }
    const room = { threshold: holds, distance: holds, margin: Math.min(1, holds / stress) };
    return [{ metric, label, unit: 'share', value: 0, ...room, outcomeIfCrossed: after(drops).outcome }];
  });
}
