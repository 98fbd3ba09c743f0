import { found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import {
  againstModel,
  comparisonSchema,
  effectsOnAlerts,
  viewOf,
  type Condition,
  type RatingInput,
} from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { requireInBook } from '../mending/in-book.ts';
import { checkAction, requestOf, type CheckedAction } from './record-action.ts';

const condition = z.object({ kind: z.string(), severity: z.string(), summary: z.string() });
const alerts = z.array(condition.extend({ id: z.string() }));

export const actionPreview = z.object({
  summary: z.string(),
  resolves: alerts,
  leaves: alerts.describe('the unresolved alerts that would stay so'),
  raises: z.array(condition),
  againstModel: z.array(comparisonSchema).describe('for each rating that it reaches'),
});
export type ActionPreviewJson = z.infer<typeof actionPreview>;

export function previewOf(action: CheckedAction): ActionPreviewJson {
  const { subject, view, summary, events } = action;
  const { resolves, leaves, raises } = effectsOnAlerts(subject.state, subject.alerts, action, view.today);
  const listed = (alert: { id: string; condition: Condition }) => ({ id: alert.id, ...alert.condition });
  return {
    summary,
    resolves: resolves.map(listed),
    leaves: leaves.map(listed),
    raises,
    againstModel: againstModel(view, events),
  };
}

/** What a rating action would do to the subject's alerts if it were taken now. It changes nothing, and needs no reason yet. */
export function previewRatingAction(
  { database, clock }: Context,
  subjectId: string,
  input: RatingInput,
): Promise<ActionPreviewJson> {
  return database.transaction(async (sql) => {
    const subject = found((await store.lockSubjects(sql, [subjectId]))[0], `subject ${subjectId}`);
    const view = viewOf(subject.state, todayOn(clock));
    requireInBook(view);
    return previewOf(checkAction({ subject, view }, { reason: 'A preview.', ...requestOf(input) }));
  });
}
