import { expect, test } from 'vitest';
import { dateIn, instantIn, isTimeZone, minuteIn } from './time-zones.ts';

test.each([
  ['UTC', '2026-12-10 15:00'],
  ['Asia/Tokyo', '2026-12-11 00:00'],
  ['Asia/Kathmandu', '2026-12-10 20:45'],
  ['America/St_Johns', '2026-12-10 11:30'],
])('at 15:00 UTC the clocks of %s show %s', (zone, shown) => {
  const instant = new Date('2026-12-10T15:00:00Z');
  expect([minuteIn(zone, instant), dateIn(zone, instant)]).toEqual([shown, shown.slice(0, 10)]);
});

// New York goes from UTC-5 to UTC-4 at 02:00 on 8 March 2026, and back at 02:00 on 1 November.
test.each([
  ['2026-03-08', '00:00', '2026-03-08T05:00'],
  ['2026-03-08', '02:30', '2026-03-08T07:30'],
  ['2026-03-08', '08:00', '2026-03-08T12:00'],
  ['2026-11-01', '01:30', '2026-11-01T05:30'],
  ['2026-11-01', '08:00', '2026-11-01T13:00'],
])('%s %s in New York is %s UTC', (date, time, utc) => {
  expect(instantIn('America/New_York', date, time)).toEqual(new Date(`${utc}Z`));
});

test('only IANA names are zones', () => {
  const names = ['UTC', 'Europe/London', 'Etc/GMT-9', 'BST', '+09:00', 'Asia/Tokio', ''];
  expect(names.filter(isTimeZone)).toEqual(['UTC', 'Europe/London', 'Etc/GMT-9']);
});
