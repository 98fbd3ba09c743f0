import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { openRuntime } from '@notchwatch/host';
import { openRescoreQueue, watchRescoreQueue } from '@notchwatch/messaging';
import { loadConfig } from '@notchwatch/runtime';
import { Redis } from 'ioredis';
import { expect, inject, onTestFinished, test } from 'vitest';
import { checkRedis } from '../../services/host/src/doctor/servers.ts';
import { startRedis } from '../distributed/servers/redis.ts';
import { eventually } from '../support/eventually.ts';
import { newDatabase } from '../support/pipeline.ts';
import { failureOf, makeCertificates, needs } from './support.ts';

async function redisForTest(more?: (port: number) => string) {
  const server = await startRedis('native', inject('scratch'), more);
  onTestFinished(() => server.remove());
  return new URL(server.url);
}

async function runtimeWith(env: Record<string, string>) {
  const runtime = await openRuntime(loadConfig({}, { LOG_LEVEL: 'silent', ...env }));
  onTestFinished(() => runtime.stop());
  return runtime;
}

async function queueWith(env: Record<string, string>) {
  const worked: string[] = [];
  const queue = await openRescoreQueue(
    await runtimeWith(env),
    async (job) => void worked.push(...job.subjectIds),
  );
  onTestFinished(() => queue.stop());
  return { worked, add: (id: string) => queue.add([{ subjectIds: [id], urgent: true }]) };
}

const refusalOf = async (env: Record<string, string>) => failureOf(watchRescoreQueue(await runtimeWith(env)));

test('jobs go over TLS with a private authority and a client certificate, and not without them', async (context) => {
  needs(context, 'redis-server', 'openssl');
  const { ca, otherCa, cert, key } = makeCertificates();
  const url = await redisForTest(
    (port) =>
      `--port 0 --tls-port ${port} --tls-cert-file ${cert} --tls-key-file ${key} --tls-ca-cert-file ${ca}`,
  );
  const env = {
    DATABASE_URL: await newDatabase(),
    REDIS_URL: url.href.replace('redis:', 'rediss:'),
    REDIS_TLS_CA_FILE: ca,
    REDIS_TLS_CERT_FILE: cert,
    REDIS_TLS_KEY_FILE: key,
  };
  const { worked, add } = await queueWith(env);
  await add('F1');
  await eventually(() => worked).toEqual(['F1']);

  expect(await refusalOf({ ...env, REDIS_TLS_CA_FILE: otherCa })).toMatch(
    /REDIS_TLS_CA_FILE.*: .*certificate/,
  );
  expect(await refusalOf({ ...env, REDIS_TLS_CERT_FILE: '', REDIS_TLS_KEY_FILE: '' })).toMatch(
    /^REDIS_URL.*cannot be reached: ./,
  );
  expect(await refusalOf({ ...env, REDIS_URL: `${env.REDIS_URL}/99` })).toMatch(
    /^REDIS_URL: .*DB index is out of range/,
  );
  expect(() => loadConfig({}, { ...env, REDIS_URL: url.href })).toThrow(
    /^REDIS_URL: must start with rediss:/,
  );
});

test('the queue follows a failover that leaves its connections on a replica', async (context) => {
  needs(context, 'redis-server');
  const old = await redisForTest();
  const promoted = await redisForTest(() => `--requirepass ${old.password}`);
  // Stands for the name that a failover moves. Connections that are open stay where they are.
  let primary = old;
  const address = createServer((client) => {
    const server = connect(Number(primary.port), '127.0.0.1');
    client.pipe(server).pipe(client);
    client.on('error', () => server.destroy());
    server.on('error', () => client.destroy());
  }).listen(0, '127.0.0.1');
  await once(address, 'listening');
  onTestFinished(() => void address.close());

  const DATABASE_URL = await newDatabase();
  const REDIS_URL = old.href.replace(`:${old.port}`, `:${(address.address() as AddressInfo).port}`);
  const { worked, add } = await queueWith({ DATABASE_URL, REDIS_URL });
  await add('before');
  await eventually(() => worked).toEqual(['before']);

  primary = promoted;
  const operator = new Redis(old.href);
  await operator.replicaof('127.0.0.1', Number(promoted.port)).finally(() => operator.disconnect());
  await eventually(() => add('after').then(() => 'added', String)).toBe('added');
  await eventually(() => worked).toEqual(['before', 'after']);

  expect(await refusalOf({ DATABASE_URL, REDIS_URL: old.href })).toMatch(/^REDIS_URL: .*read-only replica/);

  promoted.password = old.password;
  const admin = new Redis(promoted.href);
  onTestFinished(() => admin.disconnect());
  const finding = async () => (await checkRedis(promoted.href, undefined).next()).value;
  expect(await finding()).toMatchObject({ status: 'ok' });
  await admin.config('SET', 'min-replicas-to-write', 5);
  expect(await finding()).toMatchObject({ status: 'failed', message: expect.stringContaining('read-only') });
  await admin.config('SET', 'min-replicas-to-write', 0, 'maxmemory', 1);
  expect(await finding()).toMatchObject({
    status: 'failed',
    message: expect.stringContaining('out of memory'),
  });
  await admin.config('SET', 'maxmemory', 0);
});
