import { randomUUID } from 'node:crypto';
import { loadConfig } from '@notchwatch/runtime';
import { Kafka, logLevel, type Admin } from 'kafkajs';
import { describe, inject } from 'vitest';
import { launch, newFolder } from '../support/cli.ts';

export { kcat, produce, readPublished, readTopic } from './kcat.ts';
export { until } from './servers/hosts.ts';

export const describeDistributed = describe.skipIf(!inject('servers'));

export function servers() {
  const running = inject('servers');
  if (!running) throw new Error('There are no servers.');
  return running;
}

/** The environment of a book with topics of its own on the run's servers. */
export function environment(more: Record<string, string> = {}) {
  return {
    KAFKA_BROKERS: servers().broker.plain,
    KAFKA_PARTITIONS: '2',
    REDIS_URL: servers().redisUrl,
    NOTCHWATCH_PREFIX: `test-${randomUUID().slice(0, 8)}`,
    ...more,
  };
}
export type Environment = ReturnType<typeof environment>;

/** The same as settings for `openBook`. */
export function settingsOf(env: Environment) {
  const { kafka, redisUrl, prefix } = loadConfig({}, env);
  return { kafka, redisUrl, prefix };
}

export async function withAdmin<Result>(use: (admin: Admin) => Promise<Result>) {
  const admin = new Kafka({ brokers: [servers().broker.plain], logLevel: logLevel.NOTHING }).admin();
  await admin.connect();
  return use(admin).finally(() => admin.disconnect());
}

export const TOKEN = 'a-token-for-the-distributed-tests';

/** `notchwatch serve` on free ports, once it has started. */
export async function startService(service: string, env: Record<string, string>) {
  const process = launch(
    ['serve', service, '--metrics-port', '0', ...(service === 'api' ? ['--port', '0'] : [])],
    {
      env: { NOTCHWATCH_TOKEN: TOKEN, ...env },
      cwd: newFolder(),
    },
  );
  const [, probes = ''] = await process.printed(/metrics are on (\S+)\n/);
  const url = /listening on (\S+)/.exec(process.output.stdout)?.[1];
  return {
    ...process,
    service,
    probe: (path: string) => fetch(probes + path),
    /** By name and labels. */
    async metrics() {
      const lines = (await (await fetch(`${probes}/metrics`)).text())
        .split('\n')
        .filter((line) => /^\w/.test(line));
      return Object.fromEntries(
        lines.map((line) => [line.replace(/ \S+$/, ''), Number(line.split(' ').at(-1))]),
      );
    },
    logs: () =>
      process.output.stderr
        .split('\n')
        .filter((line) => line.startsWith('{'))
        .map((line) => JSON.parse(line) as Record<string, unknown>),
    async post(events: readonly unknown[]) {
      const answer = await fetch(`${url}/api/v1/events`, {
        method: 'POST',
        headers: { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' },
        body: JSON.stringify(events),
      });
      if (!answer.ok) throw new Error(`The API answered ${answer.status}: ${await answer.text()}`);
      return (await answer.json()) as { traceId: string };
    },
  };
}
export type Service = Awaited<ReturnType<typeof startService>>;

export const SERVICES = ['ingestion', 'rescoring', 'alerts', 'api'] as const;
