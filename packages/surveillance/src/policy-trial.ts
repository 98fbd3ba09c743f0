import type { IsoDate } from '@notchwatch/events';
import { z } from 'zod';
import { reconcile, type LiveAlert } from './reconcile.ts';
import { reviewsDue, type DueReview, type ReviewContext } from './reviews.ts';
import { viewOf, type SubjectState } from './subject-view.ts';
import { conditionsOf } from './surveil.ts';

export const alertEffect = z.object({
  change: z.enum(['open', 'worsen', 'change', 'clear']).describe('one that worsens needs attention again'),
  alertId: z.string().optional(),
  kind: z.string(),
  severity: z.string(),
  summary: z.string(),
  before: z.object({ severity: z.string(), summary: z.string() }).optional(),
});
export type AlertEffect = z.infer<typeof alertEffect>;

export const reviewEffect = z.object({
  change: z.enum(['open', 'move', 'lapse']),
  reason: z.string(),
  summary: z.string(),
  dueBefore: z.string().optional(),
  dueAfter: z.string().optional(),
});
export type ReviewEffect = z.infer<typeof reviewEffect>;

interface Surveilled {
  readonly state: SubjectState;
  readonly alerts: readonly LiveAlert[];
  readonly reviews: ReviewContext['open'];
}

/** The alerts and reviews that the subject would be left with in this state. */
function settle({ alerts: stored, reviews }: Surveilled, state: SubjectState, today: IsoDate) {
  const view = viewOf(state, today);
  const conditions = conditionsOf(view);
  const worsened = reconcile(stored, conditions).flatMap((change) =>
    change.type === 'worsened' ? [change.alert] : [],
  );
  const alerts = conditions.map((condition): LiveAlert => {
    const alert = stored.find((candidate) => candidate.condition.key === condition.key);
    return alert && !worsened.includes(alert)
      ? { ...alert, condition }
      : { id: alert?.id ?? '', status: 'open', condition };
  });
  return { conditions, alerts, reviews: reviewsDue({ view, alerts, open: reviews }) };
}

const CHANGES = { opened: 'open', worsened: 'worsen', updated: 'change', cleared: 'clear' } as const;

/** A subject has one review for all its serious alerts, whichever of them it is named after. */
const isSame = (a: DueReview) => (b: DueReview) =>
  a.occasion === b.occasion || (a.reason === 'alert' && b.reason === 'alert');

/** What another policy would change. Both sides are worked out afresh, so work that is merely owed does not show. */
export function effectsOfPolicy(
  subject: Surveilled,
  candidate: Pick<SubjectState, 'policy' | 'stoppedFeeds'>,
  today: IsoDate,
): { alerts: AlertEffect[]; reviews: ReviewEffect[] } {
  const before = settle(subject, subject.state, today);
  const after = settle(subject, { ...subject.state, ...candidate }, today);

  const alerts = reconcile(before.alerts, after.conditions).flatMap((change): AlertEffect[] => {
    const was = change.type === 'opened' ? undefined : change.alert;
    // One that a person has resolved stays out of sight, unless it gets worse.
    if (was?.status === 'resolved' && change.type !== 'worsened') return [];
    const { kind, severity, summary } = change.type === 'cleared' ? change.alert.condition : change.condition;
    const earlier = was && { severity: was.condition.severity, summary: was.condition.summary };
    return [
      {
        change: CHANGES[change.type],
        alertId: was?.id || undefined,
        kind,
        severity,
        summary,
        before: change.type === 'cleared' ? undefined : earlier,
      },
    ];
  });

  const owed = after.reviews.flatMap((review): ReviewEffect[] => {
    const { reason, summary, dueDate: dueAfter } = review;
    const dueBefore = before.reviews.find(isSame(review))?.dueDate;
    if (dueBefore === dueAfter) return [];
    return [{ change: dueBefore ? 'move' : 'open', reason, summary, dueBefore, dueAfter }];
  });
  const lapsed = before.reviews
    .filter((review) => !after.reviews.some(isSame(review)))
    .map(
      ({ reason, summary, dueDate }) => ({ change: 'lapse', reason, summary, dueBefore: dueDate }) as const,
    );
  return { alerts, reviews: [...owed, ...lapsed] };
}
