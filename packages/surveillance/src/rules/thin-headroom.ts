import { formatCell } from '@notchwatch/methodologies';
import { inTermsOf } from '@notchwatch/ratings';
import type { Condition } from '../condition.ts';
import { driftOf } from '../drift.ts';
import { prefixOf, stepsDown, type SubjectView } from '../subject-view.ts';

/** A metric is close to a threshold past which the outcome falls below the rating. */
export function thinHeadroom(view: SubjectView): Condition[] {
  return (view.assessment?.headroom ?? []).flatMap((headroom): Condition[] => {
    const { metric, label, trancheId = '', unit, value, threshold, margin, outcomeIfCrossed } = headroom;
    if (margin === null || margin >= view.policy.thinMargin) return [];
    const item = view.items.find((candidate) => candidate.trancheId === trancheId);
    const falls = (from: string | null | undefined) => (stepsDown(view, from, outcomeIfCrossed) ?? 1) > 0;
    if (!item || outcomeIfCrossed === null || !falls(item.outcome) || !falls(item.rating)) return [];
    // Once the outcome has fallen, the drift alert says more.
    if (driftOf(view, item)?.direction === 'down') return [];
    return [
      {
        kind: 'thin-headroom',
        key: `headroom:${trancheId}:${metric}`,
        severity: 'warning',
        gravity: margin < view.policy.thinMargin / 2 ? 2 : 1,
        summary: `${prefixOf(trancheId)}${label} is ${formatCell(value, unit)}, close to the threshold of ${formatCell(threshold, unit)}. Past it the outcome would be ${inTermsOf(item.rating, outcomeIfCrossed)}.`,
        trancheId: trancheId || undefined,
        direction: 'down',
        details: { metric, value, threshold, margin, outcomeIfCrossed },
      },
    ];
  });
}
