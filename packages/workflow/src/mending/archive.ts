import { field } from '@notchwatch/events';
import { CodedError } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { requireInBook } from './in-book.ts';
import { mendSubjects, ratingsText, requireNoProposal, type mendBody, type MendJson } from './mend.ts';

export const archiveBody = z.strictObject({ reason: field.note });

/** Takes a subject out of the book's lists, and closes its alerts and reviews. Its facts are still kept and scored. */
export function archiveSubject(
  context: Context,
  actor: string,
  subjectId: string,
  { reason }: z.infer<typeof archiveBody>,
): Promise<MendJson> {
  return mendSubjects(context, actor, [subjectId], async ({ sql, view }) => {
    requireInBook(view(subjectId));
    await requireNoProposal(sql, subjectId);
    // Otherwise it would close alerts that nobody has seen.
    if (await store.isBehind(sql, subjectId))
      throw new CodedError(
        'rescore-pending',
        `New facts about ${subjectId} are waiting to be scored. Look again when they have been.`,
      );
    const rating = ratingsText(view(subjectId));
    if (rating && (await store.loadSettings(sql)).requireApproval)
      throw new CodedError(
        'second-person-needed',
        `${subjectId} is rated ${rating}, and ending its surveillance takes two people. Withdraw the rating first.`,
      );
    return {
      type: 'subject.archived',
      data: { subjectId, reason },
      summary: `Archived ${subjectId}.`,
      notes: rating ? [`Its rating (${rating}) is not withdrawn, and nothing watches it now.`] : [],
      leaves: 'archived',
    };
  });
}

/** Puts an archived subject back. Whatever is true of it now raises its alerts afresh. */
export function unarchiveSubject(
  context: Context,
  actor: string,
  subjectId: string,
  { reason }: z.infer<typeof mendBody>,
): Promise<MendJson> {
  return mendSubjects(context, actor, [subjectId], async ({ view }) => {
    if (!view(subjectId).archivedOn) throw new CodedError('wrong-state', `${subjectId} is not archived.`);
    return {
      type: 'subject.unarchived',
      data: { subjectId, reason },
      summary: `Put ${subjectId} back in the book.`,
    };
  });
}
