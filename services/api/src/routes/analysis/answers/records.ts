import { subjectIdOf, type IsoDate, type Key, type RecordedEvent } from '@notchwatch/events';
import { firstKeys, groupBy, indexShared, ownFactsOn } from '@notchwatch/methodologies';
import { methodologyOn, Unanswerable, type SubjectRecord } from '@notchwatch/methodologies/analysis';
import {
  loadOwnEvents,
  loadShared,
  recordedBy,
  subjectsReached,
  type Sql,
  type SubjectHeading,
} from '@notchwatch/store';
import { found } from '../../../errors.ts';

/** What every answer is worked out from. */
export interface Book {
  readonly sql: Sql;
  readonly today: IsoDate;
}

export type NamedRecord = SubjectRecord & SubjectHeading;

interface Selection {
  readonly date: IsoDate;
  readonly recordedBefore?: Date;
  /** Keys to load besides those that the subjects look up. */
  readonly leads?: readonly Key[];
}

/** Enough to share the cost of queries and of shared facts, and few enough to keep memory flat. */
const BATCH = 25;

export function* batchesOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

export async function loadRecords(
  sql: Sql,
  subjects: readonly SubjectHeading[],
  { date, recordedBefore, leads = [] }: Selection,
): Promise<NamedRecord[]> {
  const ids = subjects.map(({ subjectId }) => subjectId);
  const own = groupBy(await loadOwnEvents(sql, ids, date, recordedBefore), subjectIdOf);
  const keysOf = (events: RecordedEvent[]) => [
    ...firstKeys(ownFactsOn(events, date), methodologyOn(events, date) ?? ''),
  ];
  const { events: shared } = await loadShared(sql, [...leads, ...[...own.values()].flatMap(keysOf)]);
  const sharedIndex = indexShared(recordedBefore ? await recordedBy(sql, shared, recordedBefore) : shared);
  return subjects.map((subject) => ({ ...subject, events: own.get(subject.subjectId) ?? [], sharedIndex }));
}

/** Answers for each subject in turn. One that cannot be run is named, and does not cost the others their answers. */
export async function forEachSubject<Answer>(
  sql: Sql,
  subjects: readonly SubjectHeading[],
  selection: Selection,
  answer: (record: NamedRecord) => Answer | undefined | Promise<Answer | undefined>,
) {
  const answers: Answer[] = [];
  const failures: { subjectId: string; cause: string }[] = [];
  for (const batch of batchesOf(subjects, BATCH)) {
    for (const record of await loadRecords(sql, batch, selection)) {
      try {
        const given = await answer(record);
        if (given !== undefined) answers.push(given);
      } catch (error) {
        if (error instanceof Unanswerable || !(error instanceof Error)) throw error;
        failures.push({ subjectId: record.subjectId, cause: error.message });
      }
    }
  }
  return { answers, failures };
}

export async function subjectNamed(sql: Sql, subjectId: string): Promise<SubjectHeading> {
  return found((await subjectsReached(sql, { subjectIds: [subjectId] }))[0], `subject ${subjectId}`);
}
