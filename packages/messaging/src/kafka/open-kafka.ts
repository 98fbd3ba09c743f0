import type { KafkaSettings } from '@notchwatch/runtime';
import type { Logger } from 'pino';
import type { Kafka, KafkaNames } from './kafka.ts';

/** Connects to nothing until it is used. The client library is loaded only now. */
export async function openKafka(settings: KafkaSettings, names: KafkaNames, log: Logger): Promise<Kafka> {
  const { kafkaJsAdapter } = await import('./kafkajs/adapter.ts');
  return kafkaJsAdapter(settings, names, log);
}
