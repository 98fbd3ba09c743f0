import { filingKeysOf, subjectIdOf, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import {
  methodologyOn,
  selectInputs,
  type EarlierReports,
  type Inputs,
  type SharedIndex,
} from '@notchwatch/methodologies';

/** What is on record about a subject, from which its inputs on a date are picked. */
export interface SubjectRecord {
  readonly subjectId: string;
  readonly events: readonly RecordedEvent[];
  /** Stands for the older reports that are not among the events. */
  readonly earlier?: EarlierReports;
  readonly sharedIndex: SharedIndex;
}

/** The inputs that rescoring would pick, were `added` stored too. Undefined while no methodology is known. */
export function inputsOn(
  { subjectId, events, earlier, sharedIndex }: SubjectRecord,
  date: IsoDate,
  added: readonly RecordedEvent[] = [],
): Inputs | undefined {
  const isNewTo = (stored: readonly RecordedEvent[]) => (event: RecordedEvent) =>
    !stored.some(({ id }) => id === event.id);
  const own = [
    ...events,
    ...added.filter((event) => subjectIdOf(event) === subjectId).filter(isNewTo(events)),
  ];
  const methodology = methodologyOn(own, date);
  if (!methodology) return undefined;

  const shared = added.filter((event) => subjectIdOf(event) === undefined);
  if (shared.length === 0) return selectInputs({ subjectId, methodology, earlier }, own, sharedIndex, date);
  const widened = new Map(sharedIndex);
  for (const event of shared) {
    for (const key of filingKeysOf(event)) {
      const filed = widened.get(key) ?? [];
      if (isNewTo(filed)(event)) widened.set(key, [...filed, event]);
    }
  }
  return selectInputs({ subjectId, methodology, earlier }, own, widened, date);
}
