import { z } from 'zod';
import type { ActionEvent } from './rating-actions.ts';
import { recommendationsFor, type Recommendation } from './recommendation.ts';
import { prefixOf, stepsDown, type SubjectView } from './subject-view.ts';

export const comparisonSchema = z.object({
  trancheId: z.string().describe('empty for the subject itself'),
  indicated: z.string().nullable(),
  recommended: z.string().nullable().describe('as the review pack words it'),
  departs: z.boolean().describe('from the recommendation'),
  stepsAbove: z
    .number()
    .describe(
      'the gap that it accepts: from the indicated outcome up to the rating, negative if that is lower',
    ),
  summary: z.string(),
});
export type Comparison = z.infer<typeof comparisonSchema>;

function departsFrom({ decision }: Recommendation, event: ActionEvent): boolean {
  // Advice that is no action, such as to get a late report, is a doubt. Only a cautious action heeds it.
  if (!decision) return !['downgrade', 'place-monitor', 'withdraw'].includes(event.data.action ?? '');
  if (event.type === 'rating.assigned')
    return event.data.rating !== decision.rating || Boolean(decision.keepMonitor && !event.data.keepMonitor);
  if (event.type === 'monitor.placed') return event.data.direction !== decision.direction;
  return event.data.action !== decision.action;
}

function compare(view: SubjectView, event: ActionEvent, advice?: Recommendation): Comparison {
  const trancheId = advice?.item.trancheId ?? event.data.trancheId ?? '';
  const decided = event.type === 'rating.assigned' ? event.data : undefined;
  const indicated = (decided ? decided.indicatedOutcome : advice?.item.outcome) ?? null;
  const stepsAbove = stepsDown(view, decided?.rating, indicated) ?? 0;
  const departs = advice !== undefined && departsFrom(advice, event);
  const steps = Math.abs(stepsAbove);
  const sentences = [
    indicated ? `Indicated ${indicated}.` : 'No outcome is indicated.',
    advice && `Recommended: ${advice.action}.`,
    departs && 'This departs from the recommendation.',
    steps > 0 &&
      `It accepts a gap: ${decided?.rating} is ${steps} ${steps === 1 ? 'step' : 'steps'} ${stepsAbove > 0 ? 'above' : 'below'} ${indicated}.`,
  ];
  const summary = prefixOf(trancheId) + sentences.filter(Boolean).join(' ');
  return { trancheId, indicated, recommended: advice?.action ?? null, departs, stepsAbove, summary };
}

/** Sets an action beside the outcome and the recommendation, for each rating that it reaches. */
export function againstModel(view: SubjectView, events: readonly ActionEvent[]): Comparison[] {
  const { recommendations } = recommendationsFor(view);
  return events.flatMap((event) => {
    const { trancheId = '' } = event.data;
    const reachesAll = !trancheId && event.type !== 'rating.assigned';
    const reached = recommendations.filter(({ item }) =>
      reachesAll ? item.rating : item.trancheId === trancheId,
    );
    return reached.length > 0
      ? reached.map((advice) => compare(view, event, advice))
      : [compare(view, event)];
  });
}
