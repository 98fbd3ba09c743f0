import { randomUUID } from 'node:crypto';
import { describeError, type KafkaSettings } from '@notchwatch/runtime';
import kafkajs, { type ITopicConfig } from 'kafkajs';
import type { Logger } from 'pino';
import {
  GROUPS,
  KAFKA_TOPICS,
  KafkaLoginRefused,
  RecordTooLarge,
  type Kafka,
  type KafkaNames,
  type KafkaRecord,
  type KafkaTopic,
} from '../kafka.ts';
import { inParts } from '../parts.ts';
import { isCausedBy, openClient, renewed } from './client.ts';
import { receivedOf, runMember, superviseMember } from './consumer.ts';
import { ensureTopics } from './topics.ts';

/** Left in each message for its key, its headers and Kafka's own framing. */
const ENVELOPE_BYTES = 16_384;
const RECORD_OVERHEAD_BYTES = 64;
const WIND_DOWN_MS = 5000;

const sizeOf = ({ key = '', value, headers = {} }: KafkaRecord): number =>
  RECORD_OVERHEAD_BYTES + value.length + Buffer.byteLength(key + JSON.stringify(headers));

/** The broker's limit is on a batch, and kafkajs makes one of all that it is given for a partition. */
function batchesOf(records: readonly KafkaRecord[], limit: number): KafkaRecord[][] {
  const batches: KafkaRecord[][] = [];
  let size = Infinity;
  for (const record of records) {
    if ((size += sizeOf(record)) > limit) {
      batches.push([]);
      size = sizeOf(record);
    }
    batches.at(-1)?.push(record);
  }
  return batches;
}

const LOGIN_REFUSALS = ['KafkaJSSASLAuthenticationError', 'UNSUPPORTED_SASL_MECHANISM', 'ILLEGAL_SASL_STATE'];

/** Names the settings that may be at fault. kafkajs passes on only the text of an error of TLS. */
function failureOf(cause: unknown): Error {
  if (isCausedBy(cause, ...LOGIN_REFUSALS))
    return new KafkaLoginRefused(
      'KAFKA_SASL_MECHANISM, KAFKA_SASL_USERNAME, KAFKA_SASL_PASSWORD: Kafka refused the login',
      { cause },
    );
  if (/Connection error: .*certificate/.test(describeError(cause)))
    return new KafkaLoginRefused('KAFKA_TLS_CA_FILE, KAFKA_TLS_CERT_FILE: a certificate was refused', {
      cause,
    });
  return new Error('KAFKA_BROKERS: Kafka is not available', { cause });
}

export function kafkaJsAdapter(settings: KafkaSettings, { prefix, book }: KafkaNames, log: Logger): Kafka {
  const client = openClient(settings, log);
  const withAdmin = renewed(client, () => client.kafka.admin());
  const withProducer = renewed(client, () =>
    client.kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    }),
  );
  const nameOf = (topic: KafkaTopic) => `${prefix}.${topic}`;
  const groupIdOf = (group: string) => [prefix, group, book].filter(Boolean).join('.');
  const subscriptionOf = (group: string, topics: readonly KafkaTopic[]) => ({
    groupId: groupIdOf(group),
    topics: new Map(topics.map((topic) => [nameOf(topic), topic])),
    sessionTimeoutMs: settings.sessionTimeoutMs,
  });
  const configOf = (topic: KafkaTopic): ITopicConfig => ({
    topic: nameOf(topic),
    // The broker's default.
    replicationFactor: -1,
    numPartitions: topic === 'dead-letters' ? 1 : settings.partitions,
    configEntries: topic === 'dead-letters' ? [{ name: 'retention.ms', value: '-1' }] : [],
  });

  let checking: Promise<void> | undefined;
  let topicsExist = false;
  async function checkNow(): Promise<void> {
    try {
      await withAdmin((admin) => ensureTopics(admin, KAFKA_TOPICS.map(configOf)));
      topicsExist = true;
    } catch (cause) {
      throw failureOf(cause);
    }
  }
  const check = () => (checking ??= checkNow().finally(() => (checking = undefined)));

  async function rangesOf(topic: KafkaTopic) {
    if (!topicsExist) await check();
    return withAdmin((admin) => admin.fetchTopicOffsets(nameOf(topic)));
  }

  let cutting: NodeJS.Timeout | undefined;
  return {
    check,
    async send(topic, records) {
      if (records.length === 0) return;
      if (!topicsExist) await check();
      const limit = settings.maxMessageBytes - ENVELOPE_BYTES;
      const parts = records.flatMap((record) => inParts(record, limit));
      for (const messages of batchesOf(parts, limit)) {
        await withProducer((producer) =>
          producer.send({
            topic: nameOf(topic),
            messages,
            acks: -1,
            compression: kafkajs.CompressionTypes.GZIP,
          }),
        ).catch((cause: unknown) => {
          topicsExist = false;
          if (!isCausedBy(cause, 'MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE')) throw cause;
          throw new RecordTooLarge(
            `A message is too large for ${nameOf(topic)}; check KAFKA_MAX_MESSAGE_BYTES against the broker's limit`,
          );
        });
      }
    },

    consume(group, handle, partitionsAtOnce) {
      const subscription = { ...subscriptionOf(group, GROUPS[group]), partitionsAtOnce };
      return superviseMember(client, subscription, check, handle, log.child({ group: subscription.groupId }));
    },

    async browse(topic, handle) {
      const ranges = (await rangesOf(topic)).filter(({ low, high }) => low !== high);
      if (ranges.length === 0) return async () => {};
      const ends = new Map(ranges.map(({ partition, high }) => [partition, BigInt(high)]));
      const subscription = subscriptionOf(`browse-${randomUUID()}`, [topic]);
      const done = new AbortController();
      let failure: { error: unknown } | undefined;
      await runMember(
        client,
        subscription,
        done.signal,
        async (_, payload) => {
          const { partition, messages } = payload.batch;
          const held = messages.filter(({ offset }) => BigInt(offset) < (ends.get(partition) ?? 0n));
          await handle(held.map((message) => receivedOf(topic, payload, message))).catch((error: unknown) => {
            failure = { error };
            done.abort();
          });
          payload.resolveOffset(payload.batch.lastOffset());
        },
        {
          passed(partition, offset) {
            if (BigInt(offset) + 1n >= (ends.get(partition) ?? 0n)) ends.delete(partition);
            if (ends.size === 0) done.abort();
          },
        },
      );
      // Left behind, it would lapse by itself.
      await withAdmin((admin) => admin.deleteGroups([subscription.groupId])).catch(() => {});
      if (failure) throw failure.error;
      const partitions = ranges.map(({ partition, high }) => ({ partition, offset: high }));
      return () => withAdmin((admin) => admin.deleteTopicRecords({ topic: nameOf(topic), partitions }));
    },

    async count(topic, group) {
      const ranges = await rangesOf(topic);
      const [committed] = group
        ? await withAdmin((admin) =>
            admin.fetchOffsets({ groupId: groupIdOf(group), topics: [nameOf(topic)] }),
          )
        : [];
      return ranges.reduce((sum, { partition, low, high }) => {
        const offset = committed?.partitions.find((entry) => entry.partition === partition)?.offset ?? low;
        return sum + Math.max(Number(high) - Math.max(Number(low), Number(offset)), 0);
      }, 0);
    },

    windDown() {
      cutting ??= setTimeout(() => client.cut(), WIND_DOWN_MS);
    },
    async stop() {
      clearTimeout(cutting);
      client.cut();
    },
  };
}
