import { z } from 'zod';
import { defineEvent } from './define-event.ts';
import * as field from './fields.ts';

const symbol = field.text(40);

/** Puts a subject under surveillance. Each field stands until a later registration restates it. */
export const subjectRegistered = defineEvent(
  'subject.registered',
  z.strictObject({
    subjectId: field.identifier,
    name: field.name.optional(),
    methodology: field.identifier,
    assignedRating: symbol.optional(),
    /** The outcome that was indicated when the rating was assigned, if the two differed. */
    indicatedOutcome: symbol.optional(),
    preliminary: z.boolean().optional(),
    lastReviewDate: field.isoDate.optional(),
    owner: field.name.optional(),
    /** How often reports are due, in months; 0 for never. The methodology has a default. */
    reportEveryMonths: z.int().min(0).max(24).optional(),
  }),
  { founding: true },
);

const ratingAction = {
  subjectId: field.identifier,
  trancheId: field.identifier.optional(),
  by: field.name.optional(),
  reason: field.note.optional(),
  /** The step as an analyst would name it, such as "affirm", and the rating before it. */
  action: symbol.optional(),
  previousRating: symbol.optional(),
  assessmentId: field.identifier.optional(),
  approvedBy: field.name.optional(),
  /** The review that it concludes. A Monitor decision that names one restarts the review clock. */
  reviewId: field.identifier.optional(),
};

const ACTION = { action: true, urgent: true } as const;

/** Assigns, affirms, upgrades or downgrades. It counts as a review, and ends any Monitor unless it keeps it. */
export const ratingAssigned = defineEvent(
  'rating.assigned',
  z.strictObject({
    ...ratingAction,
    rating: symbol,
    /** The outcome indicated at the time. The gap between it and the rating is accepted, and is not drift. */
    indicatedOutcome: symbol.optional(),
    preliminary: z.boolean().optional(),
    keepMonitor: z.boolean().optional(),
  }),
  ACTION,
);

export const ratingWithdrawn = defineEvent('rating.withdrawn', z.strictObject(ratingAction), ACTION);

export const monitorPlaced = defineEvent(
  'monitor.placed',
  z.strictObject({ ...ratingAction, direction: field.watchDirection }),
  ACTION,
);

export const monitorRemoved = defineEvent('monitor.removed', z.strictObject(ratingAction), ACTION);
