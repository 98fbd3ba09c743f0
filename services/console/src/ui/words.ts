import { dateIn, minuteIn } from '@notchwatch/events/time-zones';

export {
  formatCell,
  formatRowCell,
  inWords as label,
  isBreached,
  percent,
} from '@notchwatch/methodologies/format';

export const count = (value: number): string => value.toLocaleString('en-US');

export const plural = (value: number, noun: string, nouns = `${noun}s`): string =>
  `${count(value)} ${value === 1 ? noun : nouns}`;

/** What a form or a program posts as events is recorded as a file called "request". */
export const fileName = (name: string): string => (name === 'request' ? 'A form entry or API call' : name);

let bookZone = 'UTC';

/** Every date and time is shown in the book's zone, wherever the reader is. */
export const keepTimeZone = (timeZone: string): void => void (bookZone = timeZone);

export const dateOf = (moment: Date): string => dateIn(bookZone, moment);

export const timeOf = (instant: string): string => minuteIn(bookZone, new Date(instant));

const DAY = 86_400_000;

export const addDays = (date: string, days: number): string =>
  new Date(Date.parse(date) + days * DAY).toISOString().slice(0, 10);

/** How long ago, in the largest whole unit: "5 min", "3 h", "12 d". */
export function ageOf(instant: string, now = Date.now()): string {
  const minutes = Math.max(0, Math.floor((now - Date.parse(instant)) / 60_000));
  if (minutes < 60) return minutes === 0 ? 'now' : `${minutes} min`;
  return minutes < 24 * 60 ? `${Math.floor(minutes / 60)} h` : `${Math.floor(minutes / (24 * 60))} d`;
}
