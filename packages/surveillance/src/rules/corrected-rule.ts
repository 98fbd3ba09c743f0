import { movedBetween, type Correction } from '@notchwatch/analysis';
import { inTermsOf } from '@notchwatch/ratings';
import type { Condition } from '../condition.ts';
import { alertingDrifts } from '../drift.ts';
import { outcomeOf, prefixOf, type SubjectView } from '../subject-view.ts';

export function correctionWords(
  { fromVersion, toVersion, before, after }: Correction,
  trancheId: string,
): string {
  const [was, is] = [before, after].map((outcomes) => outcomeOf(outcomes, trancheId) ?? 'no outcome');
  return `A corrected rule moved the outcome from ${was} to ${is}, on the same facts (methodology version ${fromVersion} to ${toVersion}).`;
}

/** A new version of the methodology has moved an outcome, and no drift alert says so. */
export function correctedRule(view: SubjectView): Condition[] {
  const correction = view.history.findLast(({ status }) => status !== 'refused')?.correction;
  if (!correction) return [];
  const told = alertingDrifts(view).flatMap(({ corrected, item }) => (corrected ? [item.trancheId] : []));
  const moved = movedBetween(correction.before, correction.after).filter((trancheId) => {
    const item = view.items.find((candidate) => candidate.trancheId === trancheId);
    // A rating that was decided on the new outcome has taken it in.
    const isTakenIn =
      item?.indicatedOutcome === inTermsOf(item?.rating, outcomeOf(correction.after, trancheId));
    return item && !isTakenIn && !told.includes(trancheId);
  });
  if (moved.length === 0) return [];
  const { fromVersion, toVersion, assessmentId } = correction;
  return [
    {
      kind: 'significant-change',
      key: `corrected-rule:${toVersion}`,
      severity: 'warning',
      gravity: 1,
      summary: moved
        .map((trancheId) => prefixOf(trancheId) + correctionWords(correction, trancheId))
        .join(' '),
      details: { trigger: 'corrected-rule', fromVersion, toVersion, earlierAssessmentId: assessmentId },
    },
  ];
}
