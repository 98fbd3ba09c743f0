import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { useEmbeddedPostgres } from '@notchwatch/runtime';
import { newToken, openDatabase } from '@notchwatch/store';
import { catchUp } from '../../services/ingestion/src/wait.ts';
import { findHost } from '../distributed/servers/hosts.ts';
import { startKafka } from '../distributed/servers/kafka.ts';
import { startRedis } from '../distributed/servers/redis.ts';

export const CLI = process.env.BENCH_CLI ?? resolve(import.meta.dirname, '../../dist/notchwatch.js');

export type Profile = 'embedded' | 'distributed';

/** Returns once the process says where it is listening. */
async function launch(
  args: string[],
  env: Record<string, string>,
): Promise<{ child: ChildProcess; url: string }> {
  const child = spawn(process.execPath, [CLI, ...args], {
    env: { PATH: process.env.PATH, LOG_LEVEL: 'warn', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for await (const line of createInterface(child.stdout)) {
    const url = /(?:listening|are) on (\S+)/.exec(line)?.[1];
    if (!url) continue;
    child.stdout.resume();
    return { child, url };
  }
  throw new Error(`notchwatch ${args.join(' ')} did not start.`);
}

async function brokers(folder: string) {
  const found = findHost();
  if ('lacking' in found) throw new Error(`The distributed profile needs ${found.lacking.join(', ')}.`);
  const [redis, kafka] = [await startRedis(found.host, folder), await startKafka(found.host, folder)];
  return {
    env: { REDIS_URL: redis.url, KAFKA_BROKERS: kafka.broker.plain },
    remove: () => Promise.all([redis.remove(), kafka.remove()]),
  };
}

/** The built product on new servers of its own: one process, or one of each service with Redis and Kafka. */
export async function deploy(profile: Profile) {
  const folder = mkdtempSync(join(tmpdir(), 'notchwatch-bench-'));
  const postgres = await useEmbeddedPostgres(join(folder, 'data'));
  const servers = profile === 'distributed' ? await brokers(folder) : undefined;
  const token = newToken();
  const env = {
    DATABASE_URL: postgres.url,
    NOTCHWATCH_TOKEN: token,
    NOTCHWATCH_DATA_DIR: folder,
    ...servers?.env,
  };
  const commands = servers
    ? ['api', 'ingestion', 'rescoring', 'alerts'].map((service) => [
        'serve',
        service,
        '--metrics-port',
        '0',
        ...(service === 'api' ? ['--port', '0'] : []),
      ])
    : [['start', '--port', '0']];
  const services = await Promise.all(commands.map((args) => launch(args, env)));
  const database = openDatabase(postgres.url);

  return {
    url: services[0].url,
    token,
    databaseUrl: postgres.url,
    sql: <Row>(text: string, values?: readonly unknown[]) => database.query<Row>(text, values),
    settled: () => catchUp(database),
    /** The sum of each service's own peak of resident memory. Only Linux tells. */
    peakMebibytes: () =>
      services.reduce(
        (sum, { child }) =>
          sum + Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]) / 1024,
        0,
      ),
    /** Bytes, with indexes. */
    async disk() {
      const [{ facts, assessments, count }] = await database.query<Record<string, number>>(
        `SELECT (SELECT sum(pg_total_relation_size(name))::float8 FROM unnest('{events,event_keys,dependencies,security_dependencies}'::regclass[]) AS name) AS facts,
                pg_total_relation_size('assessments')::float8 AS assessments, (SELECT count(*)::float8 FROM assessments) AS count`,
      );
      return { facts, assessments, count };
    },
    async stop() {
      await Promise.all(
        services.map(({ child }) => (child.kill() ? once(child, 'exit') : Promise.resolve())),
      );
      await Promise.all([database.close(), servers?.remove()]);
      await postgres.release();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
export type Deployment = Awaited<ReturnType<typeof deploy>>;
