import { setMaxListeners } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { unlessAborted, type KafkaSettings } from '@notchwatch/runtime';
import kafkajs, { type ISocketFactory, type Kafka, type SASLOptions } from 'kafkajs';
import type { Logger } from 'pino';
import { registerCodecs } from './codecs.ts';
import { stopIdleTimer } from './idle-timer.ts';

registerCodecs();
stopIdleTimer();

export interface Client {
  readonly kafka: Kafka;
  /** Fails at once if the client is cut off. kafkajs would wait out its timeouts and retries. */
  guarded<Result>(work: Promise<Result>): Promise<Result>;
  /** Closes every connection for good, whatever is under way on it. */
  cut(): void;
}

export function openClient({ brokers, tls: ssl, sasl }: KafkaSettings, log: Logger): Client {
  const life = new AbortController();
  setMaxListeners(0, life.signal);
  const sockets = new Set<net.Socket>();
  const socketFactory: ISocketFactory = ({ host, port, onConnect }) => {
    life.signal.throwIfAborted();
    const socket = ssl
      ? tls.connect({ host, port, servername: net.isIP(host) ? undefined : host, ...ssl }, onConnect)
      : net.connect({ host, port }, onConnect);
    sockets.add(socket);
    return socket
      .setKeepAlive(true, 60_000)
      .setNoDelay()
      .on('close', () => sockets.delete(socket));
  };

  const kafka = new kafkajs.Kafka({
    clientId: 'notchwatch',
    brokers: [...brokers],
    sasl: sasl as SASLOptions | undefined,
    socketFactory,
    connectionTimeout: 10_000,
    authenticationTimeout: 10_000,
    // Few, because whoever calls tries again for as long as it takes, on new connections.
    retry: { retries: 3, initialRetryTime: 100, maxRetryTime: 1000 },
    // It reports routine retries as errors. Its own debug level would print requests, which may hold credentials.
    logLevel: kafkajs.logLevel.INFO,
    logCreator: () => (entry) => log.debug({ part: `kafkajs ${entry.namespace}` }, entry.log.message),
  });
  return {
    kafka,
    guarded: (work) => unlessAborted(work, life.signal),
    cut() {
      life.abort(new Error('The connection to Kafka was closed'));
      for (const socket of sockets) socket.destroy(life.signal.reason as Error);
    },
  };
}

interface Connectable {
  connect(): Promise<void>;
  disconnect(): Promise<void>;
}

/** A producer or admin that connects when first used, and is replaced after any failure: a broken one may never recover. */
export function renewed<Peer extends Connectable>(client: Client, create: () => Peer) {
  let current: { peer: Peer; connected: Promise<void> } | undefined;
  const connect = (peer: Peer) => ({ peer, connected: peer.connect() });
  return async <Result>(work: (peer: Peer) => Promise<Result>): Promise<Result> => {
    const used = (current ??= connect(create()));
    try {
      return await client.guarded(used.connected.then(() => work(used.peer)));
    } catch (error) {
      if (current === used) current = undefined;
      void used.peer.disconnect().catch(() => {});
      throw error;
    }
  };
}

/** Whether an error, or one that caused it, has this kafkajs name or protocol type. */
export function isCausedBy(error: unknown, ...kinds: string[]): boolean {
  if (!(error instanceof Error)) return false;
  const type = 'type' in error ? String(error.type) : '';
  return kinds.includes(error.name) || kinds.includes(type) || isCausedBy(error.cause, ...kinds);
}
