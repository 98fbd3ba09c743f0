import { canonicalJson, field } from '@notchwatch/events';
import { CodedError } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { mergesFrom, policyFor } from '@notchwatch/surveillance';
import type { z } from 'zod';
import type { Context } from '../context.ts';
import { requireInBook, requireUnmerged } from './in-book.ts';
import { mendBody, mendSubjects, requireNoProposal, type Mend, type Mending, type MendJson } from './mend.ts';
import { lastRenameOf } from './show-mends.ts';

export const renameBody = mendBody.extend({
  name: field.name.optional(),
  newId: field.identifier.optional().describe('files under the old id still reach the subject'),
});

/** An id is free if no subject has had it, or if it is an earlier id of this one. */
async function takeId({ sql, view }: Mending, subjectId: string, newId: string): Promise<void> {
  requireInBook(view(subjectId));
  await requireNoProposal(sql, subjectId);
  const [policy, methodology] = [await store.loadPolicy(sql), view(subjectId).methodology?.id ?? null];
  const [now, after] = [subjectId, newId].map((id) => canonicalJson(policyFor(policy, id, methodology)));
  if (now !== after)
    throw new CodedError(
      'wrong-state',
      `The house policy has overrides that name ${subjectId} or ${newId}, so the new id would change its alerts. An admin must remove them first, and can set them again afterwards.`,
    );
  const path = mergesFrom(await store.loadMerges(sql, [newId]), newId);
  const wasItsOwn = path.at(-1)?.into === subjectId && path.every(({ isRename }) => isRename);
  if (!wasItsOwn && !(await store.claimSubjectId(sql, newId)))
    throw new CodedError(
      'name-taken',
      path.length > 0
        ? `${newId} stands for ${path.at(-1)?.into}. Choose another id.`
        : `There is a subject ${newId} already. If the two are one, merge them.`,
    );
  await store.moveWork(sql, subjectId, newId);
}

async function renaming(
  mending: Mending,
  subjectId: string,
  wanted: { name?: string | null; newId?: string; reason?: string },
): Promise<Mend> {
  requireUnmerged(mending.view(subjectId));
  const previousName =
    (await store.subjectSummaries(mending.sql, [subjectId])).get(subjectId)?.name ?? undefined;
  const name = wanted.name === previousName ? undefined : wanted.name;
  const newId = wanted.newId === subjectId ? undefined : wanted.newId;
  if (name === undefined && !newId)
    throw new CodedError('value-refused', `Give ${subjectId} a name or an id that it does not have now.`);
  if (newId) await takeId(mending, subjectId, newId);
  const changes = [
    newId && `${subjectId} is now ${newId}.`,
    name === null && `${newId ?? subjectId} has its earlier name back.`,
    name && `${newId ?? subjectId} is now named "${name}".`,
  ];
  return {
    type: 'subject.renamed',
    data: { subjectId, name, previousName, newId, reason: wanted.reason },
    summary: changes.filter(Boolean).join(' '),
    notes: newId ? [`Files under ${subjectId} still reach it.`] : [],
    next: newId,
    leaves: newId ? 'merged' : undefined,
  };
}

/** Gives a subject another name, another id or both. */
export const renameSubject = (
  context: Context,
  actor: string,
  subjectId: string,
  body: z.infer<typeof renameBody>,
): Promise<MendJson> =>
  mendSubjects(context, actor, [subjectId], (mending) => renaming(mending, subjectId, body));

/** Restores the name and the id that a subject had before its last rename. */
export function renameSubjectBack(
  context: Context,
  actor: string,
  subjectId: string,
  { reason }: z.infer<typeof mendBody>,
): Promise<MendJson> {
  return mendSubjects(context, actor, [subjectId], async (mending) => {
    requireUnmerged(mending.view(subjectId));
    const last = await lastRenameOf(mending.sql, subjectId);
    if (!last) throw new CodedError('wrong-state', `${subjectId} has not been renamed.`);
    const name = last.changedName ? (last.previousName ?? null) : undefined;
    return renaming(mending, subjectId, { name, newId: last.previousId, reason });
  });
}
