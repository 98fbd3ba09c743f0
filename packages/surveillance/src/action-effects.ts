import { recordInMemory } from '@notchwatch/events';
import { decisionEventsOf } from './assigned-ratings.ts';
import type { Condition } from './condition.ts';
import { answers, type ActionEvent } from './rating-actions.ts';
import type { RatingRequest } from './rating-request.ts';
import { reconcile, type LiveAlert } from './reconcile.ts';
import { callsForReview } from './reviews.ts';
import { viewOf, type SubjectState } from './subject-view.ts';
import { conditionsOf } from './surveil.ts';

/**
 * An action's events, with revisions above every other decision of the day, so that it applies last. Its withdrawals go
 * first, or a Monitor on the whole deal would wait for a decision on a tranche that is gone.
 */
export function revised(state: SubjectState, events: readonly ActionEvent[], today: string): ActionEvent[] {
  const sameDay = decisionEventsOf(state.events).filter(({ effectiveDate }) => effectiveDate === today);
  const next = Math.max(0, ...sameDay.map((event) => event.revision ?? 0)) + 1;
  const withdraws = ({ type }: ActionEvent) => type === 'rating.withdrawn';
  return events.map((event) => ({
    ...event,
    revision: next + Number(!withdraws(event) && events.some(withdraws)),
  }));
}

/** A serious alert that the decision itself brings about rests on what was just reviewed, and calls for no new review. */
export const settles = (request: RatingRequest, condition: Condition, wasThere: boolean): boolean =>
  answers(request, condition) && (wasThere || callsForReview(condition));

export interface AlertEffects {
  readonly resolves: LiveAlert[];
  /** Each as it would then read. */
  readonly leaves: LiveAlert[];
  readonly raises: Condition[];
}

/** What recording these events would do to the subject's unresolved alerts. */
export function effectsOnAlerts(
  state: SubjectState,
  alerts: readonly LiveAlert[],
  { request, events }: { readonly request: RatingRequest; readonly events: readonly ActionEvent[] },
  today: string,
): AlertEffects {
  const recorded = recordInMemory(
    revised(state, events, today),
    Math.max(0, ...state.events.map(({ sequence }) => sequence)) + 1,
  );
  const after = conditionsOf(viewOf({ ...state, events: [...state.events, ...recorded] }, today));
  const unresolved = alerts.filter(({ status }) => status !== 'resolved');
  const leaves = unresolved.flatMap((alert) => {
    const condition = after.find(({ key }) => key === alert.condition.key);
    return condition && !settles(request, condition, true) ? [{ ...alert, condition }] : [];
  });
  return {
    resolves: unresolved.filter((alert) => !leaves.some(({ id }) => id === alert.id)),
    leaves,
    raises: reconcile(alerts, after).flatMap((change) => {
      const returns = change.type === 'worsened' && change.alert.status === 'resolved';
      if (change.type === 'cleared' || (change.type !== 'opened' && !returns)) return [];
      return settles(request, change.condition, returns) ? [] : [change.condition];
    }),
  };
}
