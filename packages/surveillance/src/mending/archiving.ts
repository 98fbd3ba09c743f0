import type { IsoDate, RecordedEvent } from '@notchwatch/events';
import { asRecorded } from './merges.ts';

export const ARCHIVE_EVENTS = ['subject.archived', 'subject.unarchived'] as const;

/** The event that has a subject in the archive on a date, if it is there. */
export function archivingOn(
  events: readonly RecordedEvent[],
  date: IsoDate = '9999-12-31',
): RecordedEvent<'subject.archived'> | undefined {
  const last = asRecorded(events).findLast(
    ({ type, effectiveDate }) => ARCHIVE_EVENTS.some((one) => one === type) && effectiveDate <= date,
  );
  return last?.type === 'subject.archived' ? last : undefined;
}
