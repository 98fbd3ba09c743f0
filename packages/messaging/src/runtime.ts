import type { Clock, Database, Message, Topic } from '@notchwatch/store';
import type { Logger } from 'pino';

export interface Running {
  /** Finishes the work in hand, then lets go of every connection and timer. */
  stop(): Promise<void>;
}

/**
 * Carries committed outbox messages to the service that handles them: at least once, and each to one of its replicas.
 * A batch whose handler throws is offered again.
 */
export interface Bus {
  subscribe<Name extends Topic>(
    topic: Name,
    handle: (messages: Message<Name>[]) => Promise<void>,
  ): Promise<Running>;
}

/** What every service runs on. The profile decides only what stands behind each part. */
export interface Runtime {
  readonly database: Database;
  readonly bus: Bus;
  readonly log: Logger;
  readonly clock: Clock;
  /** Rescoring jobs go through this Redis, under keys that start with the prefix, or else through PostgreSQL. */
  readonly redis?: { readonly url: string; readonly prefix: string };
}

/** Stops the parts in the reverse of their starting order. One that fails to stop does not keep the rest running. */
export function together(parts: readonly Running[]): Running {
  return {
    async stop() {
      const failures: unknown[] = [];
      for (const part of parts.toReversed()) await part.stop().catch((error) => failures.push(error));
      if (failures.length > 0) throw failures[0];
    },
  };
}
