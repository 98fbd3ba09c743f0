import { dayNumber as dayOf, type IsoDate } from '@notchwatch/events';

export { dayOf };

/** The calendar days from a date to the nth business day after it: 3 from a Friday, for n = 1. */
export function daysToBusinessDay(from: IsoDate, count: number, holidays: readonly IsoDate[] = []): number {
  const closed = new Set(holidays.map(dayOf));
  const start = dayOf(from);
  let day = start;
  for (let left = count; left > 0;) {
    day++;
    // Day 0 was a Thursday, so 2 and 3 are the weekend.
    const place = ((day % 7) + 7) % 7;
    if (place !== 2 && place !== 3 && !closed.has(day)) left--;
  }
  return day - start;
}
