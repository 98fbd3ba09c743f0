import { field } from '@notchwatch/events';
import { ACTION_EVENTS } from '@notchwatch/surveillance';
import { z } from 'zod';
import { auditEntries, type AuditEntryJson } from '../audit/read-trail.ts';
import type { Context } from '../context.ts';
import { mapPage, paging } from '../fields.ts';

const optionalText = z.string().optional();
export const actionSchema = z.object({
  position: z.number().describe('on the audit trail'),
  subjectId: z.string(),
  trancheId: optionalText,
  effectiveDate: z.string(),
  type: z.string(),
  action: optionalText.describe('absent for an action that came in a file'),
  summary: z.string(),
  previousRating: optionalText,
  rating: optionalText,
  preliminary: z.boolean().optional(),
  direction: optionalText,
  indicatedOutcome: optionalText,
  reason: optionalText,
  by: z.string(),
  approvedBy: optionalText,
  at: z.string(),
  assessmentId: optionalText,
  reviewId: optionalText,
});
export type RatingActionJson = z.infer<typeof actionSchema>;

export const ratingActionJson = ({ data, actor, ...entry }: AuditEntryJson): RatingActionJson =>
  actionSchema.parse({ ...data, ...entry, by: actor });

export const actionsQuery = z.object({
  subjectId: field.identifier.optional(),
  by: field.name.optional(),
  ...paging,
});

/** Latest recorded first. */
export const listRatingActions = async (context: Context, { by, ...filter }: z.infer<typeof actionsQuery>) =>
  mapPage(await auditEntries(context, { ...filter, actor: by, types: ACTION_EVENTS }), ratingActionJson);
