import { loadSettings, type Sql } from '@notchwatch/store';
import type { Logger } from 'pino';
import { chore } from './chore.ts';
import { clockIn, type Clock } from './clock.ts';
import type { Running } from './running.ts';

const LOOK_MS = 2000;

/** A clock in the book's time zone, which follows a change made by any process. */
export async function openBookClock(sql: Sql, now: Clock, log: Logger): Promise<Running & { clock: Clock }> {
  const clock = clockIn((await loadSettings(sql)).timeZone, now);
  const following = chore('Reading the time zone', LOOK_MS, log, async () => {
    const before = clock.timeZone;
    // An outage is reported by the work that it stops.
    const settings = await loadSettings(sql).catch(() => undefined);
    // A change made in this process meanwhile is newer than what was read.
    if (settings && clock.timeZone === before) clock.timeZone = settings.timeZone;
  });
  return { clock, stop: () => following.stop() };
}
