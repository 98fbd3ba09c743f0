import { createRequire } from 'node:module';

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

/**
 * kafkajs sets a 1 ms timer again and again to look at an empty queue (its issues 1556 and 1751). Adding a request
 * to the queue sets that timer anyway, so an empty one needs none. This is mended in memory, because a patched
 * file would not survive an installation; it relies on the version that package.json pins.
 */
export function stopIdleTimer(): void {
  const { prototype } = createRequire(import.meta.url)('kafkajs/src/network/requestQueue') as {
    prototype: RequestQueue;
  };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}
