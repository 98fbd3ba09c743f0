import { dateOf, DAY_MS, type IsoDate } from './dates.ts';

const formats = new Map<string, Intl.DateTimeFormat>();

/** How far the zone's clocks are ahead of UTC at an instant, in milliseconds. */
export function offsetIn(timeZone: string, instant: number): number {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT(\D)(\d+):(\d+)(?::(\d+))?/.exec(format.format(instant)) ?? [];
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** An IANA name. Abbreviations are left out because they mislead: `Intl` takes BST for Bangladesh. */
export function isTimeZone(name: string): boolean {
  if (name !== 'UTC' && !name.includes('/')) return false;
  try {
    return Number.isFinite(offsetIn(name, 0));
  } catch {
    return false;
  }
}

const wallClock = (timeZone: string, instant: Date): Date =>
  new Date(instant.getTime() + offsetIn(timeZone, instant.getTime()));

export const dateIn = (timeZone: string, instant: Date): IsoDate => dateOf(wallClock(timeZone, instant));

/** YYYY-MM-DD HH:MM */
export const minuteIn = (timeZone: string, instant: Date): string =>
  wallClock(timeZone, instant).toISOString().slice(0, 16).replace('T', ' ');

/** When the zone's clocks first show a time. One that summer time skips is read by the offset before the change. */
export function instantIn(timeZone: string, date: IsoDate, time = '00:00'): Date {
  const shown = Date.parse(`${date}T${time}:00Z`);
  const early = shown - offsetIn(timeZone, shown - DAY_MS);
  const late = shown - offsetIn(timeZone, shown + DAY_MS);
  return new Date([early, late].find((instant) => instant + offsetIn(timeZone, instant) === shown) ?? early);
}
