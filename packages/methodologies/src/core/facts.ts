import {
  byEffect,
  filingKeysOf,
  isEvent,
  isNearKey,
  leadsOf,
  methodologyKey,
  subjectIdOf,
  traitsOf,
  type EventType,
  type IsoDate,
  type Key,
  type Mention,
  type RecordedEvent,
} from '@notchwatch/events';
import { CreditBook, type Shocks } from '../credit/credit-book.ts';
import { withNamesakesInForce } from '../credit/namesakes.ts';
import { claimsCusipPrefixes } from '../credit/obligor-groups.ts';
import { PrintHistory, recordAfter, type PrintedReport, type PrintRecord } from '../credit/prints.ts';
import { rosterOf } from '../credit/roster.ts';
import { printDeadlines, withPrintsInForce } from '../learning/pooled-prints.ts';
import { groupBy } from './arithmetic.ts';
import { NO_EARLIER_REPORTS, snapshotsBefore, withEarlier, type EarlierReports } from './earlier-reports.ts';
import { leadsFrom, mentionsBy } from './per-report.ts';

/** The events that one assessment rests on, in order of effect. They are all that is needed to reproduce it. */
export interface Inputs {
  readonly subjectId: string;
  readonly methodology: string;
  readonly own: readonly RecordedEvent[];
  readonly shared: readonly RecordedEvent[];
  readonly earlier: EarlierReports;
  /** The latest of their deadlines to have come since the last report, or the last day on which a learned rating aged. */
  readonly reached?: IsoDate;
}

/** What a methodology may know. There is no clock but `reached`: a result changes only when its inputs do. */
export interface Facts extends Pick<Inputs, 'reached'> {
  readonly subjectId: string;
  readonly credit: CreditBook;
  /** Oldest first. Of periodic reports, one for each date; of snapshots, only the latest two. */
  all<Type extends EventType>(type: Type): RecordedEvent<Type>[];
  latest<Type extends EventType>(type: Type): RecordedEvent<Type> | undefined;
}

/** Shared facts by the keys that they are filed under. */
export type SharedIndex = ReadonlyMap<Key, readonly RecordedEvent[]>;

export function indexShared(events: readonly RecordedEvent[]): SharedIndex {
  const index = new Map<Key, RecordedEvent[]>();
  for (const event of events) {
    for (const key of filingKeysOf(event)) {
      const filed = index.get(key);
      if (filed) filed.push(event);
      else index.set(key, [event]);
    }
  }
  return index;
}

/** The subject's own facts up to a date. A correction has replaced the report that it amends. */
function factsUpTo(events: readonly RecordedEvent[], date: IsoDate): RecordedEvent[] {
  const byType = new Map<string, RecordedEvent[]>();
  for (const event of events.toSorted(byEffect)) {
    const { action, founding, mending, period, snapshot } = traitsOf(event.type);
    if (mending) continue;
    // Figures summed from the loans stand beside the servicer's own report of the same date.
    const series = event.type === 'performance.reported' && event.data.fromLoans ? 'loan data' : event.type;
    const kept = byType.get(series) ?? [];
    const sameDate = kept.at(-1)?.effectiveDate === event.effectiveDate;
    if (action || (event.effectiveDate > date && !(founding && (kept.length === 0 || sameDate)))) continue;
    if ((period ?? snapshot) && sameDate) kept.pop();
    byType.set(series, [...kept, event]);
  }
  return [...byType.values()].flat().sort(byEffect);
}

function splitOwn(
  sorted: readonly RecordedEvent[],
  before = NO_EARLIER_REPORTS,
): Pick<Inputs, 'own' | 'earlier'> {
  const earlier = snapshotsBefore(2, sorted);
  return { own: sorted.filter((event) => !earlier.includes(event)), earlier: withEarlier(before, earlier) };
}

/** The subject's own facts in force on a date. */
export function ownFactsOn(events: readonly RecordedEvent[], date: IsoDate): RecordedEvent[] {
  const all = factsUpTo(events, date);
  const earlier = snapshotsBefore(2, all);
  return all.filter((event) => !earlier.includes(event));
}

/**
 * The deadlines in the latest fact of each type, earliest first, and in the snapshot before it, whose rows may still
 * count. One that a report has passed already is left out.
 */
export function deadlinesIn(own: readonly RecordedEvent[]): IsoDate[] {
  const reported = own.findLast(({ type }) => traitsOf(type).period)?.effectiveDate ?? '';
  const deadlines = [...groupBy(own, ({ type }) => type)]
    .flatMap(([type, events]) => events.slice(traitsOf(type).snapshot ? -2 : -1))
    .flatMap(({ type, data }) => traitsOf(type).deadlines?.(data) ?? []);
  return [...new Set(deadlines)].filter((deadline) => deadline > reported).sort();
}

/** A subject as inputs are picked for it. `earlier` stands for the snapshots that were not loaded with its events. */
export interface Subject extends Pick<Inputs, 'subjectId' | 'methodology'> {
  readonly earlier?: EarlierReports;
}

