import { addDays } from '@notchwatch/events';
import { event, report, rerated } from '../support/events.ts';

const FUNDS = 40;
const OBLIGORS = 400;
const DAYS = 25;
const RATINGS = ['AAA', 'AA+', 'AA', 'AA', 'AA-', 'A+', 'A', 'A-', 'BBB'];

/** Park and Miller's generator: whole numbers under a bound. */
export function seeded(seed: number) {
  return (bound: number) => (seed = (seed * 48_271) % 2_147_483_647) % bound;
}

export type StreamEvent = ReturnType<typeof event> & { id: string };

/**
 * Forty funds and a month of their reports, gates and rating changes, in the order of their dates.
 * No two events are about the same thing on the same day, so the order of arrival can decide nothing.
 */
export function orderlyEvents(today: string, below: (bound: number) => number): StreamEvent[] {
  const day = (number: number) => addDays(today, number - DAYS - 1);
  const obligor = (number: number) => `Obligor ${String(number).padStart(3, '0')} Corp`;
  const events = [];
  for (let fund = 0; fund < FUNDS; fund++) {
    const subjectId = `F${fund}`;
    events.push(
      event('subject.registered', day(-5), {
        subjectId,
        name: `Fund ${fund}`,
        methodology: 'jcr-fund',
        assignedRating: 'A(fp)',
      }),
    );
    for (const date of [0, 10, 20].map(day)) {
      const first = below(OBLIGORS);
      const positions = Array.from(
        { length: 1 + (fund % 12) },
        (_, nth) => [obligor((first + nth * 37) % OBLIGORS), 'AA', 50 + below(100)] as const,
      );
      events.push(report(subjectId, date, positions));
    }
    if (fund % 10 === 0) events.push(event('redemptions.restricted', day(12), { subjectId, kind: 'gate' }));
    if (fund % 20 === 0) events.push(event('redemptions.restored', day(18), { subjectId }));
  }
  for (let number = 0; number < OBLIGORS; number++)
    for (let date = 1; date <= DAYS; date++)
      events.push(
        rerated(
          day(date),
          obligor(number),
          RATINGS[below(RATINGS.length)],
          below(20) === 0 ? 'negative' : undefined,
        ),
      );
  return events
    .toSorted((a, b) => a.effectiveDate.localeCompare(b.effectiveDate))
    .map((content, index) => ({ ...content, id: `e${index}` }));
}

/** The same events with one in ten repeated, in no order at all. */
export function disordered(events: readonly StreamEvent[], below: (bound: number) => number): StreamEvent[] {
  return [...events, ...events.filter(() => below(10) === 0)]
    .map((item) => ({ item, place: below(1_000_000_000) }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

/** A time zone in which it is about noon, so that the date cannot turn during the test. */
export function aroundNoon() {
  const ahead = 12 - new Date().getUTCHours();
  return {
    TZ: `Etc/GMT${ahead > 0 ? '-' : '+'}${Math.abs(ahead)}`,
    today: new Date().toISOString().slice(0, 10),
  };
}

export const topicOf = ({ type }: StreamEvent) =>
  ({ 'rating.changed': 'rating-changes', 'holdings.reported': 'holdings' })[type] ?? 'fund-events';
