import type { Database, Message, Topic } from '@notchwatch/store';
import type { Logger } from 'pino';
import type { Clock } from './clock.ts';
import type { Running } from './running.ts';
import type { TlsFiles } from './tls-config.ts';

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
  readonly redis?: { readonly url: string; readonly tls?: TlsFiles; readonly prefix: string };
}
