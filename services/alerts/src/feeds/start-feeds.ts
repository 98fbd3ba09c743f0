import { wakeOnNotice } from '@notchwatch/messaging';
import { chore, type Running, type Runtime } from '@notchwatch/runtime';
import { AUDIT_CHANNEL, planDeliveries } from '@notchwatch/store';
import { deliverNext, feedsOwed } from './deliver.ts';
import type { FeedSettings } from './send.ts';

const POLL_MS = 10_000;
/** How often to look again while a group is still growing. */
const GROWING_MS = 250;
/** On stopping, no attempt begins after this long. What is left goes when a notchwatch next runs. */
const FAREWELL_MS = 3000;

/** Sends webhooks and mail for what is added to the audit trail. */
export async function startFeeds(runtime: Runtime, settings: FeedSettings): Promise<Running> {
  const { database, clock, log } = runtime;
  /** One for each feed, so that a receiver that hangs holds up no other. */
  const lanes = new Map<string, Promise<void>>();
  /** Why a lane last broke off. A receiver's refusal is no such fault: it is kept with the delivery. */
  const faults = new Map<string, unknown>();
  let alarm: NodeJS.Timeout | undefined;
  let deadline = Infinity;

  async function drain(feedId: string): Promise<void> {
    try {
      while (Date.now() < deadline && (await deliverNext(runtime, settings, feedId)));
      faults.delete(feedId);
      passes.wake();
    } catch (error) {
      if (!faults.has(feedId))
        log.warn({ err: error }, 'Sending notifications failed, and will be tried again');
      faults.set(feedId, error);
    }
    lanes.delete(feedId);
  }

  async function pass(): Promise<void> {
    const growing = await planDeliveries(database, clock());
    const owed = await feedsOwed(database, settings);
    const idle = owed.filter(({ id }) => !lanes.has(id));
    for (const { id, inMs } of idle) if (inMs <= 0) lanes.set(id, drain(id));
    const soonest = Math.min(
      growing ? GROWING_MS : POLL_MS,
      ...idle.map(({ inMs }) => (inMs > 0 ? inMs : POLL_MS)),
    );
    clearTimeout(alarm);
    if (soonest < POLL_MS) alarm = setTimeout(() => passes.wake(), soonest).unref();
    for (const [feedId, cause] of faults)
      if (owed.some(({ id }) => id === feedId)) throw new Error('they cannot be sent', { cause });
      else faults.delete(feedId);
  }

  const passes = chore('Planning notifications', POLL_MS, log, pass, { brief: true });
  const planning = await wakeOnNotice(passes, runtime, AUDIT_CHANNEL);

  return {
    async stop() {
      deadline = Date.now() + FAREWELL_MS;
      await planning.stop();
      await Promise.all(lanes.values());
      // A command that only ingests ends at once, and its alerts must still go out.
      deadline = Date.now() + FAREWELL_MS;
      await pass().catch((error: unknown) =>
        log.warn({ err: error }, 'Some notifications wait for the next start'),
      );
      await Promise.all(lanes.values());
      clearTimeout(alarm);
    },
  };
}
