import { field } from '@notchwatch/events';
import { listOf } from '@notchwatch/methodologies';
import { CodedError } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { isList, type SubjectView } from '@notchwatch/surveillance';
import type { z } from 'zod';
import type { Context } from '../context.ts';
import { requireInBook, requireUnmerged } from './in-book.ts';
import { mendBody, mendSubjects, ratingsText, requireNoProposal, type MendJson } from './mend.ts';

export const mergeBody = mendBody.extend({ into: field.identifier.describe('the subject that stays') });

function requireOneKind(from: SubjectView, into: SubjectView): void {
  const [one, other] = [from.methodology?.subjectKind, into.methodology?.subjectKind];
  if (one && other && one !== other)
    throw new CodedError(
      'value-refused',
      `${from.subjectId} is a ${one} and ${into.subjectId} is a ${other}, so they cannot be one subject.`,
    );
}

/** The survivor keeps its own registration and ratings. Only where it lacks them do the other's come along. */
const takesDecisions = (from: SubjectView, into: SubjectView): boolean =>
  !into.registeredOn || (into.decisions.ratings.length === 0 && ratingsText(from) !== '');

async function datesInCommon(sql: store.Sql, ids: readonly string[]): Promise<string[]> {
  const [one = [], other = []] = (await store.loadHeadings(sql, ids)).map(({ headings }) =>
    headings.filter(isList),
  );
  const common = one.filter((a) =>
    other.some((b) => a.type === b.type && a.effectiveDate === b.effectiveDate),
  );
  return [...new Set(common.map(({ effectiveDate }) => effectiveDate))].sort();
}

/** Makes one subject's facts, past and future, count for another. No stored event changes. */
export function mergeSubject(
  context: Context,
  actor: string,
  subjectId: string,
  { into, reason }: z.infer<typeof mergeBody>,
): Promise<MendJson> {
  if (into === subjectId) throw new CodedError('value-refused', `${subjectId} cannot be merged into itself.`);
  return mendSubjects(context, actor, [subjectId, into], async ({ sql, view }) => {
    const [from, survivor] = [view(subjectId), view(into)];
    requireUnmerged(from);
    requireInBook(survivor);
    requireOneKind(from, survivor);
    await requireNoProposal(sql, subjectId);
    const [rating, kept] = [ratingsText(from), ratingsText(survivor)];
    const differs = rating !== '' && rating !== kept;
    if (differs && (await store.loadSettings(sql)).requireApproval)
      throw new CodedError(
        'second-person-needed',
        `${subjectId} is rated ${rating} and ${into} is ${kept || 'not rated'}, and changing a rating takes two people. Withdraw the rating of ${subjectId} first.`,
      );

    const withDecisions = takesDecisions(from, survivor);
    const dates = await datesInCommon(sql, [subjectId, into]);
    const notes = [
      differs && withDecisions && `${into} had no rating, and takes over that of ${subjectId} (${rating}).`,
      differs &&
        !withDecisions &&
        `The rating of ${subjectId} (${rating}) is set aside; ${into} stays ${kept || 'unrated'}.`,
      dates.length > 0 &&
        `Both have a report for ${listOf(dates)}. The higher revision stands, or else the later arrival.`,
    ];
    return {
      type: 'subject.merged',
      data: { subjectId, into, withDecisions, reason },
      summary: `Merged ${subjectId} into ${into}.`,
      notes: notes.filter((note) => note !== false),
      next: into,
      leaves: 'merged',
    };
  });
}

/** Makes a merged id a subject again, with all that was ever filed under it. */
export function unmergeSubject(
  context: Context,
  actor: string,
  subjectId: string,
  { reason }: z.infer<typeof mendBody>,
): Promise<MendJson> {
  return mendSubjects(context, actor, [subjectId], async ({ sql, view }) => {
    const { mergedInto } = view(subjectId);
    const merge = (await store.loadMerges(sql, [subjectId])).get(subjectId);
    if (!merge) throw new CodedError('wrong-state', `${subjectId} is not merged into another subject.`);
    if (merge.isRename)
      throw new CodedError(
        'wrong-state',
        `${subjectId} is an earlier id of ${mergedInto}. Rename that back instead.`,
      );
    return {
      type: 'subject.unmerged',
      data: { subjectId, reason },
      summary: `Took ${subjectId} out of ${mergedInto} again.`,
    };
  });
}
