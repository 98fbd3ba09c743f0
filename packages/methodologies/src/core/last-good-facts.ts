import { byEffect, compareText, traitsOf, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { groupBy } from './arithmetic.ts';

/** Registrations, gates and rating actions cannot contradict a report, so they always count. */
const canContradict = ({ type }: RecordedEvent): boolean =>
  !traitsOf(type).urgent && type !== 'subject.registered';

/** Within a day, arrival orders only events of one type. A list of loans or properties is the first to be doubted. */
const byDoubt = (a: RecordedEvent, b: RecordedEvent): number =>
  compareText(a.effectiveDate, b.effectiveDate) ||
  Number(traitsOf(a.type).snapshot ?? false) - Number(traitsOf(b.type).snapshot ?? false) ||
  compareText(a.type, b.type) ||
  byEffect(a, b);

/**
 * When a subject's facts contradict each other, its last good facts are the first of these that can be scored:
 * without one event of the latest day, then without more of that day's, and so on back through the days.
 */
export function* earlierFacts(events: readonly RecordedEvent[], today: IsoDate): Generator<RecordedEvent[]> {
  const kept = events.filter((event) => !canContradict(event));
  const doubted = events
    .filter((event) => canContradict(event) && event.effectiveDate <= today)
    .sort(byDoubt);
  for (const day of [...groupBy(doubted, ({ effectiveDate }) => effectiveDate).values()].reverse()) {
    const before = [
      ...kept,
      ...doubted.filter(({ effectiveDate }) => effectiveDate < (day[0]?.effectiveDate ?? '')),
    ];
    for (const event of day.toReversed()) yield [...before, ...day.filter((other) => other !== event)];
    for (let left = day.length - 2; left >= 0; left--) yield [...before, ...day.slice(0, left)];
  }
}
