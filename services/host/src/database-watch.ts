import { randomUUID } from 'node:crypto';
import {
  BUSY_FACTOR,
  CodedError,
  keepWatch,
  NOTICE_MS,
  sayWaiting,
  type Running,
  type Waiter,
} from '@notchwatch/runtime';
import { longestLockWait, openDatabase } from '@notchwatch/store';

/** Keeps a command from waiting for ever on a database that is silent or locked. Its own connections are to use `url`. */
export function watchDatabase(waiter: Waiter, given: string): Running & { readonly url: string } {
  const name = `notchwatch command ${randomUUID().slice(0, 8)}`;
  // A pool of its own, since the command's may be full of the very queries that wait.
  const database = openDatabase(given);
  const limit = waiter.seconds * BUSY_FACTOR;
  let told = false;
  const watch = keepWatch(waiter, 'the database', async () => {
    const { seconds, holder } = await longestLockWait(database, name);
    const lock = `a lock that process ${holder} of the database holds`;
    if (seconds > limit)
      waiter.giveUp(new CodedError('unreachable', `Gave up waiting for ${lock} after ${limit} s.`));
    if (told || seconds * 1000 < NOTICE_MS) return;
    told = true;
    sayWaiting(waiter, lock, limit);
  });
  return {
    url: `${given}${given.includes('?') ? '&' : '?'}application_name=${encodeURIComponent(name)}`,
    async stop() {
      await watch.stop();
      // Not waited for, since its last look may never be answered.
      void database.close().catch(() => {});
    },
  };
}
