import {
  isNearKey,
  isSecurityKey,
  leadsOf,
  type IsoDate,
  type Key,
  type RecordedEvent,
} from '@notchwatch/events';
import { planHistory, type PlannedPoint } from '@notchwatch/analysis';
import {
  deadlinesIn,
  firstKeys,
  indexShared,
  ownFactsOn,
  printDeadlines,
  type SharedIndex,
} from '@notchwatch/methodologies';
import { fewRatedSecurities, loadShared, type Lookups, type Sql } from '@notchwatch/store';
import type { Gathered } from './gather.ts';

/** The assessments that a subject is owed, each with its inputs. */
export interface Plan extends Gathered {
  readonly points: PlannedPoint[];
  readonly lookups: Lookups;
  /** When the next fact that is dated in the future takes effect, or the next deadline comes. */
  readonly wakeOn: IsoDate | undefined;
}

/** Adds to `keys` all that they lead on to, and to `found` the facts under them, whatever their dates. */
function follow(keys: Set<Key>, index: SharedIndex, found: Set<RecordedEvent>): void {
  if (index.size === 0) return;
  for (const key of keys) {
    for (const event of index.get(key) ?? []) {
      found.add(event);
      if (!isNearKey(key)) for (const lead of leadsOf(event)) keys.add(lead);
    }
  }
}

/** Looks up the shared facts of all the subjects at once. */
export async function planAll(sql: Sql, all: readonly Gathered[], today: IsoDate): Promise<Plan[]> {
  const rated = await fewRatedSecurities(sql);
  const everyKey = new Set<Key>();
  const begun = all.map((gathered) => {
    const { events, methodology, reportDates } = gathered;
    const keysOn = (date: IsoDate) =>
      methodology ? firstKeys(ownFactsOn(events, date), methodology) : new Set<Key>();
    const reports = reportDates.map((date) => ({ date, keys: keysOn(date) }));
    const latest = reports.at(-1);
    const current =
      latest && events.every(({ effectiveDate }) => effectiveDate <= latest.date)
        ? latest.keys
        : keysOn(today);
    const keySets = new Set([current, ...reports.map(({ keys }) => keys)]);
    for (const keys of keySets)
      for (const key of keys) if (!rated || !isSecurityKey(key) || rated.has(key)) everyKey.add(key);
    return { gathered, current, reports, keySets };
  });
  const index = indexShared((await loadShared(sql, everyKey)).events);

  return begun.map(({ gathered, current, reports, keySets }) => {
    const { subject, methodology, events, earlier, reportDates } = gathered;
    const found = new Set<RecordedEvent>();
    for (const keys of keySets) follow(keys, index, found);
    const futureDates = [...subject.headings, ...found]
      .map(({ effectiveDate }) => effectiveDate)
      .concat(deadlinesIn(ownFactsOn(events, today)))
      .concat(printDeadlines([...found].filter(({ effectiveDate }) => effectiveDate <= today)))
      .filter((date) => date > today);
    return {
      ...gathered,
      points: methodology
        ? planHistory(
            { subjectId: subject.subjectId, methodology, earlier },
            events,
            index,
            reportDates,
            today,
          )
        : [],
      lookups: {
        current,
        reports,
        found: [...found].map(({ sequence }) => sequence),
      },
      wakeOn: futureDates.sort()[0],
    };
  });
}
