import { isEvent } from '@notchwatch/events';
import * as store from '@notchwatch/store';
import { ARCHIVE_EVENTS, archivingOn, asRecorded, idsOf, mergesFrom } from '@notchwatch/surveillance';
import { z } from 'zod';

export const mendsSchema = z.object({
  archiving: z.object({ by: z.string(), reason: z.string() }).nullable(),
  otherIds: z
    .array(z.object({ subjectId: z.string(), how: z.enum(['merged', 'renamed']) }))
    .describe('the ids whose facts count for this subject'),
  lastRename: z
    .object({
      previousId: z.string().optional(),
      previousName: z.string().optional(),
      changedName: z.boolean(),
    })
    .nullable()
    .describe('what renaming it back would restore'),
});
type Mends = z.infer<typeof mendsSchema>;

export async function lastRenameOf(sql: store.Sql, subjectId: string): Promise<Mends['lastRename']> {
  const merges = await store.loadMerges(sql, [subjectId]);
  if (merges.has(subjectId)) return null;
  const ids = idsOf(merges, subjectId).filter((id) =>
    mergesFrom(merges, id).every(({ isRename }) => isRename),
  );
  const last = asRecorded(await store.loadFiledEvents(sql, ids, ['subject.renamed'])).findLast(
    isEvent('subject.renamed'),
  );
  if (!last) return null;
  const { subjectId: id, newId, name, previousName } = last.data;
  return { previousId: newId && id, previousName, changedName: name !== undefined };
}

/** What has been done to a subject that can be taken back. */
export async function mendsOf(sql: store.Sql, subjectId: string): Promise<Mends> {
  const merges = await store.loadMerges(sql, [subjectId]);
  const events = merges.has(subjectId) ? [] : await store.loadFiledEvents(sql, [subjectId], ARCHIVE_EVENTS);
  return {
    archiving: archivingOn(events)?.data ?? null,
    otherIds: idsOf(merges, subjectId)
      .slice(1)
      .map((id) => ({ subjectId: id, how: merges.get(id)?.isRename ? 'renamed' : 'merged' })),
    lastRename: await lastRenameOf(sql, subjectId),
  };
}
