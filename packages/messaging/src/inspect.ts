import { describeError, type KafkaSettings } from '@notchwatch/runtime';
import type { Logger } from 'pino';
import { connectRedis } from './redis.ts';

/** The fields of Redis's INFO, and why it refuses writes, if it does. */
export async function inspectRedis(
  server: Parameters<typeof connectRedis>[0],
  prefix: string,
): Promise<{ info: Readonly<Partial<Record<string, string>>>; refusal?: string }> {
  const redis = await connectRedis(server, { maxRetriesPerRequest: 0 }, () => {});
  try {
    const lines = [...(await redis.info()).matchAll(/^(\w+):(.*?)\r?$/gm)];
    // XX sets only a key that exists, so this is refused as any write would be, and changes nothing.
    const refusal = await redis.set(`${prefix}:never-set`, '', 'XX').then(() => undefined, describeError);
    return { info: Object.fromEntries(lines.map(([, name = '', value]) => [name, value])), refusal };
  } finally {
    redis.disconnect();
  }
}

/** The cluster as it is. Unlike `Kafka.check`, it creates no topic. */
export const inspectKafka = async (settings: KafkaSettings, prefix: string, log: Logger) =>
  (await import('./kafka/kafkajs/inspect.ts')).describeCluster(settings, prefix, log);
