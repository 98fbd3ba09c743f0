import { traitsOf, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { findMethodology, groupBy, methodologyFor, type HistoryPoint } from '@notchwatch/methodologies';
import { loadEvents, type EventHeading, type Sql, type StaleSubject } from '@notchwatch/store';

/** What one rescore needs of a subject's own record. */
export interface Gathered {
  readonly subject: StaleSubject;
  readonly methodology: string | undefined;
  readonly events: RecordedEvent[];
  /** The report dates to score: those that the new facts can affect, and the one before to compare with. */
  readonly reportDates: IsoDate[];
  /** The stored points that stand, the one to compare with included. */
  readonly settled: HistoryPoint[];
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

function settledPoints({ wakeOn, staleFrom, history }: StaleSubject): HistoryPoint[] {
  // Behind a refusal, the points are those from before it, which later facts have not reached.
  if (history.at(-1)?.status === 'refused') return [];
  // A fact that was dated in the future when it came has not been scored yet, however long ago that was.
  const firstAffected = wakeOn !== null && wakeOn < staleFrom ? wakeOn : staleFrom;
  const last = history.findLastIndex(
    ({ report, status, date }) => report && status === 'scored' && date < firstAffected,
  );
  return history.slice(0, last + 1);
}

async function load(
  sql: Sql,
  wanted: readonly Pick<Gathered, 'subject' | 'settled'>[],
  today: IsoDate,
): Promise<Gathered[]> {
  const needs = wanted.map(({ subject, settled }) => {
    const from = settled.at(-1)?.date ?? '';
    return { subject, settled, from, sequences: neededFrom(subject.headings, from) };
  });
  const loaded = await loadEvents(
    sql,
    needs.flatMap(({ sequences }) => sequences),
  );
  const bySequence = new Map(loaded.map((event) => [event.sequence, event]));

  return needs.map(({ subject, settled, from, sequences }) => {
    const events = sequences.flatMap((sequence) => bySequence.get(sequence) ?? []);
    const methodology =
      methodologyFor(events.filter(({ effectiveDate }) => effectiveDate <= today)) ?? methodologyFor(events);
    const dates = subject.headings.flatMap(({ type, effectiveDate: date }) =>
      traitsOf(type).period && date >= from && date <= today ? [date] : [],
    );
    return { subject, settled, events, methodology, reportDates: [...new Set(dates)].sort() };
  });
}

export async function gather(
  sql: Sql,
  subjects: readonly StaleSubject[],
  today: IsoDate,
): Promise<Gathered[]> {
  const first = await load(
    sql,
    subjects.map((subject) => ({ subject, settled: settledPoints(subject) })),
    today,
  );
  // Under another methodology, or a new version of it, none of the history stands.
  const stands = ({ subject, settled, methodology }: Gathered) =>
    settled.length === 0 ||
    (methodology === subject.methodology &&
      findMethodology(methodology)?.version === subject.methodologyVersion);
  const afresh = first
    .filter((gathered) => !stands(gathered))
    .map(({ subject }) => ({ subject, settled: [] }));
  return afresh.length === 0 ? first : [...first.filter(stands), ...(await load(sql, afresh, today))];
}
