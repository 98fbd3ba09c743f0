import { openKafka } from '@notchwatch/messaging';
import { openLog } from '@notchwatch/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { watchInbound } from '../../services/host/src/canary/send.ts';
import { monitor, relay } from '../monitoring/support.ts';
import { fileWith, newFolder, notchwatch, startServer } from '../support/cli.ts';
import { registered } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { newDatabase } from '../support/pipeline.ts';
import { clientOf } from '../workflow/desk.ts';
import { describeDistributed, environment, readTopic, servers, settingsOf, TOKEN } from './support.ts';

describeDistributed('the heartbeat', () => {
  test('crosses Kafka and Redis, and ends when Redis falls silent', async () => {
    const outside = await monitor();
    const redis = new URL(servers().redisUrl);
    const link = await relay(redis);
    const env = environment({
      DATABASE_URL: await newDatabase(),
      REDIS_URL: redis.href.replace(redis.host, link.address),
      KAFKA_PARTITIONS: '1',
      NOTCHWATCH_TOKEN: TOKEN,
    });
    const server = await startServer([], {
      cwd: newFolder(),
      env: { ...env, ...outside.env, NOTCHWATCH_WAIT_SECONDS: '1' },
    });
    onTestFinished(() => server.stop('SIGKILL').then(() => {}));
    const api = clientOf(() => server.url, { authorization: `Bearer ${TOKEN}` });
    await eventually(outside.beats).toBeGreaterThan(0);
    expect((await readTopic(env, 'assessments'))[0]?.payload).toContain('"canary"');
    const { findings } = JSON.parse((await notchwatch(['doctor', '--json'], { env })).stdout);
    for (const check of ['redis', 'kafka'])
      expect(findings.filter((finding: { check: string }) => finding.check === check)).toMatchObject([
        { status: 'ok' },
      ]);

    link.freeze();
    const states = async () => (await api.get('/status')).stages.map(({ state }: { state: string }) => state);
    await eventually(states).toEqual(['working', 'stopped', 'unknown']);
    const beaten = outside.beats();
    const ingested = await notchwatch(
      ['ingest', fileWith('F1.jsonl', [registered('F1')]), '--url', server.url, '--json'],
      { env },
    );
    expect(ingested).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Stored 1 event as load 1.'),
    });
    expect(JSON.parse(ingested.stdout)).toMatchObject({ code: 'unfinished', stored: 1 });
    expect(outside.beats()).toBe(beaten);
  });

  test('is held back while inbound messages lie unread', async () => {
    const { kafka: settings, prefix = '' } = settingsOf(environment({ KAFKA_PARTITIONS: '1' }));
    const kafka = await openKafka(settings!, { prefix }, openLog('silent'));
    onTestFinished(() => kafka.stop());
    const inbound = watchInbound(kafka);
    await kafka.send('holdings', [{ value: Buffer.from('x') }]);
    await inbound.check();
    await expect(inbound.check()).rejects.toThrow('messages on holdings or deal-reports are not being read');
  });
});
