import type { DomainEvent } from '@notchwatch/events';
import { sizeOf, type ListReport, type ReportSize } from '@notchwatch/surveillance';

/** A reading's snapshots may have left their rows in the thread that read them. Whatever needs the rows asks here. */
export interface Rows {
  sizeOf(report: ListReport): ReportSize;
  /** It may be slow, so ask only for a report that has a rival. */
  whole<Event extends DomainEvent>(event: Event): Promise<Event>;
}

/** For events that have all their rows. */
export const OWN_ROWS: Rows = { sizeOf, whole: (event) => Promise.resolve(event) };
