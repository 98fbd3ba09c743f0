import type { KafkaSettings } from '@notchwatch/runtime';
import type { Logger } from 'pino';
import { KAFKA_TOPICS } from '../kafka.ts';
import { openClient } from './client.ts';

export async function describeCluster(settings: KafkaSettings, prefix: string, log: Logger) {
  const client = openClient(settings, log);
  const admin = client.kafka.admin();
  try {
    await admin.connect();
    const { brokers } = await admin.describeCluster();
    // All topics are asked for, since naming one that is missing can make the broker create it.
    const { topics } = await admin.fetchTopicMetadata();
    const wanted = KAFKA_TOPICS.map((topic) => `${prefix}.${topic}`);
    const ours = topics.filter(({ name }) => wanted.includes(name));
    return {
      brokers: brokers.length,
      missing: wanted.filter((name) => !ours.some((topic) => topic.name === name)),
      underReplicated: ours
        .filter(({ partitions }) => partitions.some(({ isr, replicas }) => isr.length < replicas.length))
        .map(({ name }) => name),
    };
  } finally {
    client.cut();
  }
}
