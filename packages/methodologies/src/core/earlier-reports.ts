import { byEffect, traitsOf, type EventType, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { recordAfter, type PrintRecord } from '../credit/prints.ts';
import { groupBy } from './arithmetic.ts';

/** Snapshots from before the latest two. Only what they printed still matters, so they need not be held whole. */
export interface EarlierReports {
  readonly events: readonly Pick<RecordedEvent, 'id' | 'sequence'>[];
  readonly prints: ReadonlyMap<EventType, PrintRecord>;
}

export const NO_EARLIER_REPORTS: EarlierReports = { events: [], prints: new Map() };

export type EventHeading = Pick<RecordedEvent, 'sequence' | 'type' | 'effectiveDate' | 'revision'>;

/** The snapshots, oldest first, that are not among the `kept` latest of their type. A correction replaces its report. */
export function snapshotsBefore<Event extends EventHeading>(kept: number, events: readonly Event[]): Event[] {
  const snapshots = events.filter(({ type }) => traitsOf(type).snapshot).sort(byEffect);
  return [...groupBy(snapshots, ({ type }) => type).values()].flatMap((ofType) => {
    const uncorrected = ofType.filter(
      ({ effectiveDate }, at) => effectiveDate !== ofType[at + 1]?.effectiveDate,
    );
    return uncorrected.slice(0, Math.max(uncorrected.length - kept, 0));
  });
}

/** Adds snapshots, oldest first, to those before them. */
export function withEarlier(before: EarlierReports, snapshots: readonly RecordedEvent[]): EarlierReports {
  if (snapshots.length === 0) return before;
  const prints = new Map(before.prints);
  for (const report of snapshots) prints.set(report.type, recordAfter(prints.get(report.type), report));
  return { events: [...before.events, ...snapshots.map(({ id, sequence }) => ({ id, sequence }))], prints };
}

/**
 * The events to read for scoring from a date on. Saved prints stand for the oldest reports if they are of just those
 * reports, and two later ones precede that date. Otherwise all are read.
 */
export function stillToRead(
  saved: EarlierReports,
  headings: readonly EventHeading[],
  from: IsoDate,
): { earlier: EarlierReports; sequences: number[] } {
  const isSaved = ({ type, effectiveDate }: EventHeading) =>
    effectiveDate <= (saved.prints.get(type)?.date ?? '');
  const older = snapshotsBefore(
    2,
    headings.filter(({ effectiveDate }) => effectiveDate <= from),
  ).filter(isSaved);
  const sequences = new Set(saved.events.map(({ sequence }) => sequence));
  const fits = older.length === sequences.size && older.every(({ sequence }) => sequences.has(sequence));
  return {
    earlier: fits ? saved : NO_EARLIER_REPORTS,
    sequences: headings.filter((heading) => !(fits && isSaved(heading))).map(({ sequence }) => sequence),
  };
}
