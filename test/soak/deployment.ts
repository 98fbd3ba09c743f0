import { execFile } from 'node:child_process';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { newToken, openDatabase, outstanding, readBacklog } from '@notchwatch/store';
import { topicOf } from '../distributed/fault-stream.ts';
import { kcat } from '../distributed/kcat.ts';
import { until } from '../distributed/servers/hosts.ts';
import { webhookReceiver } from '../workflow/receivers.ts';
import { PATIENCE_MS, type Servers } from './harness.ts';
import { replicaOf, type Replica } from './replica.ts';
import type { Message } from './stream.ts';

export const CLI = resolve(import.meta.dirname, '../../dist/notchwatch.js');
export const SERVICES = ['ingestion', 'rescoring', 'alerts', 'api'];

/** One notification leaves out a party's fall that its drift alert tells of. With a feed each, every alert is told once. */
export const FEEDS = {
  drift: ['scorecard-drift'],
  others: [
    'party-deterioration',
    'monitor-placement',
    'redemption-gate',
    'late-report',
    'significant-change',
    'thin-headroom',
    'data-quality',
  ],
};

/** A new book on the servers, with a database, topics and a webhook receiver of its own. */
export async function deploy(servers: Servers, name: string, TZ: string) {
  const admin = openDatabase(servers.postgres.url);
  await admin.query(`CREATE DATABASE ${name}`).finally(() => admin.close());
  const env = {
    DATABASE_URL: servers.postgres.url.replace(/\/postgres$/, `/${name}`),
    REDIS_URL: servers.redis.url,
    KAFKA_BROKERS: servers.kafka.addresses.join(),
    KAFKA_SESSION_TIMEOUT_MS: '10000',
    NOTCHWATCH_PREFIX: name,
    NOTCHWATCH_TOKEN: newToken(),
    NOTCHWATCH_DATA_DIR: join(servers.scratch, name),
    LOG_LEVEL: 'warn',
    TZ,
  };
  const database = openDatabase(env.DATABASE_URL);
  const receiver = await webhookReceiver();
  const replicas: Replica[] = [];
  const sent = { events: 0, http: 0, kafka: 0, again: 0 };
  let [started, requests, batches] = [0, 0, 0];

  /** One attempt, on each API replica in turn. */
  async function call<Answer>(path: string, body: unknown): Promise<Answer> {
    const apis = replicas.filter(({ service }) => service === 'api');
    const answer = await fetch(`${apis[requests++ % apis.length].urls.api}/api/v1${path}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${env.NOTCHWATCH_TOKEN}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(120_000),
    });
    if (!answer.ok) throw new Error(`The API answered ${answer.status}: ${await answer.text()}`);
    return (await answer.json()) as Answer;
  }

  // Each sends until it is acknowledged, as a careful producer does, and not again after that.
  async function overHttp(messages: readonly Message[]): Promise<void> {
    if (messages.length > 0) await until('the API', () => call('/events', messages.flat()), PATIENCE_MS);
  }
  async function overKafka(messages: readonly Message[]): Promise<void> {
    for (const topic of new Set(messages.map(([first]) => topicOf(first)))) {
      const records = messages
        .filter(([first]) => topicOf(first) === topic)
        .map((events) => {
          const { subjectId, issuer } = events[0].data as Record<string, string>;
          return `${subjectId ?? issuer}\t${events.map((event) => JSON.stringify(event)).join('\n')}|`;
        });
      const args = ['-P', '-K', '\t', '-D', '|', '-X', 'acks=all', '-X', 'message.timeout.ms=30000'];
      await until('Kafka', () => kcat(env, topic, args, records.join('')), PATIENCE_MS);
    }
  }

  /** Looks once a second, since counting a million events is not free. */
  async function waitFor(what: string, look: () => Promise<boolean>): Promise<void> {
    await until(what, async () => (await look()) || sleep(800, false), PATIENCE_MS);
  }
  const isTrue = async (condition: string) => (await database.query(`SELECT WHERE ${condition}`)).length > 0;

  /** All that was sent is stored, rescored and alerted on, and its notifications are made up. */
  async function caughtUp(): Promise<void> {
    await waitFor(`${sent.events} events to be stored`, () =>
      isTrue(`(SELECT count(*) FROM events WHERE id LIKE 'e_-%') >= ${sent.events}`),
    );
    await waitFor('rescoring and alerts', async () => (await outstanding(database)).length === 0);
    await waitFor('notifications to be planned', () =>
      isTrue(`NOT EXISTS (SELECT FROM notices)
              AND NOT EXISTS (SELECT FROM feeds WHERE position < (SELECT max(position) FROM audit_trail))`),
    );
  }

  return {
    env,
    database,
    receiver,
    replicas,
    sent,
    call,
    caughtUp,
    waitFor,
    async start(cli: string, services: readonly string[]) {
      const added = services.map((service) =>
        replicaOf(cli, service, env, join(servers.scratch, `${name}-${service}-${++started}.log`)),
      );
      replicas.push(...added);
      servers.removals.push(...added.map((replica) => () => replica.remove()));
      await Promise.all(added.map((replica) => replica.start()));
    },
    /** With SIGTERM. Returns their exit statuses. */
    async stop(services = SERVICES) {
      const leaving = replicas.filter(({ service }) => services.includes(service));
      for (const replica of leaving) replicas.splice(replicas.indexOf(replica), 1);
      return Promise.all(leaving.map((replica) => replica.stop()));
    },
    /** A one-off command's standard output, whatever its exit status. */
    async run(cli: string, ...args: string[]) {
      const running = promisify(execFile)(process.execPath, [cli, ...args], { env, maxBuffer: 2 ** 28 });
      servers.removals.push(async () => running.child.kill('SIGKILL'));
      return running.then(
        ({ stdout, stderr }) => ({ status: 0, stdout, stderr }),
        ({ code, stdout, stderr }: { code: number; stdout: string; stderr: string }) => ({
          status: code,
          stdout,
          stderr,
        }),
      );
    },
    async addFeeds(feeds: Record<string, readonly string[]> = FEEDS) {
      for (const [feed, kinds] of Object.entries(feeds))
        await call('/feeds', {
          name: feed,
          channel: 'webhook',
          url: `${receiver.url}/alerts`,
          route: { kinds },
        });
    },
    /** Half over each channel, at once. One batch in twenty goes a second time, each message by the other channel. */
    async send(batch: readonly Message[], { kafkaOnly = false } = {}) {
      // Kafka may not assign a rating.
      const isForHttp = (message: Message, nth: number) =>
        !kafkaOnly && (nth % 2 === 0 || message[0].type === 'subject.registered');
      const [http, kafka] = [
        batch.filter(isForHttp),
        batch.filter((message, nth) => !isForHttp(message, nth)),
      ];
      const again = ++batches % 20 === 0 && !kafkaOnly;
      const repeats = again ? http.filter(([{ type }]) => type !== 'subject.registered') : [];
      await Promise.all([overHttp(http), overKafka([...kafka, ...repeats])]);
      if (again) await overHttp(kafka);
      sent.events += batch.flat().length;
      sent.http += http.flat().length;
      sent.kafka += kafka.flat().length;
      if (again) sent.again += repeats.flat().length + kafka.flat().length;
    },
    /** Nothing is left anywhere. The sweeps alone would put the book right, so the carriers must have recovered too. */
    async drained() {
      await caughtUp();
      for (const replica of replicas) await waitFor(`${replica.service} to be idle`, () => replica.isIdle());
      await waitFor('the outbox and the publisher', async () =>
        Object.values(await readBacklog(database)).every((count) => count === 0),
      );
      await waitFor('the deliveries', () =>
        isTrue(`NOT EXISTS (SELECT FROM deliveries WHERE status = 'pending')`),
      );
    },
  };
}
export type Deployment = Awaited<ReturnType<typeof deploy>>;
