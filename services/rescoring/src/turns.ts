import { setImmediate as letOthersRun, setTimeout as sleep } from 'node:timers/promises';

/** Queued work goes on after this long, should the reserve's batch be waiting for a lock. */
const LONGEST_PAUSE_MS = 1000;

export interface Turns {
  /** Runs at once. */
  reserved<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Runs after the queued work before it. It must call `pause` often, and never while it holds a lock. */
  queued<Result>(work: (pause: () => Promise<void>) => Promise<Result>): Promise<Result>;
}

/** Shares one thread between the reserve and the queue. A pause lasts for one of the reserve's batches, so nothing starves. */
export function openTurns(): Turns {
  let reservedInHand: Promise<unknown> | undefined;
  let last: Promise<unknown> = Promise.resolve();

  async function pause(): Promise<void> {
    await letOthersRun();
    await reservedInHand;
  }

  return {
    reserved(work) {
      const working = work();
      reservedInHand = Promise.race([Promise.allSettled([working]), sleep(LONGEST_PAUSE_MS)]);
      return working;
    },
    queued(work) {
      const working = last.then(() => work(pause));
      last = Promise.allSettled([working]);
      return working;
    },
  };
}
