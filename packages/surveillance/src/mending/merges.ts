import type { EventType, RecordedEvent } from '@notchwatch/events';
import { DECISION_EVENTS } from '../assigned-ratings.ts';

export const MERGE_EVENTS = ['subject.merged', 'subject.unmerged', 'subject.renamed'] as const;

/** One id's facts count for another, after a merge or a change of id. */
export interface Merge {
  readonly into: string;
  readonly sequence: number;
  readonly withDecisions: boolean;
  readonly isRename: boolean;
}

/** By the id that was merged. They never form a circle. */
export type Merges = ReadonlyMap<string, Merge>;

/** The merges that lead from an id to the subject that it stands for. */
export function mergesFrom(merges: Merges, id: string): Merge[] {
  const path: Merge[] = [];
  for (let merge = merges.get(id); merge; merge = merges.get(merge.into)) path.push(merge);
  return path;
}

/** The subject that an id stands for: itself, unless it was merged. */
export const survivorOf = (merges: Merges, id: string): string => mergesFrom(merges, id).at(-1)?.into ?? id;

/** A subject's own id, and then those that stand for it. */
export const idsOf = (merges: Merges, subjectId: string): string[] => [
  subjectId,
  ...[...merges.keys()].filter((id) => survivorOf(merges, id) === subjectId),
];

/** Mends have no date of their own, so they apply in the order in which they were made. */
export const asRecorded = (events: readonly RecordedEvent[]): RecordedEvent[] =>
  events.toSorted((a, b) => a.sequence - b.sequence);

export function mergesOf(events: readonly RecordedEvent[]): Merges {
  const merges = new Map<string, Merge>();
  const add = (id: string, merge: Merge) => {
    merges.delete(id);
    // Going back to an earlier id frees it.
    if (survivorOf(merges, merge.into) === id) merges.delete(merge.into);
    if (merge.into !== id) merges.set(id, merge);
  };
  for (const { type, data, sequence } of asRecorded(events)) {
    if (type === 'subject.unmerged') merges.delete(data.subjectId);
    if (type === 'subject.merged')
      add(data.subjectId, { into: data.into, sequence, withDecisions: data.withDecisions, isRename: false });
    if (type === 'subject.renamed' && data.newId)
      add(data.subjectId, { into: data.newId, sequence, withDecisions: true, isRename: true });
  }
  return merges;
}

const ABOUT_THE_ID: readonly EventType[] = [
  'subject.merged',
  'subject.unmerged',
  'subject.archived',
  'subject.unarchived',
];

/** Whether an event on record under an id counts for the subject that the id stands for. */
export function isCarried(
  merges: Merges,
  id: string,
  { type, sequence }: Pick<RecordedEvent, 'type' | 'sequence'>,
): boolean {
  const isDecision = DECISION_EVENTS.some((decision) => decision === type);
  return mergesFrom(merges, id).every((merge) => {
    if (type === 'subject.renamed') return merge.isRename;
    return !ABOUT_THE_ID.includes(type) && (!isDecision || merge.withDecisions || sequence > merge.sequence);
  });
}
