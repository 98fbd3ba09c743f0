import { notchDown, type Notch } from '@notchwatch/ratings';
import type { Headroom } from '../core/assessment.ts';
import { BELOW_TARGETS, symbolOf, TARGETS, TOLERANCE } from './grades.ts';
import type { TrancheRating } from './tranche-ratings.ts';

export interface Measure extends Pick<Headroom, 'metric' | 'label' | 'unit' | 'value'> {
  /** What the measure must reach for a target, or stay within if lower is better. */
  thresholdAt(target: Notch): number;
  readonly lowerIsBetter?: true;
}

/** The target that the figures must meet for the tranche to keep its outcome. */
export function targetHeld(
  { notch, quantitative, guaranteed }: TrancheRating,
  notchesDown = 0,
): Notch | undefined {
  if (guaranteed) return undefined;
  return TARGETS.findLast(
    (target) => target <= Math.max(notch - notchesDown, quantitative) && notch < BELOW_TARGETS,
  );
}

/** How far a measure is from costing the tranche its outcome. The margin is in widths of that rating's band. */
export function headroomOf(rating: TrancheRating, measure: Measure, notchesDown = 0): Headroom {
  const { metric, label, unit, value } = measure;
  const { trancheId } = rating.note;
  const heading = { metric, label, trancheId, unit, value };
  const target = targetHeld(rating, notchesDown);
  if (!target) return { ...heading, threshold: null, distance: null, margin: null, outcomeIfCrossed: null };

  const threshold = measure.thresholdAt(target);
  const distance = Math.max(measure.lowerIsBetter ? threshold - value : value - threshold, 0);
  const differs = (other: Notch) => Math.abs(measure.thresholdAt(other) - threshold) > TOLERANCE;
  const below = TARGETS.find((other) => other > target && differs(other));
  const neighbour = TARGETS.findLast((other) => other < target && differs(other)) ?? below;
  const width = neighbour ? Math.abs(measure.thresholdAt(neighbour) - threshold) : 0;
  return {
    ...heading,
    threshold,
    distance,
    margin: width > 0 ? Math.min(distance / width, 1) : 1,
    outcomeIfCrossed: symbolOf(notchDown(below ?? BELOW_TARGETS, notchesDown)),
  };
}
