/** A calendar date, YYYY-MM-DD. Such strings sort in date order and have no time zone. */
export type IsoDate = string;

export const DAY_MS = 86_400_000;

/** NaN where either is no digit. */
function twoDigitsAt(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const units = text.charCodeAt(at + 1) - 48;
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? tens * 10 + units : NaN;
}

/** Days since 1970. Every holding has dates, and counting is several times faster than `Date.parse`. */
export function dayNumber(date: IsoDate): number {
  const year = twoDigitsAt(date, 0) * 100 + twoDigitsAt(date, 2);
  const month = twoDigitsAt(date, 5);
  const day = twoDigitsAt(date, 8);
  const isPlain = date.length === 10 && date[4] === '-' && date[7] === '-';
  if (!(isPlain && year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= 31))
    return Date.parse(date) / DAY_MS;
  // In years that begin in March, a leap day comes last, and five months always have 153 days.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return 365 * years + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 719_469;
}

/** The UTC date of an instant. */
export const dateOf = (instant: Date): IsoDate => instant.toISOString().slice(0, 10);

export const daysBetween = (from: IsoDate, to: IsoDate): number => dayNumber(to) - dayNumber(from);

const MOST_DAYS_KEPT = 20_000;
const DATES = new Map<number, IsoDate>();

/** Printing a date is slow, and a book has few distinct ones. */
function dateOfDay(day: number): IsoDate {
  let date = DATES.get(day);
  if (date === undefined) {
    if (DATES.size >= MOST_DAYS_KEPT) DATES.clear();
    DATES.set(day, (date = dateOf(new Date(day * DAY_MS))));
  }
  return date;
}

export const addDays = (date: IsoDate, days: number): IsoDate => dateOfDay(dayNumber(date) + days);

/** 0 is Sunday. */
export const weekday = (date: IsoDate): number => new Date(date).getUTCDay();

/** The last day of the month that lies `months` after the month of `date`. */
export function endOfMonth(date: IsoDate, months = 0): IsoDate {
  return dateOfDay(Date.UTC(Number(date.slice(0, 4)), Number(date.slice(5, 7)) + months, 0) / DAY_MS);
}

/** The same day of a later month, or that month's last day: a year after 29 February is 28 February. */
export function addMonths(date: IsoDate, months: number): IsoDate {
  const last = endOfMonth(date, months);
  const sameDay = last.slice(0, 8) + date.slice(8);
  return sameDay < last ? sameDay : last;
}

/** Orders strings by code unit, so that results do not depend on the machine's locale. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
