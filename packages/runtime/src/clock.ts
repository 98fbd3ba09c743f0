import { dateIn, type IsoDate } from '@notchwatch/events';
import { machineTimeZone } from '@notchwatch/store/machine-zone';

export interface Clock {
  (): Date;
  /** The book's. A clock with no book behind it has none, and goes by the machine's. */
  timeZone?: string;
}

export const systemClock: Clock = () => new Date();

/** The same time, told in a zone. */
export const clockIn = (timeZone: string, now: () => Date): Clock => Object.assign(() => now(), { timeZone });

export const zoneOf = (clock: Clock): string => clock.timeZone ?? machineTimeZone();

/** A gate dated today in Tokyo must not wait for midnight in London. */
export const todayOn = (clock: Clock): IsoDate => dateIn(zoneOf(clock), clock());