/** Own facts without the earlier of two snapshots, whose obligors are no longer the subject's. */
function current(own: readonly RecordedEvent[]): RecordedEvent[] {
  return own.filter(
    (event) => !traitsOf(event.type).snapshot || event === own.findLast(({ type }) => type === event.type),
  );
}

/** The keys that a subject with these own facts looks up first. Shared facts lead on to more. */
export function firstKeys(own: readonly RecordedEvent[], methodology: string): Set<Key> {
  const keys = new Set([methodologyKey(methodology)]);
  for (const event of current(own)) for (const key of leadsFrom(event)) keys.add(key);
  return keys;
}

/**
 * Picks a subject's inputs on a date, following aliases, identifiers and parents through the shared facts.
 * Deadlines come only up to `now`, where that is earlier.
 */
export function selectInputs(
  subject: Subject,
  subjectEvents: readonly RecordedEvent[],
  sharedIndex: SharedIndex,
  date: IsoDate,
  now = date,
): Inputs {
  const { own, earlier } = splitOwn(factsUpTo(subjectEvents, date), subject.earlier);
  const shared = new Set<RecordedEvent>();
  // Few of a portfolio's keys have anything filed under them.
  const keys = new Set([methodologyKey(subject.methodology)]);
  for (const event of sharedIndex.size > 0 ? current(own) : []) {
    for (const key of leadsFrom(event)) if (sharedIndex.has(key)) keys.add(key);
  }
  // A set's iterator also visits what is added on the way.
  for (const key of keys) {
    for (const event of sharedIndex.get(key) ?? []) {
      if (event.effectiveDate > date) continue;
      shared.add(event);
      // A fact about a name that is only alike leads nowhere.
      if (!isNearKey(key)) for (const lead of leadsOf(event)) keys.add(lead);
    }
  }
  return {
    subjectId: subject.subjectId,
    methodology: subject.methodology,
    own,
    earlier,
    shared: withNamesakesInForce(withPrintsInForce([...shared])).sort(byEffect),
    reached: [...deadlinesIn(own), ...printDeadlines([...shared])]
      .sort()
      .findLast((deadline) => deadline <= date && deadline <= now),
  };
}

/** Rebuilds inputs from the events that a stored assessment recorded. */
export function inputsFrom(
  subjectId: string,
  { methodology, reached }: Pick<Inputs, 'methodology' | 'reached'>,
  events: readonly RecordedEvent[],
): Inputs {
  const sorted = events.toSorted(byEffect);
  const own = splitOwn(sorted.filter((event) => subjectIdOf(event) !== undefined));
  return {
    subjectId,
    methodology,
    reached,
    ...own,
    shared: sorted.filter((event) => subjectIdOf(event) === undefined),
  };
}

/** The parties that a subject's facts name. An earlier snapshot's are no longer its own. */
export const mentionsIn = (own: readonly RecordedEvent[]): Mention[] =>
  ([] as Mention[]).concat(...current(own).map(mentionsBy));

/** Each of the subject's facts that names parties, with all that had been printed by then. */
export function printedReports({ own, earlier }: Inputs): PrintedReport[] {
  const latest = new Map<EventType, PrintedReport>();
  return own.flatMap((event) => {
    if (!traitsOf(event.type).mentions) return [];
    const [previous, before] = [latest.get(event.type), earlier.prints.get(event.type)];
    let record: PrintRecord | undefined;
    const report = {
      date: event.effectiveDate,
      isFirst: !previous && !before,
      record: () => (record ??= recordAfter(previous?.record() ?? before, event)),
    };
    latest.set(event.type, report);
    return [report];
  });
}

function creditOf(inputs: Inputs, shocks?: Shocks): CreditBook {
  const { own, shared, reached } = inputs;
  const prints = new PrintHistory(printedReports(inputs));
  // Who is who follows from the parties alone, unless a security's code can identify its issuer.
  const partiesIn = (event: RecordedEvent) =>
    event.type === 'holdings.reported' && !claimsCusipPrefixes(shared)
      ? rosterOf(event.data, event.effectiveDate, prints).parties
      : mentionsBy(event);
  const parties = ([] as Mention[]).concat(...current(own).map(partiesIn));
  return new CreditBook(parties, shared, shocks, prints, reached);
}

export const factsOf = (inputs: Inputs, shocks?: Shocks): Facts =>
  factsWith(inputs, creditOf(inputs, shocks));

/** The facts, with another account of who is who and how they are rated. */
export function factsWith({ subjectId, own, reached }: Inputs, credit: CreditBook): Facts {
  return {
    subjectId,
    reached,
    credit,
    all: (type) => own.filter(isEvent(type)),
    latest: (type) => own.findLast(isEvent(type)),
  };
}

/** Folds events in which each field stands until a later one restates it. */
export function restated<Data extends object>(events: readonly { readonly data: Data }[]): Partial<Data> {
  const stated = events
    .flatMap(({ data }) => Object.entries(data))
    .filter(([, value]) => value !== undefined);
  return Object.fromEntries(stated) as Partial<Data>;
}
