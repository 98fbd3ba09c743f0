import { CodedError } from '@notchwatch/runtime';
import type { SubjectView } from '@notchwatch/surveillance';

export function requireUnmerged({ subjectId, mergedInto }: SubjectView): void {
  if (mergedInto)
    throw new CodedError('wrong-state', `${subjectId} now stands for ${mergedInto}. Use that id instead.`);
}

export function requireInBook(view: SubjectView): void {
  requireUnmerged(view);
  if (view.archivedOn)
    throw new CodedError(
      'wrong-state',
      `${view.subjectId} was archived on ${view.archivedOn}. Unarchive it first.`,
    );
}
