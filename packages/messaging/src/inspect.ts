import type { KafkaSettings } from '@notchwatch/runtime';
import type { Logger } from 'pino';
import { connectRedis } from './redis.ts';

/** The fields of Redis's INFO. */
export async function inspectRedis(
  server: Parameters<typeof connectRedis>[0],
): Promise<Readonly<Partial<Record<string, string>>>> {
  const redis = await connectRedis(server, { maxRetriesPerRequest: 0 }, () => {});
  const info = await redis.info().finally(() => redis.disconnect());
  return Object.fromEntries(
    [...info.matchAll(/^(\w+):(.*?)\r?$/gm)].map(([, name = '', value]) => [name, value]),
  );
}

/** The cluster as it is. Unlike `Kafka.check`, it creates no topic. */
export const inspectKafka = async (settings: KafkaSettings, prefix: string, log: Logger) =>
  (await import('./kafka/kafkajs/inspect.ts')).describeCluster(settings, prefix, log);
