import { expect, it } from 'vitest';
import { DAY_MS, dateOf, dayNumber } from './dates.ts';

it('counts each day of four centuries as the calendar does', () => {
  const wrong: string[] = [];
  for (let day = -36_525; day < 109_572; day++) {
    const date = dateOf(new Date(day * DAY_MS));
    if (dayNumber(date) !== day) wrong.push(date);
  }
  expect(wrong).toEqual([]);
});

it.each(['', '2026-13-01', '2026-1x-01', '2026-01-32', '0000-01-01', '2026-02-30', '+012026-01-01'])(
  'reads "%s" as Date does',
  (text) => expect(dayNumber(text)).toBe(Date.parse(text) / DAY_MS),
);
