import { setTimeout as sleep } from 'node:timers/promises';
import { unlessAborted, type Running } from '@notchwatch/runtime';
import type { EachBatchPayload, IHeaders, KafkaMessage } from 'kafkajs';
import type { Logger } from 'pino';
import type { KafkaTopic, Received, RecordHandler } from '../kafka.ts';
import type { Client } from './client.ts';

/** Records to one call of the handler. */
const BATCH = 500;
const HEARTBEAT_MS = 1000;
/** How long the group waits for a member to finish the records in hand. A dead one is dropped by its session instead. */
const REBALANCE_MS = 300_000;
const pauseAfter = (failures: number): number => Math.min(250 * 2 ** failures, 5000);

export interface Subscription {
  readonly groupId: string;
  /** By their names on the broker. */
  readonly topics: ReadonlyMap<string, KafkaTopic>;
  readonly sessionTimeoutMs: number;
  readonly partitionsAtOnce?: number;
}

/** Of a repeated header, the last stands. */
const textOf = (headers: IHeaders = {}): Record<string, string> =>
  Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, String([value].flat().at(-1) ?? '')]),
  );

export function receivedOf(topic: KafkaTopic, { batch }: EachBatchPayload, message: KafkaMessage): Received {
  return {
    topic,
    origin: `${batch.topic}:${batch.partition}:${message.offset}`,
    key: message.key?.toString(),
    value: message.value ?? Buffer.alloc(0),
    headers: textOf(message.headers),
  };
}

/**
 * Runs one member of a group until `signal` aborts, or until it crashes, which is thrown.
 * kafkajs restarts itself after some crashes and silently not after others (its issue 1443), so here it never does.
 */
export async function runMember(
  client: Client,
  { groupId, topics, sessionTimeoutMs, partitionsAtOnce = 1 }: Subscription,
  signal: AbortSignal,
  eachBatch: (topic: KafkaTopic, payload: EachBatchPayload) => Promise<void>,
  progress: { joined?: () => void; passed?: (partition: number, offset: string) => void } = {},
): Promise<void> {
  const consumer = client.kafka.consumer({
    groupId,
    sessionTimeout: sessionTimeoutMs,
    rebalanceTimeout: REBALANCE_MS,
    heartbeatInterval: HEARTBEAT_MS,
    // An idle member beats, and notices a stop, only between fetches.
    maxWaitTimeInMs: HEARTBEAT_MS,
    allowAutoTopicCreation: false,
    retry: { retries: 3, restartOnFailure: async () => false },
  });
  const { CRASH, GROUP_JOIN, END_BATCH_PROCESS } = consumer.events;
  consumer.on(GROUP_JOIN, () => progress.joined?.());
  consumer.on(END_BATCH_PROCESS, ({ payload }) => progress.passed?.(payload.partition, payload.lastOffset));
  const crashed = new Promise<never>((_, fail) => consumer.on(CRASH, ({ payload }) => fail(payload.error)));
  crashed.catch(() => {});

  const inHand = new Set<Promise<void>>();
  async function join(): Promise<void> {
    await consumer.connect();
    await consumer.subscribe({ topics: [...topics.keys()], fromBeginning: true });
    if (signal.aborted) return;
    await consumer.run({
      eachBatchAutoResolve: false,
      // Without a threshold, kafkajs never commits a batch that holds only an aborted transaction or a marker.
      autoCommitThreshold: 1,
      partitionsConsumedConcurrently: partitionsAtOnce,
      async eachBatch(payload) {
        const topic = topics.get(payload.batch.topic);
        if (!topic || signal.aborted) return;
        const working = eachBatch(topic, payload);
        inHand.add(working);
        await working.finally(() => inHand.delete(working));
      },
    });
  }
  try {
    // A member that is stopped while joining would stay in the group, and hold its partitions until its session lapsed.
    await client.guarded(join());
    await client.guarded(unlessAborted(crashed, signal));
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await Promise.allSettled(inHand);
    await client.guarded(consumer.disconnect()).catch(() => {});
  }
}

/** Keeps a member in the group for as long as it takes, and gives records to `handle` until it has taken them. */
export function superviseMember(
  client: Client,
  subscription: Subscription,
  prepare: () => Promise<void>,
  handle: RecordHandler,
  log: Logger,
): Running {
  const stopping = new AbortController();
  const { signal } = stopping;
  const rest = (failures: number) => sleep(pauseAfter(failures), undefined, { signal }).catch(() => {});

  async function eachBatch(topic: KafkaTopic, payload: EachBatchPayload): Promise<void> {
    // kafkajs beats only between batches, so a slow handler would be put out of the group (its issue 1083).
    const beating = setInterval(() => void payload.heartbeat().catch(() => {}), HEARTBEAT_MS);
    try {
      const { messages } = payload.batch;
      for (let at = 0, failures = 0; at < messages.length && !signal.aborted;) {
        const slice = messages.slice(at, at + BATCH);
        try {
          await handle(slice.map((message) => receivedOf(topic, payload, message)));
          for (const { offset } of slice.slice(-1)) payload.resolveOffset(offset);
          [at, failures] = [at + BATCH, 0];
        } catch (error) {
          log.warn({ err: error, topic }, 'Handling Kafka messages failed, and will be tried again');
          await rest(failures++);
        }
        // Throws if the group is rebalancing, which hands the rest back.
        await payload.heartbeat();
      }
    } finally {
      clearInterval(beating);
    }
  }

  async function supervise(): Promise<void> {
    for (let failures = 0; !signal.aborted;) {
      const joined = () => {
        failures = 0;
        log.info('Joined the consumer group');
      };
      try {
        await unlessAborted(prepare(), signal);
        await runMember(client, subscription, signal, eachBatch, { joined });
      } catch (error) {
        if (!signal.aborted)
          log.warn({ err: error }, 'The Kafka consumer stopped, and will be started again');
        await rest(failures++);
      }
    }
  }

  const supervising = supervise();
  return {
    stop() {
      stopping.abort();
      return supervising;
    },
  };
}
