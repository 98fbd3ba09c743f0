import { chore, type Bus } from '@notchwatch/runtime';
import { drainOutbox, OUTBOX_CHANNEL, type Database } from '@notchwatch/store';
import type { Logger } from 'pino';
import { wakeOnNotice } from './wakeups.ts';

const BATCH = 500;
/** A net under LISTEN, for messages that another process took and then died with. */
const POLL_MS = 5000;

/** Delivers straight from the outbox table, woken by LISTEN/NOTIFY. */
export function outboxBus(database: Database, log: Logger): Bus {
  return {
    async subscribe(topic, handle) {
      const draining = chore(`Delivering ${topic}`, POLL_MS, log, async () => {
        if ((await drainOutbox(database, topic, BATCH, handle)) === BATCH) draining.wake();
      });
      return wakeOnNotice(draining, { database, log }, OUTBOX_CHANNEL, topic);
    },
  };
}
