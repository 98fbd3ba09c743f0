import {
  areDistinct,
  byEffect,
  compareText,
  distinctionsOf,
  isEvent,
  namingKey,
  obligorKeys,
  recordInMemory,
  type DomainEvent,
  type EventOf,
  type IsoDate,
  type Key,
  type Naming,
  type RecordedEvent,
  type SharedPrint,
} from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import { expiryOf, followPrints, lapseOf, type FundPrint } from './fund-prints.ts';

export type Printed = EventOf<'ratings.printed'>;

/** What a print says, whoever printed it and whatever they printed before. */
export const ratingOf = ({ ratingClass, agency, term, rating, watch }: SharedPrint): string =>
  [ratingClass, agency, term, rating, watch].join('|');

const moveOf = (print: SharedPrint): string => `${ratingOf(print)}|${print.previous?.rating ?? ''}`;

/** Prints that are alike in this count as one, however many funds make them. */
export const newsOf = (print: SharedPrint): string => moveOf(print) + (print.isNew ? '|new' : '');

/** The event for what was printed for one naming on one date. Of prints that are alike, the first given is cited. */
export function pooled(obligor: Naming, date: IsoDate, prints: readonly SharedPrint[]): Printed {
  const distinct = [...groupBy(prints, newsOf)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, alike]) => alike.slice(0, 1));
  return {
    type: 'ratings.printed',
    effectiveDate: date,
    data: { obligor, prints: distinct, expiresOn: expiryOf(date), lapsesOn: lapseOf(date) },
  };
}

/** What a book that held these events would learn from them, with no database. */
export function learnedFrom(events: readonly DomainEvent[]): DomainEvent[] {
  const reports = recordInMemory(events).filter(isEvent('holdings.reported')).sort(byEffect);
  const all: FundPrint[] = [...groupBy(reports, ({ data }) => data.subjectId)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([fund, own]) => {
      const printsOf = followPrints(fund);
      return own
        .filter(({ effectiveDate }, at) => effectiveDate !== own[at + 1]?.effectiveDate)
        .flatMap((report) => printsOf(report));
    });
  return [...groupBy(all, (one) => namingKey(one.obligor) + one.date).values()].flatMap((alike) =>
    alike.slice(0, 1).map((first) =>
      pooled(
        first.obligor,
        first.date,
        alike.map(({ print }) => print),
      ),
    ),
  );
}

const NAMING = Symbol();
type Recorded = RecordedEvent & RecordedEvent<'ratings.printed'> & { [NAMING]?: string };

/** Every fund of a batch asks for it at every date, so the event keeps the answer. */
export function namingOf(event: Recorded): string {
  if (!event[NAMING]) Object.defineProperty(event, NAMING, { value: namingKey(event.data.obligor) });
  return event[NAMING] ?? '';
}

/** For each naming, its highest revision of each date, oldest first. */
export function latestRevisions(events: readonly RecordedEvent[]): Map<string, Recorded[]> {
  const byNaming = groupBy(events.filter(isEvent('ratings.printed')).sort(byEffect), namingOf);
  for (const [key, all] of byNaming)
    byNaming.set(
      key,
      all.filter(({ effectiveDate }, at) => effectiveDate !== all[at + 1]?.effectiveDate),
    );
  return byNaming;
}

/** Of a run of dates with the same prints, only the first and the last tell anything. */
function withoutRepeats(dated: readonly Recorded[]): Recorded[] {
  const kept = dated.filter(({ data }) => data.prints.length > 0);
  const said = kept.map(({ data }) => [...new Set(data.prints.map(moveOf))].join());
  return kept.filter((_, at) => said[at] !== said[at - 1] || said[at] !== said[at + 1]);
}

const inForce = (events: readonly RecordedEvent[]): Recorded[][] =>
  [...latestRevisions(events).values()].map(withoutRepeats);

/** Shared facts with only those prints that still tell something. */
export const withPrintsInForce = (shared: readonly RecordedEvent[]): RecordedEvent[] => [
  ...shared.filter(({ type }) => type !== 'ratings.printed'),
  ...inForce(shared).flat(),
];

/** The days on which time alone can change what these prints say: when the last print of a rating expires or lapses. */
export function printDeadlines(shared: readonly RecordedEvent[]): IsoDate[] {
  return inForce(shared).flatMap((dated) => {
    const last = new Map(dated.flatMap(({ data }) => data.prints.map((print) => [ratingOf(print), data])));
    return [...last.values()].flatMap(({ expiresOn, lapsesOn }) => [expiresOn, lapsesOn]);
  });
}

/** Whether these events show a rating that still counts, and that no move has put in doubt since. */
function isShown(print: SharedPrint, date: IsoDate, known: readonly Printed[], today: IsoDate): boolean {
  const since = known.findLast(
    ({ effectiveDate, data: { prints, expiresOn } }) =>
      // A new print can be a fall, unless the rating was known before its date.
      (print.isNew ? effectiveDate < date : effectiveDate <= date) &&
      expiresOn > date &&
      expiresOn > today &&
      prints.some((other) => ratingOf(other) === ratingOf(print)),
  )?.effectiveDate;
  const hasMoved = ({ effectiveDate, data }: Printed) =>
    effectiveDate > (since ?? '') && data.prints.some(({ previous }) => previous);
  return since !== undefined && !known.some(hasMoved);
}

/**
 * Whether a revised event only adds prints that repeat what is known under each of the obligor's keys. No rating moves
 * by it, so it rescores nobody: each holder sees it with its next report, or on the day that the older prints expire.
 * `filedUnder` gives the events in force under a key, oldest first.
 */
export function onlyRenews(
  revised: Printed,
  replaced: Printed | undefined,
  filedUnder: (key: Key) => readonly Printed[],
  today: IsoDate,
): boolean {
  const { obligor, prints } = revised.data;
  const cited = (print: SharedPrint) => [newsOf(print), print.fund, print.file].join('|');
  const [was, is] = [(replaced?.data.prints ?? []).map(cited), prints.map(cited)];
  const added = prints.filter((print) => !was.includes(cited(print)));
  if (was.some((print) => !is.includes(print)) || added.some(({ previous }) => previous)) return false;
  return obligorKeys(obligor).every((key) => {
    const known = filedUnder(key).filter(
      ({ data }) => !areDistinct(distinctionsOf(data.obligor), distinctionsOf(obligor)),
    );
    return added.every((print) => isShown(print, revised.effectiveDate, known, today));
  });
}
