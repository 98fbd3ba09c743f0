import { addDays, dateOf } from '@notchwatch/events';
import { parseDailyIndex } from '@notchwatch/readers';
import { addFilings, loadEdgarAccess, saveIndexProgress, type Sql } from '@notchwatch/store';
import type { EdgarClient } from './client.ts';
import { followedAmong } from './filers.ts';

const EVERY_MS = 60 * 60_000;
/** An index that has not come in this many days is a weekend's or a holiday's, and never will. */
const LATE_DAYS = 5;
/** After a longer stop, the filers' own lists cover the rest. */
const MOST_DAYS = 30;

/** Reads each day's index of all filings, as a second witness to the filers' own lists. It does so at most hourly. */
export async function readDailyIndexes(sql: Sql, client: EdgarClient, now: Date): Promise<void> {
  const access = await loadEdgarAccess(sql);
  if (!access || now.getTime() - (access.indexTriedAt?.getTime() ?? 0) < EVERY_MS) return;
  const today = dateOf(now);
  let through = [access.indexedThrough, addDays(today, -MOST_DAYS)].sort()[1] ?? today;
  try {
    for (let day = addDays(through, 1); day < today; day = addDays(day, 1)) {
      const filings = await client.list(client.addresses.dailyIndex(day), parseDailyIndex);
      if (filings) await addFilings(sql, followedAmong(client, filings));
      // Indexes come in order, so one that is there also settles the missing days before it.
      if (filings || day <= addDays(today, -LATE_DAYS)) through = day;
    }
  } finally {
    await saveIndexProgress(sql, through, now);
  }
}
