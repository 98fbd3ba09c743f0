import { traitsOf, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { groupBy, methodologyFor, methodologyOf, type HistoryPoint } from '@notchwatch/methodologies';
import { loadEvents, loadHeadings, type EventHeading, type Sql, type StaleSubject } from '@notchwatch/store';

/** What one rescore needs of a subject's own record. */
export interface Gathered {
  readonly methodology: string | undefined;
  readonly events: RecordedEvent[];
  /** The report dates to score: those that the new facts can affect, and the one before to compare with. */
  readonly reportDates: IsoDate[];
  /** The stored points that stand, the one to compare with included. */
  readonly settled: HistoryPoint[];
  readonly futureDates: IsoDate[];
}

/** An assessment sees two snapshots of each type, so of those up to `from` only the last two dates are needed. */
function neededFrom(headings: readonly EventHeading[], from: IsoDate): number[] {
  return [...groupBy(headings, ({ type }) => type)].flatMap(([type, ofType]) => {
    const earlier = [...new Set(ofType.map(({ effectiveDate }) => effectiveDate))].filter(
      (date) => date <= from,
    );
    const oldest = traitsOf(type).snapshot ? (earlier.sort().at(-2) ?? '') : '';
    return ofType.filter(({ effectiveDate }) => effectiveDate >= oldest).map(({ sequence }) => sequence);
  });
}

export async function gather(sql: Sql, subject: StaleSubject, today: IsoDate): Promise<Gathered> {
  const headings = await loadHeadings(sql, subject.subjectId);
  const dates = [
    ...new Set(headings.flatMap(({ type, effectiveDate }) => (traitsOf(type).period ? [effectiveDate] : []))),
  ].sort();
  const futureDates = headings.map(({ effectiveDate }) => effectiveDate).filter((date) => date > today);

  async function after(settled: HistoryPoint[]): Promise<Gathered> {
    const from = settled.at(-1)?.date ?? '';
    const events = await loadEvents(sql, neededFrom(headings, from));
    const methodology =
      methodologyFor(events.filter(({ effectiveDate }) => effectiveDate <= today)) ?? methodologyFor(events);
    return {
      methodology,
      events,
      settled,
      futureDates,
      reportDates: dates.filter((date) => date >= from && date <= today),
    };
  }

  // A fact that was dated in the future when it came has not been scored yet, however long ago that was.
  const firstAffected =
    subject.wakeOn !== null && subject.wakeOn < subject.staleFrom ? subject.wakeOn : subject.staleFrom;
  const anchor = subject.history.findLastIndex(
    ({ report, status, date }) => report && status === 'scored' && date < firstAffected,
  );
  const gathered = await after(subject.history.slice(0, anchor + 1));
  const { methodology } = gathered;
  const sameMethod =
    methodology === subject.methodology && methodologyOf(methodology).version === subject.methodologyVersion;
  return sameMethod || anchor < 0 ? gathered : after([]);
}
