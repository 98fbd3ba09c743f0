import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { loadConfig } from '@notchwatch/runtime';
import type { AuditEntry } from '@notchwatch/store';
import { Kafka, logLevel, type Admin } from 'kafkajs';
import { describe, inject } from 'vitest';
import { launch, newFolder } from '../support/cli.ts';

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

/** kcat is built on librdkafka, and shares nothing with our client. */
export async function kcat(
  env: Environment,
  topic: string,
  args: readonly string[],
  input: string | Buffer = '',
) {
  const child = spawn('kcat', ['-b', env.KAFKA_BROKERS, '-t', `${env.NOTCHWATCH_PREFIX}.${topic}`, ...args], {
    timeout: 100_000,
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => {}).end(input);
  const [status] = await once(child, 'close');
  if (status !== 0 || output.stderr.includes('Delivery failed'))
    throw new Error(`kcat failed: ${output.stderr}`);
  return output;
}

/** One message for each event, keyed by its subject or obligor. Returns once the broker has acknowledged them all. */
export function produce(
  env: Environment,
  topic: string,
  events: readonly { data: object }[],
  args: readonly string[] = [],
) {
  const lines = events.map((event) => {
    const { subjectId, issuer } = event.data as Record<string, string>;
    return `${subjectId ?? issuer}\t${JSON.stringify(event)}\n`;
  });
  return kcat(env, topic, ['-P', '-K', '\t', ...args], lines.join(''));
}

/** All that a topic holds now. */
export async function readTopic(env: Environment, topic: string) {
  const { stdout } = await kcat(env, topic, ['-C', '-e', '-q', '-J', '-X', 'fetch.wait.max.ms=20']);
  return stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line) as { key: string | null; payload: string; headers?: string[] });
}

export const readPublished = async (env: Environment, topic: 'alerts' | 'rating-actions') =>
  (await readTopic(env, topic)).map(({ key, payload }) => ({
    key,
    entry: JSON.parse(payload) as AuditEntry,
  }));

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
