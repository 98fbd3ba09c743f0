import { settle } from '../core/arithmetic.ts';
import type { Headroom } from '../core/assessment.ts';
import type { Fund } from '../funds/fund.ts';
import { upperBound } from './credit-matrix.ts';
import type { Measures } from './measures.ts';
import { SUB_FACTORS, type Parameters } from './parameters.ts';
import {
  CREDIT_EDGES,
  creditColumn,
  indicatedOutcome,
  scorecardOf,
  STABILITY_EDGES,
  stabilityRow,
  subFactorScore,
  TRAITS,
} from './scorecard.ts';

type Metric = Pick<Headroom, 'metric' | 'label' | 'unit' | 'value'>;

/** The margin is the distance as a part of the threshold's own distance from `origin`, where the metric starts. */
function toward(
  metric: Metric,
  threshold: number | undefined,
  origin: number,
  outcomeAt: (threshold: number) => string,
): Headroom {
  if (threshold === undefined)
    return { ...metric, threshold: null, distance: null, margin: null, outcomeIfCrossed: null };
  const distance = settle(Math.abs(threshold - metric.value));
  const margin = settle(Math.min(distance / Math.abs(threshold - origin), 1));
  return { ...metric, threshold, distance, margin, outcomeIfCrossed: outcomeAt(threshold) };
}

export function headroomOf(
  fund: Fund,
  { scorecard, credit, curves }: Measures,
  parameters: Parameters,
): Headroom[] {
  const { profile, values, stability } = scorecard;
  const lastOfCategory = CREDIT_EDGES[creditColumn(profile)];
  return [
    toward(
      {
        metric: 'expectedLoss',
        label: 'Expected loss in the credit matrix',
        unit: 'share',
        value: credit.loss,
      },
      lastOfCategory && upperBound(curves, lastOfCategory),
      0,
      () => indicatedOutcome((lastOfCategory ?? profile) + 1, stability),
    ),
    ...SUB_FACTORS.flatMap((subFactor) => {
      const value = values[subFactor];
      if (value === null) return [];
      const { metric, label, unit } = TRAITS[subFactor];
      return toward(
        { metric, label, unit, value },
        parameters.edges[subFactor][subFactorScore(subFactor, value, parameters) - 1],
        subFactor === 'adjustedNav' ? 1 : 0,
        (edge) =>
          scorecardOf(profile, { ...values, [subFactor]: edge }, fund.profile.scoreAdjustments, parameters)
            .outcome,
      );
    }),
    toward(
      { metric: 'stabilityScore', label: 'Portfolio stability score', unit: 'number', value: stability },
      STABILITY_EDGES[stabilityRow(stability)],
      1,
      (edge) => indicatedOutcome(profile, edge),
    ),
  ];
}
