import { addDays, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { findMethodology, groupBy } from '@notchwatch/methodologies';
import { isShortTerm, SHORT_TERM_SCALE } from '@notchwatch/ratings';
import { z } from 'zod';
import { decisionEventsOf, decisionsOn } from './assigned-ratings.ts';

const DEFAULT = 'D';
const [WITHDRAWN, OTHER_SCALE] = ['withdrawn', 'other-scale'];
const SHORT_TERM = 'short-term';

export const transitionSchema = z.object({
  trancheId: z.string().describe('empty for the subject itself'),
  scale: z.string().describe("a methodology's id, or short-term"),
  start: z.string(),
  end: z.string().describe('a rating, D, withdrawn or other-scale'),
  lastRating: z.string().describe('the last that it had in the period'),
});
export type Transition = z.infer<typeof transitionSchema>;

const symbolsOf = (scale: string): readonly string[] =>
  scale === SHORT_TERM ? SHORT_TERM_SCALE : (findMethodology(scale)?.scale ?? []);

/** The rating that each day of the period closed with, of the days on which one was given. */
function ratingsGiven(events: readonly RecordedEvent[], trancheId: string, from: IsoDate, to: IsoDate) {
  const byDay = new Map<IsoDate, string>();
  for (const { type, data, effectiveDate } of decisionEventsOf(events)) {
    if (effectiveDate < from || effectiveDate > to) continue;
    if (type === 'rating.assigned' && (data.trancheId ?? '') === trancheId)
      byDay.set(effectiveDate, data.rating);
    if (type === 'subject.registered' && !trancheId && data.assignedRating)
      byDay.set(effectiveDate, data.assignedRating);
  }
  return [...byDay.values()];
}

/**
 * The cohort method, for one subject: where each final rating in force as `from` began stood at the end of `to`.
 * A default is absorbing, so that neither a later rating nor a withdrawal hides it.
 */
export function transitionsOf(
  events: readonly RecordedEvent[],
  methodologyNow: string | null,
  { from, to }: { readonly from: IsoDate; readonly to: IsoDate },
): Transition[] {
  const registration = decisionEventsOf(events).findLast(
    ({ type, effectiveDate }) => type === 'subject.registered' && effectiveDate < from,
  );
  const methodology = registration?.type === 'subject.registered' ? registration.data.methodology : undefined;
  const after = decisionsOn(events, to).ratings;
  return decisionsOn(events, addDays(from, -1)).ratings.flatMap(({ trancheId, rating, preliminary }) => {
    if (!rating || rating === DEFAULT || preliminary) return [];
    const scale = isShortTerm(rating) ? SHORT_TERM : (methodology ?? methodologyNow ?? '');
    const given = ratingsGiven(events, trancheId, from, to);
    const last = after.find((item) => item.trancheId === trancheId)?.rating;
    const onScale = last && (last === rating || symbolsOf(scale).includes(last) ? last : OTHER_SCALE);
    const end = given.includes(DEFAULT) ? DEFAULT : (onScale ?? WITHDRAWN);
    return [{ trancheId, scale, start: rating, end, lastRating: given.at(-1) ?? rating }];
  });
}

export const transitionMatrixSchema = z.object({
  scale: transitionSchema.shape.scale,
  ends: z.array(z.string()).describe('the columns: ratings, best first, then D, withdrawn and other-scale'),
  rows: z.array(
    z.object({
      start: z.string(),
      ratings: z.number().describe('how many began the period there'),
      counts: z.array(z.number()).describe('one for each of the ends'),
    }),
  ),
});
export type TransitionMatrix = z.infer<typeof transitionMatrixSchema>;

/** One for each scale that has a cohort. Ratings that none began or ended with are left out. */
export function transitionMatrices(transitions: readonly Transition[]): TransitionMatrix[] {
  const byScale = groupBy(transitions, ({ scale }) => scale);
  return [...byScale.keys()].sort().map((scale) => {
    const cohort = byScale.get(scale) ?? [];
    const byStart = groupBy(cohort, ({ start }) => start);
    const reached = new Set(cohort.map(({ end }) => end));
    const symbols = [...new Set([...symbolsOf(scale), ...byStart.keys()])];
    const ends = [
      ...symbols.filter((symbol) => symbol !== DEFAULT && (byStart.has(symbol) || reached.has(symbol))),
      ...(symbols.includes(DEFAULT) || reached.has(DEFAULT) ? [DEFAULT] : []),
      WITHDRAWN,
      ...(reached.has(OTHER_SCALE) ? [OTHER_SCALE] : []),
    ];
    const rows = symbols.flatMap((start) => {
      const alike = byStart.get(start);
      if (!alike) return [];
      const counts = ends.map((column) => alike.filter(({ end }) => end === column).length);
      return [{ start, ratings: alike.length, counts }];
    });
    return { scale, ends, rows };
  });
}
