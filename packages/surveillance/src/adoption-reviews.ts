import { addMonths, type IsoDate } from '@notchwatch/events';
import type { RatedItem, SubjectView } from './subject-view.ts';

const OCCASION = /^new-parameters:(\d{4}-\d\d-\d\d):(.+)$/s;

/** A decision on the day of the adoption counts only if it was taken on the new outcome. */
function reviewedSince(
  date: IsoDate,
  { reviewedOn = '', indicatedOutcome, rating, outcome }: RatedItem,
): boolean {
  return reviewedOn > date || (reviewedOn === date && (indicatedOutcome ?? rating) === outcome);
}

/** A review for each adoption that changed the outcome behind an assigned rating, until that rating has been reviewed. */
export function newParameters({
  view,
  open,
}: {
  readonly view: SubjectView;
  readonly open: readonly { readonly occasion: string }[];
}) {
  const rated = view.ended ? [] : view.items.filter(({ rating }) => rating);
  const adoptions = view.history.flatMap(({ adoption }) => adoption ?? []);
  // Later facts may hide the difference that the parameters made. A review that has opened is still owed.
  for (const { occasion } of open) {
    const [, date, version] = OCCASION.exec(occasion) ?? [];
    if (
      date &&
      version &&
      !adoptions.some((adoption) => adoption.date === date && adoption.version === version)
    )
      adoptions.push({ date, version, affected: rated.map(({ trancheId }) => trancheId) });
  }
  return adoptions
    .filter(({ date, affected }) =>
      rated.some(
        (item) => (!item.trancheId || affected.includes(item.trancheId)) && !reviewedSince(date, item),
      ),
    )
    .map(({ date, version }) => ({
      occasion: `new-parameters:${date}:${version}`,
      reason: 'new-parameters' as const,
      summary: `The parameters "${version}", adopted on ${date}, changed the indicated outcome.`,
      priority: 'normal' as const,
      dueDate: addMonths(date, view.policy.newParametersReviewMonths),
    }));
}
