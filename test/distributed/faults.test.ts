import { setTimeout as sleep } from 'node:timers/promises';
import { openDatabase, outstanding, readAudit, readBacklog, type Database } from '@notchwatch/store';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { assessmentsInForce } from '../support/assessments.ts';
import { registered, report, rerated } from '../support/events.ts';
import { bookForTest } from '../support/pipeline.ts';
import { aroundNoon, disordered, orderlyEvents, seeded, topicOf, type StreamEvent } from './fault-stream.ts';
import type { Server } from './servers/hosts.ts';
import { startKafka } from './servers/kafka.ts';
import { startPostgres } from './servers/postgres.ts';
import { startRedis } from './servers/redis.ts';
import {
  describeDistributed,
  environment,
  produce,
  readPublished,
  servers,
  SERVICES,
  startService,
  until,
  type Environment,
  type Service,
} from './support.ts';

const SEED = 20_261_221;
const BATCHES_PER_FAULT = 10;
const PATIENCE_MS = 240_000;

/** What must not depend on how the events came. Ids and times do. */
async function stateOf(database: Database) {
  return {
    assessments: await assessmentsInForce(database),
    subjects: await database.query<{ outcome: string }>(
      `SELECT s.id, s.outcome, s.assigned_rating, s.failure,
              ARRAY(SELECT id FROM events WHERE sequence = ANY (a.inputs) ORDER BY id) AS inputs
       FROM subjects s LEFT JOIN assessments a ON a.id = s.assessment_id ORDER BY s.id`,
    ),
    alerts: await database.query<{ kind: string }>(
      `SELECT subject_id, condition, kind, severity, status, summary, recommended_rating
       FROM alerts WHERE status <> 'resolved' ORDER BY subject_id, condition`,
    ),
  };
}

