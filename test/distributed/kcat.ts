import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { AuditEntry } from '@notchwatch/store';

interface Environment {
  readonly KAFKA_BROKERS: string;
  readonly NOTCHWATCH_PREFIX: string;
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
