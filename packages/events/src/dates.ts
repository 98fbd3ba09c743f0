/** A calendar date, YYYY-MM-DD. Such strings sort in date order and have no time zone. */
export type IsoDate = string;

export const DAY_MS = 86_400_000;

const dayNumber = (date: IsoDate): number => Date.parse(date) / DAY_MS;

/** The UTC date of an instant. */
export const dateOf = (instant: Date): IsoDate => instant.toISOString().slice(0, 10);

export const daysBetween = (from: IsoDate, to: IsoDate): number => dayNumber(to) - dayNumber(from);

export const addDays = (date: IsoDate, days: number): IsoDate =>
  dateOf(new Date((dayNumber(date) + days) * DAY_MS));

/** 0 is Sunday. */
export const weekday = (date: IsoDate): number => new Date(date).getUTCDay();

/** The last day of the month that lies `months` after the month of `date`. */
export function endOfMonth(date: IsoDate, months = 0): IsoDate {
  return dateOf(new Date(Date.UTC(Number(date.slice(0, 4)), Number(date.slice(5, 7)) + months, 0)));
}

/** The same day of a later month, or that month's last day: a year after 29 February is 28 February. */
export function addMonths(date: IsoDate, months: number): IsoDate {
  const last = endOfMonth(date, months);
  const sameDay = last.slice(0, 8) + date.slice(8);
  return sameDay < last ? sameDay : last;
}

/** Orders strings by code unit, so that results do not depend on the machine's locale. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
