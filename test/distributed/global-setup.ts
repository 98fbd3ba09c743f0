import type { TestProject } from 'vitest/node';
import { findHost, type Host } from './servers/hosts.ts';
import { startKafka, type Broker } from './servers/kafka.ts';
import { startRedis } from './servers/redis.ts';

declare module 'vitest' {
  interface ProvidedContext {
    /** This run's own Kafka and Redis; null on a machine that cannot start them. */
    servers: { host: Host; broker: Broker; redisUrl: string } | null;
    /** What such a machine lacks, for the end of the run's report. */
    whyNoServers?: string;
  }
}

export default async function setUp(project: TestProject) {
  const found = findHost();
  if ('lacking' in found) {
    const message = `The distributed suite needs: ${found.lacking.join(', ')}.`;
    if (process.env.TEST_SERVERS) throw new Error(message);
    project.provide('servers', null);
    project.provide('whyNoServers', message);
    return undefined;
  }
  const { host } = found;
  const { scratch } = project.getProvidedContext();
  const [kafka, redis] = await Promise.all([startKafka(host, scratch), startRedis(host, scratch)]);
  project.provide('servers', { host, broker: kafka.broker, redisUrl: redis.url });
  return async () => {
    await Promise.all([kafka.remove(), redis.remove()]);
  };
}
