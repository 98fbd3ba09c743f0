import type { Condition } from './condition.ts';
import { reconcile, type LiveAlert } from './reconcile.ts';
import { reviewsDue, type DueReview } from './reviews.ts';
import type { SubjectView } from './subject-view.ts';
import { conditionsOf } from './surveil.ts';

/** A way in which a subject's stored alerts or reviews differ from those that its state calls for. */
export interface Discrepancy {
  readonly record: string;
  readonly problem: string;
}

interface StoredReview extends Pick<
  DueReview,
  'occasion' | 'summary' | 'keptSince' | 'calledOn' | 'dueDate'
> {
  readonly id: string;
}

/** What a person acts on. An alert's details are left out, since some of them follow the day on which it was last worked out. */
const COMPARED = [
  'kind',
  'severity',
  'gravity',
  'recommendedRating',
  'mutedBy',
  'trancheId',
  'direction',
  'summary',
] as const satisfies readonly (keyof Condition)[];

const shown = (value: string | number | undefined): string => JSON.stringify(value ?? null);

function alertDiscrepancies(view: SubjectView, alerts: readonly LiveAlert[]): Discrepancy[] {
  return reconcile(alerts, conditionsOf(view)).flatMap((change) => {
    if (change.type === 'opened') {
      const { severity, kind, summary } = change.condition;
      const problem = `has no alert for a ${severity} ${kind} that its facts call for: ${shown(summary)}`;
      return [{ record: `subject ${view.subjectId}`, problem }];
    }
    const { id, condition: stored } = change.alert;
    const record = `alert ${id} (${stored.kind})`;
    if (change.type === 'cleared') return [{ record, problem: 'has not cleared, though its cause is gone' }];
    const field = COMPARED.find((name) => stored[name] !== change.condition[name]);
    if (!field) return [];
    const problem = `has the ${field} ${shown(stored[field])}, where the facts give ${shown(change.condition[field])}`;
    return [{ record, problem }];
  });
}

function reviewDiscrepancies(
  view: SubjectView,
  alerts: readonly LiveAlert[],
  open: readonly StoredReview[],
): Discrepancy[] {
  const due = reviewsDue({ view, alerts, open });
  const missing = due
    .filter(({ occasion }) => !open.some((review) => review.occasion === occasion))
    .map(({ reason, summary }) => ({
      record: `subject ${view.subjectId}`,
      problem: `has no review (${reason}) where its facts call for one: ${shown(summary)}`,
    }));
  const wrong = open.flatMap(({ id, occasion, dueDate }) => {
    const owed = due.find((review) => review.occasion === occasion);
    if (owed?.dueDate === dueDate) return [];
    const problem = owed
      ? `is due on ${dueDate}, where the policy gives ${owed.dueDate}`
      : 'is open, though nothing calls for it';
    return [{ record: `review ${id}`, problem }];
  });
  return [...missing, ...wrong];
}

/** Runs the alert service's own rules, and says what it would have to change. For a subject that is up to date, nothing. */
export const discrepanciesOf = (
  view: SubjectView,
  alerts: readonly LiveAlert[],
  reviews: readonly StoredReview[],
): Discrepancy[] => [...alertDiscrepancies(view, alerts), ...reviewDiscrepancies(view, alerts, reviews)];