describeDistributed('under faults', () => {
  let kafka: Server, redis: Server, postgres: Server;
  let env: Environment;
  let database: Database;
  const { TZ, today } = aroundNoon();
  beforeAll(async () => {
    const [host, scratch] = [servers().host, inject('scratch')];
    const own = await Promise.all([
      startKafka(host, scratch),
      startRedis(host, scratch),
      startPostgres(scratch),
    ]);
    [kafka, redis, postgres] = own;
    const [KAFKA_BROKERS, REDIS_URL, DATABASE_URL] = [own[0].broker.plain, own[1].url, own[2].url];
    env = environment({ KAFKA_BROKERS, REDIS_URL, DATABASE_URL, KAFKA_SESSION_TIMEOUT_MS: '6000', TZ });
    database = openDatabase(DATABASE_URL);
  }, PATIENCE_MS);
  afterAll(async () => {
    await database.close();
    await Promise.all([kafka, redis, postgres].map((server) => server.remove()));
  });

  const settled = async () => (await outstanding(database)).length === 0;

  test('two of each service lose nothing, repeat no alert and end as an undisturbed run does', async () => {
    const below = seeded(SEED);
    const events = orderlyEvents(today, below);
    const stream = disordered(events, below);
    expect(events.length).toBeGreaterThan(10_000);

    const calm = await bookForTest(today);
    await calm.send(events);
    const expected = await stateOf(calm.pipeline.database);
    expect(new Set(expected.subjects.map(({ outcome }) => outcome)).size).toBeGreaterThan(2);
    expect(expected.alerts.map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(['scorecard-drift', 'redemption-gate', 'monitor-placement']),
    );

    const replicas = await Promise.all([...SERVICES, ...SERVICES].map((name) => startService(name, env)));
    const apis = () => replicas.filter(({ service }) => service === 'api');

    /** Sends until it is acknowledged, as a careful producer does, and never again after that. */
    async function send(batch: readonly StreamEvent[], nth: number): Promise<void> {
      const overHttp = batch.filter(({ type }) => nth % 2 === 0 || type === 'subject.registered');
      let attempt = nth >> 1;
      if (overHttp.length > 0)
        await until('the API', () => apis()[attempt++ % 2]?.post(overHttp), PATIENCE_MS);
      for (const topic of ['rating-changes', 'holdings', 'fund-events']) {
        const mine = batch.filter((item) => !overHttp.includes(item) && topicOf(item) === topic);
        if (mine.length > 0) await until('Kafka', () => produce(env, topic, mine), PATIENCE_MS);
      }
    }

    const kill = (name: string, replica: 0 | 1) => async () => {
      const index = replicas.findIndex(({ service }) => service === name) + replica * SERVICES.length;
      const victim = replicas[index] as Service;
      expect((await victim.stop('SIGKILL')).status).toBeNull();
      replicas[index] = await startService(name, env);
    };
    const restart = (server: Server) => async () => {
      await server.crash();
      await sleep(1000);
      await server.start();
    };
    async function flushRedis(): Promise<void> {
      const client = new Redis(env.REDIS_URL);
      await until(
        'a job to lose',
        async () => (await client.keys('*:rescore:[0-9]*')).length > 0,
        5000,
      ).catch(() => {});
      await client.flushall();
      client.disconnect();
    }
    const faults = [
      kill('rescoring', 0),
      flushRedis,
      kill('ingestion', 1),
      restart(postgres),
      kill('api', 0),
      restart(kafka),
      kill('alerts', 1),
      restart(redis),
      flushRedis,
    ];

    // Each fault strikes part of the way through its own stretch of the stream.
    const size = Math.ceil(stream.length / (faults.length * BATCHES_PER_FAULT));
    for (const [number, fault] of faults.entries()) {
      const strikesAt = 2 + below(BATCHES_PER_FAULT / 2);
      let struck: Promise<void> | undefined;
      for (let nth = 0; nth < BATCHES_PER_FAULT; nth++) {
        const from = (number * BATCHES_PER_FAULT + nth) * size;
        if (nth === strikesAt) struck = fault();
        await send(stream.slice(from, from + size), nth);
      }
      await struck;
    }

    // The sweeps alone would reach the right state, so the carriers are shown to have recovered too.
    for (const replica of replicas)
      await until(
        `${replica.service} to be ready`,
        async () => (await replica.probe('/readyz')).ok,
        PATIENCE_MS,
      );
    await until(
      'everything to be worked off',
      async () => {
        for (const replica of replicas.slice(0, 3)) {
          const metrics = await replica.metrics();
          const lags = Object.entries(metrics).filter(([name]) => name.startsWith('notchwatch_kafka_lag'));
          if (metrics['notchwatch_server_up{server="kafka"}'] !== 1 || lags.some(([, lag]) => lag > 0))
            return sleep(1000);
        }
        return Object.values(await readBacklog(database)).every((count) => count === 0);
      },
      PATIENCE_MS,
    );
    expect(replicas.map(({ child }) => child.exitCode)).toEqual(Array(8).fill(null));
    await Promise.all(replicas.map((replica) => replica.stop()));

    const stored = await database.query<{ id: string }>('SELECT id FROM events');
    expect(stored.map(({ id }) => id).sort()).toEqual(events.map(({ id }) => id).sort());

    expect(await stateOf(database)).toEqual(expected);

    // No condition was ever opened while it was open already.
    const trail = (await readAudit(database, 0, 1_000_000)).filter(({ type }) => type.startsWith('alert.'));
    const open = new Set<string>();
    for (const { type, subjectId, data } of trail) {
      const condition = JSON.stringify([subjectId, data.key]);
      expect(open.has(condition), `${type} ${condition}`).toBe(type !== 'alert.opened');
      if (type === 'alert.cleared') open.delete(condition);
      else open.add(condition);
    }
    expect(open.size).toBe(expected.alerts.length);

    // Kafka may repeat an entry, and nothing else.
    const published = new Map(
      (await readPublished(env, 'alerts')).map(({ entry }) => [entry.position, entry]),
    );
    expect([...published.values()].sort((a, b) => a.position - b.position)).toEqual(trail);
  }, 1_500_000);

  test(
    'with Kafka and Redis both gone, events are still taken, the services stop promptly, and nothing is lost',
    async () => {
      const services = await Promise.all(SERVICES.map((name) => startService(name, env)));
      const [, rescoring, , api] = services as [Service, Service, Service, Service];
      await Promise.all([kafka.crash(), redis.crash()]);
      await api.post([
        registered('G1', 'AA(fp)'),
        report('G1', '2026-01-31', [['Alder Bank', 'AA', 1]]),
        rerated('2026-02-05', 'Alder Bank', 'BBB'),
      ]);

      expect(await (await rescoring.probe('/readyz')).json()).toEqual({
        status: 'unavailable',
        servers: { database: true, queue: false, kafka: false },
      });
      expect([(await rescoring.probe('/livez')).status, (await api.probe('/readyz')).status]).toEqual([
        200, 200,
      ]);
      expect(await rescoring.metrics()).toMatchObject({
        notchwatch_stale_subjects: 1,
        'notchwatch_server_up{server="kafka"}': 0,
      });
      // A service that had to be cut short would end with 1.
      const ended = await Promise.all(services.map((service) => service.stop()));
      expect(ended.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
      expect(ended.map(({ stderr }) => stderr).join()).not.toContain(new URL(env.REDIS_URL).password);

      // Kafka stays away, and the sweeps do without it.
      await redis.start();
      await Promise.all(['rescoring', 'alerts'].map((name) => startService(name, env)));
      await until('the rescore and its alerts', settled);
      expect(
        await database.query(
          "SELECT recommended_rating FROM alerts WHERE subject_id = 'G1' AND kind = 'scorecard-drift'",
        ),
      ).toEqual([{ recommended_rating: 'BBB(fp)' }]);
    },
    PATIENCE_MS,
  );
});
