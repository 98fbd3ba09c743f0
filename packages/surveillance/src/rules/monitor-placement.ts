import { listOf, percent, type WatchScenario } from '@notchwatch/methodologies';
import { inTermsOf } from '@notchwatch/ratings';
import type { WatchDirection } from '@notchwatch/ratings';
import type { Condition } from '../condition.ts';
import { alertingDrifts } from '../drift.ts';
import { outcomeOf, prefixOf, stepsDown, warningsOf, type SubjectView } from '../subject-view.ts';
import { groupOf } from './scorecard-drift.ts';

const DIRECTIONS: Readonly<Record<WatchDirection, { word: string; gravity: number }>> = {
  positive: { word: 'Positive', gravity: 0 },
  developing: { word: 'Developing', gravity: 1 },
  negative: { word: 'Negative', gravity: 2 },
};

/** As JCR prints it: `#AA(fp)/Negative`. */
export const underMonitor = (rating: string, direction: WatchDirection): string =>
  `#${rating}/${DIRECTIONS[direction].word}`;

export function placedOnMonitor({ items }: SubjectView): Condition[] {
  return items.flatMap(({ trancheId, rating, monitor }): Condition[] => {
    if (!monitor) return [];
    const { direction, since } = monitor;
    const printed = rating ? underMonitor(rating, direction) : DIRECTIONS[direction].word;
    return [
      {
        kind: 'monitor-placement',
        key: `monitor:placed:${trancheId}`,
        severity: direction === 'positive' ? 'info' : 'warning',
        gravity: DIRECTIONS[direction].gravity,
        summary: `${prefixOf(trancheId)}Placed on Monitor on ${since}: ${printed}.`,
        trancheId: trancheId || undefined,
        direction,
        details: { trigger: 'placed', since, assignedRating: rating },
      },
    ];
  });
}

function watchCondition(
  view: SubjectView,
  { key, name, share, direction, outcomes }: WatchScenario,
): Condition[] {
  const changes = view.items.flatMap(({ trancheId, rating, outcome }) => {
    const after = inTermsOf(rating, outcomeOf(outcomes, trancheId));
    return after === null || after === outcome ? [] : [{ trancheId, from: outcome, to: after }];
  });
  // A servicer, sponsor or swap counterparty matters through its role, whatever its share.
  const role = view.assessment?.exposures.find(
    (exposure) => exposure.key === key && exposure.share === 0 && exposure.role !== 'issuer',
  )?.role;
  if (changes.length === 0 && share < view.policy.materialShare && !role) return [];

  const moves = changes.map(
    ({ trancheId, from, to }) =>
      `${trancheId ? `tranche ${trancheId}` : 'the outcome'} from ${from} to ${to}`,
  );
  const outcome = view.assessment?.outcome ?? null;
  const effect = moves.length > 0 ? `would move ${listOf(moves)}` : `would leave the outcome at ${outcome}`;
  // A methodology may leave cash out, so this can exceed the share in an alert on the party's fall.
  const stake = share > 0 ? `${percent(share)} of scored assets` : role;
  const worstStep = Math.max(0, ...changes.map(({ from, to }) => stepsDown(view, from, to) ?? 0));
  return [
    {
      kind: 'monitor-placement',
      key: `monitor:obligor:${key}`,
      severity: direction === 'positive' ? 'info' : 'warning',
      gravity: DIRECTIONS[direction].gravity + worstStep,
      summary: `${name} (${stake}) is on ${direction} watch. A one-notch ${direction === 'positive' ? 'upgrade' : 'downgrade'} ${effect}.`,
      direction,
      groupKey: `obligor:${key}`,
      details: {
        trigger: 'obligor',
        obligor: name,
        obligorKey: key,
        share,
        outcomeIfMoved: outcomeOf(outcomes, '') ?? changes[0]?.to ?? outcome,
        changes,
      },
    },
  ];
}

export const obligorOnWatch = (view: SubjectView): Condition[] =>
  view.assessment?.watchScenarios.flatMap((scenario) => watchCondition(view, scenario)) ?? [];

/** One recommendation for the subject, with all its grounds. A rating already on Monitor needs none. */
export function monitorRecommended(view: SubjectView): Condition[] {
  const unwatched = view.items.filter(({ rating, monitor }) => rating && !monitor);
  if (unwatched.length === 0 || view.items.some(({ trancheId, monitor }) => !trancheId && monitor)) return [];
  const falls = alertingDrifts(view).filter(
    ({ item, direction, steps }) =>
      unwatched.includes(item) && direction === 'down' && steps >= view.policy.monitorSteps,
  );
  const anyPlaced = view.items.some(({ monitor }) => monitor);
  const grounds = [
    ...falls.map(({ item, baseline, outcome }) => ({
      direction: 'negative' as const,
      message: `${prefixOf(item.trancheId)}${outcome} is indicated against the assigned ${baseline}.`,
    })),
    ...(anyPlaced ? [] : warningsOf(view)).flatMap(({ monitor, message }) =>
      monitor ? [{ direction: monitor, message }] : [],
    ),
  ];
  const [first] = grounds;
  if (!first) return [];
  const direction =
    (['negative', 'developing'] as const).find((worst) =>
      grounds.some((ground) => ground.direction === worst),
    ) ?? first.direction;
  const messages = grounds.map(({ message }) => message);
  return [
    {
      kind: 'monitor-placement',
      key: 'monitor:recommended',
      severity: direction === 'positive' ? 'info' : 'critical',
      gravity: grounds.length,
      summary: `Monitor ${DIRECTIONS[direction].word} is recommended. ${messages.join(' ')}`,
      direction,
      groupKey: falls[0] && groupOf(falls[0]),
      details: { trigger: 'recommended', grounds: messages, obligor: falls[0]?.obligors[0]?.name },
    },
  ];
}
