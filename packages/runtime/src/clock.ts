import { dateOf, type IsoDate } from '@notchwatch/events';

export type Clock = () => Date;

export const systemClock: Clock = () => new Date();

/** The date in the process's time zone (`TZ`): a gate dated today in Tokyo must not wait for midnight in London. */
export function todayOn(clock: Clock): IsoDate {
  const now = clock();
  return dateOf(new Date(now.getTime() - now.getTimezoneOffset() * 60_000));
}
