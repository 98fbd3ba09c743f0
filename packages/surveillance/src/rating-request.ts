import { field } from '@notchwatch/events';
import { z } from 'zod';

export const RATING_ACTIONS = [
  'assign',
  'affirm',
  'upgrade',
  'downgrade',
  'place-monitor',
  'remove-monitor',
  'withdraw',
] as const;
export type RatingAction = (typeof RATING_ACTIONS)[number];

const decision = {
  action: z.enum(RATING_ACTIONS),
  trancheId: field.identifier
    .optional()
    .describe('with none, an affirmation, Monitor or withdrawal reaches every tranche of a deal'),
  rating: field.text(40).optional().describe('to assign, upgrade or downgrade'),
  preliminary: z.boolean().optional().describe('to assign'),
  direction: field.watchDirection.optional().describe('to place on Monitor'),
  keepMonitor: z.boolean().optional().describe('a rating decision ends the Monitor unless this is set'),
  reason: field.note.optional().describe('needed unless the rating is the indicated outcome'),
};

export const ratingRequestSchema = z.strictObject({
  ...decision,
  reviewId: z
    .string()
    .regex(/^\d{1,18}$/, 'must be a number')
    .optional()
    .describe('the review that this concludes'),
  tranches: z
    .array(z.strictObject({ ...decision, trancheId: field.identifier }))
    .min(1)
    .max(200)
    .optional()
    .describe(
      'a decision on each rated tranche of a deal, all taken or none; the action may then be left out, and is the most serious of theirs',
    ),
});
export type RatingRequest = z.infer<typeof ratingRequestSchema>;
export type TrancheDecision = NonNullable<RatingRequest['tranches']>[number];

/** A request as it is sent. */
export const ratingInputSchema = ratingRequestSchema.partial({ action: true });
export type RatingInput = z.infer<typeof ratingInputSchema>;

const MOST_SERIOUS_FIRST: readonly RatingAction[] = [
  'downgrade',
  'withdraw',
  'place-monitor',
  'upgrade',
  'assign',
  'remove-monitor',
  'affirm',
];

/** What a decision on several tranches goes by, so that a program which reads only the action misses no downgrade. */
export const mostSerious = (tranches: readonly TrancheDecision[]): RatingAction | undefined =>
  MOST_SERIOUS_FIRST.find((action) => tranches.some((tranche) => tranche.action === action));

const DECIDING: readonly RatingAction[] = ['assign', 'affirm', 'upgrade', 'downgrade'];

/** Whether it settles the rating of all that it reaches, and so counts as a review. */
export const decidesRating = ({ action, tranches }: RatingRequest): boolean =>
  tranches
    ? tranches.every((tranche) => decidesRating(tranche) || tranche.action === 'withdraw')
    : DECIDING.includes(action);

/** The request for each tranche that it names, with what they share. Any other request is its own only part. */
export function partsOf(request: RatingRequest): RatingRequest[] {
  const { tranches, reason, reviewId, keepMonitor } = request;
  return (
    tranches?.map((tranche) => ({
      ...tranche,
      reviewId,
      reason: tranche.reason ?? reason,
      keepMonitor: tranche.keepMonitor ?? (decidesRating(tranche) ? keepMonitor : undefined),
    })) ?? [request]
  );
}
