import { z } from 'zod';
import { SEVERITIES, type Condition } from './condition.ts';
import { stepsDown, type RatedItem, type SubjectView } from './subject-view.ts';

export const ATTENTION_REASONS = ['gated', 'in-default', 'breach', 'party-in-default', 'unscored'] as const;
export type AttentionReason = (typeof ATTENTION_REASONS)[number];

/** What a list must say of a subject so that no single outcome makes it look better than it is. */
export const attentionSchema = z.object({
  reasons: z.array(z.enum(ATTENTION_REASONS)).describe('most serious first'),
  stepsBelow: z
    .number()
    .describe('the most steps of its scale by which an outcome, or the recommendation, is below its rating'),
  recommendedRating: z.string().optional().describe('what the methodology calls for outside its scorecard'),
  worstTranche: z
    .object({ trancheId: z.string(), assignedRating: z.string().nullable(), outcome: z.string().nullable() })
    .optional()
    .describe(
      'of a deal: one in default, else the furthest below its rating, else the lowest, else the most junior',
    ),
});
export type Attention = z.infer<typeof attentionSchema>;

const isInDefault = ({ rating, outcome }: RatedItem): boolean => rating === 'D' || outcome === 'D';

const stepsBelow = (view: SubjectView, rating?: string, outcome?: string | null): number =>
  Math.max(stepsDown(view, rating, outcome) ?? 0, 0);

function worstItem(view: SubjectView): RatedItem | undefined {
  const placeOf = ({ outcome, rating }: RatedItem) =>
    view.methodology?.scale.indexOf(outcome ?? rating ?? '') ?? -1;
  const rankOf = ({ trancheId }: RatedItem) =>
    view.assessment?.tranches?.findIndex((tranche) => tranche.trancheId === trancheId) ?? -1;
  return view.items
    .toReversed()
    .sort(
      (a, b) =>
        Number(isInDefault(b)) - Number(isInDefault(a)) ||
        stepsBelow(view, b.rating, b.outcome) - stepsBelow(view, a.rating, a.outcome) ||
        placeOf(b) - placeOf(a) ||
        rankOf(b) - rankOf(a),
    )[0];
}

/** It follows the conditions, not the alerts: resolving an alert by hand makes no subject look better. */
export function attentionOf(view: SubjectView, conditions: readonly Condition[]): Attention {
  if (view.ended) return { reasons: [], stepsBelow: 0 };
  const { restriction, items, assessment, failure } = view;
  const applies: Record<AttentionReason, boolean> = {
    gated: restriction !== undefined && !restriction.liftedOn,
    'in-default': items.some(isInDefault),
    breach: conditions.some(({ kind }) => kind === 'covenant-breach'),
    'party-in-default': conditions.some(
      ({ kind, severity }) => kind === 'party-deterioration' && severity === 'critical',
    ),
    unscored:
      failure !== undefined ||
      conditions.some(
        ({ severity, details: { trigger } }) =>
          severity !== 'info' && (trigger === 'insufficient-data' || trigger === 'refused'),
      ),
  };
  const recommendedRating = assessment?.recommendation?.rating;
  // A fall whose alert outlasts a doubted report keeps the subject's place in the book.
  const fallenTo = (trancheId: string) =>
    conditions.find(({ key }) => key === `drift:down:${trancheId}`)?.recommendedRating;
  const gaps = items.flatMap(({ trancheId, rating, outcome }) =>
    [outcome, recommendedRating, fallenTo(trancheId)].map((symbol) => stepsBelow(view, rating, symbol)),
  );
  const worst = worstItem(view);
  return {
    reasons: ATTENTION_REASONS.filter((reason) => applies[reason]),
    stepsBelow: Math.max(0, ...gaps),
    recommendedRating,
    worstTranche: worst?.trancheId
      ? { trancheId: worst.trancheId, assignedRating: worst.rating ?? null, outcome: worst.outcome }
      : undefined,
  };
}

/** Higher needs a look sooner. Each term counts only where all those before it are equal. */
export function attentionRank(
  { reasons, stepsBelow: steps }: Attention,
  conditions: readonly Condition[],
): number {
  const has = (reason: AttentionReason) => [Number(reasons.includes(reason)), 2] as const;
  const severity = Math.max(0, ...conditions.map((condition) => SEVERITIES.indexOf(condition.severity)));
  const terms: (readonly [value: number, values: number])[] = [
    has('gated'),
    has('in-default'),
    [Math.min(steps, 99), 100],
    has('breach'),
    has('party-in-default'),
    has('unscored'),
    [severity, SEVERITIES.length],
  ];
  return terms.reduce((rank, [value, values]) => rank * values + value, 0);
}
