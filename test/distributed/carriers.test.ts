import { createHook } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { openRuntime } from '@notchwatch/host';
import { openRescoreQueue, watchRescoreQueue } from '@notchwatch/messaging';
import type { Config, Running } from '@notchwatch/runtime';
import { announce, type Database } from '@notchwatch/store';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { newFolder } from '../support/cli.ts';
import { eventually } from '../support/eventually.ts';
import { newDatabase } from '../support/pipeline.ts';
import { describeDistributed, environment, kcat, settingsOf, until, withAdmin } from './support.ts';

function stoppedAfterTest<Part extends Running>(part: Part) {
  onTestFinished(() => part.stop());
  return part;
}

async function runtimeWith(settings: Partial<Config>) {
  const databaseUrl = settings.databaseUrl ?? (await newDatabase());
  return stoppedAfterTest(
    await openRuntime({ dataDir: newFolder(), logLevel: 'error', ...settings, databaseUrl }),
  );
}
type Runtime = Awaited<ReturnType<typeof runtimeWith>>;

const messagesOn = (ids: readonly string[]) =>
  ids.map((subjectId) => ({ subjectId, traceId: 'T', urgent: false }));
const tell = (database: Database, ...ids: string[]) =>
  database.transaction((sql) => announce(sql, 'subject.stale', messagesOn(ids)));

async function collect({ bus }: Runtime, before: () => Promise<unknown> | void = () => {}) {
  const heard: string[] = [];
  const subscription = await bus.subscribe('subject.stale', async (messages) => {
    await before();
    heard.push(...messages.map(({ subjectId }) => subjectId));
  });
  return { heard, ...stoppedAfterTest(subscription) };
}

function busContract(settings: () => Partial<Config>) {
  test('delivers what was committed before anyone listened, and nothing that was rolled back', async () => {
    const runtime = await runtimeWith(settings());
    const undone = runtime.database.transaction(async (sql) => {
      await announce(sql, 'subject.stale', messagesOn(['undone']));
      throw new Error('Undone');
    });
    await expect(undone).rejects.toThrow('Undone');
    await tell(runtime.database, 'early');
    const { heard } = await collect(runtime);
    await until('the message', () => heard.length > 0);
    expect(heard).toEqual(['early']);
  });

  test('delivers a message that commits after a later one', async () => {
    const runtime = await runtimeWith(settings());
    const { heard } = await collect(runtime);
    await runtime.database.transaction(async (sql) => {
      await announce(sql, 'subject.stale', messagesOn(['slow']));
      await tell(runtime.database, 'quick');
      await until('the quick message', () => heard.length > 0);
    });
    await until('the slow message', () => heard.length > 1);
    expect(heard).toEqual(['quick', 'slow']);
  });

  test('keeps a message until a handler has taken it, across a change of replica', async () => {
    const runtime = await runtimeWith(settings());
    let attempts = 0;
    const failing = await collect(runtime, () => {
      attempts++;
      throw new Error('Not now');
    });
    await tell(runtime.database, 'F1');
    await until('a second attempt', () => attempts >= 2);
    await failing.stop();
    const { heard } = await collect(runtime);
    await until('the message', () => heard.length > 0);
    expect(heard).toEqual(['F1']);
  });

  test('gives each message to one of two replicas', async () => {
    const runtime = await runtimeWith(settings());
    const replicas = [await collect(runtime), await collect(runtime)];
    const heard = () => replicas.flatMap((replica) => replica.heard);
    const ids = Array.from({ length: 1200 }, (_, index) => `F${index}`);
    await tell(runtime.database, ...ids);
    await until('every message', () => new Set(heard()).size === ids.length);
    await Promise.all(replicas.map((replica) => replica.stop()));
    // A rebalance may repeat a batch, but were each replica given everything there would be twice as many.
    expect(heard().length).toBeLessThan(2 * ids.length);
  });
}

function queueContract(settings: () => Partial<Config>) {
  test('runs an urgent job before the bulk that was queued ahead of it', async () => {
    const runtime = await runtimeWith(settings());
    const [begun, held]: [string[], (() => void)[]] = [[], []];
    let holding = true;
    const queue = stoppedAfterTest(
      await openRescoreQueue(runtime, async ({ subjectIds }) => {
        begun.push(...subjectIds);
        if (holding) await new Promise<void>((release) => held.push(release));
      }),
    );
    const watch = stoppedAfterTest(await watchRescoreQueue(runtime));
    try {
      await queue.add(
        Array.from({ length: 30 }, (_, index) => ({ subjectIds: [`bulk ${index}`], urgent: false })),
      );
      await until('the four workers to be busy', () => begun.length === 4);
      await queue.add([{ subjectIds: ['gate'], urgent: true }]);
      expect(await watch.depth()).toEqual({ urgent: 1, bulk: 26, retrying: 0, active: 4 });
      held[0]?.();
      await until('the next job', () => begun.length === 5);
      expect(begun[4]).toBe('gate');
    } finally {
      holding = false;
      for (const release of held) release();
    }
  });

  test('tries a failing job three times, further and further apart, while others go through', async () => {
    const attempts: { at: number; last: boolean }[] = [];
    const done: string[] = [];
    const queue = stoppedAfterTest(
      await openRescoreQueue(await runtimeWith(settings()), async ({ subjectIds }, last) => {
        if (!subjectIds.includes('bad')) return void done.push(...subjectIds);
        attempts.push({ at: Date.now(), last });
        throw new Error('Bad');
      }),
    );
    await queue.add(['bad', 'good'].map((id) => ({ subjectIds: [id], urgent: true })));
    await until('the last attempt', () => attempts.length === 3);
    expect(done).toEqual(['good']);
    expect(attempts.map(({ last }) => last)).toEqual([false, false, true]);
    const [first = 0, second = 0, third = 0] = attempts.map(({ at }) => at);
    expect(second - first).toBeGreaterThanOrEqual(490);
    expect(third - second).toBeGreaterThanOrEqual(990);
  });
}

describe('the bus on the outbox', () => busContract(() => ({})));
describe('the queue on PostgreSQL', () => queueContract(() => ({})));
describeDistributed('the queue on Redis', () =>
  queueContract(() => settingsOf(environment({ KAFKA_BROKERS: '' }))),
);

describeDistributed('the bus on Kafka', () => {
  busContract(() => settingsOf(environment()));

  test('a handler that is slower than the session keeps its place in the group', async () => {
    const env = environment({ KAFKA_SESSION_TIMEOUT_MS: '6000' });
    const runtime = await runtimeWith(settingsOf(env));
    const members: string[][] = [];
    const look = () =>
      withAdmin(async (admin) => {
        const ours = (await admin.listGroups()).groups.filter(({ groupId }) =>
          groupId.startsWith(env.NOTCHWATCH_PREFIX),
        );
        const { groups } = await admin.describeGroups(ours.map(({ groupId }) => groupId));
        members.push(groups.flatMap((group) => group.members.map(({ memberId }) => memberId)));
      });
    const { heard } = await collect(runtime, async () => {
      await look();
      await sleep(7500);
      await look();
    });
    await tell(runtime.database, 'F1');
    await until('the message', () => heard.length > 0);
    expect(members[0]).toHaveLength(1);
    expect(members[1]).toEqual(members[0]);
  });

  test('an idle client does not set a timer every millisecond', async () => {
    const runtime = await runtimeWith(settingsOf(environment()));
    await runtime.kafka?.check();
    let timers = 0;
    const hook = createHook({ init: (_, type) => void (timers += Number(type === 'Timeout')) }).enable();
    await sleep(1000);
    hook.disable();
    expect(timers).toBeLessThan(30);
  });

  test('carries on past a foreign message, and after its topic is deleted', async () => {
    const env = environment();
    const runtime = await runtimeWith(settingsOf(env));
    const { heard } = await collect(runtime);
    await kcat(env, 'stale-subjects', ['-P', '-k', 'F1'], 'not ours\n');
    await tell(runtime.database, 'F1');
    await until('the first message', () => heard.length > 0);
    await withAdmin((admin) => admin.deleteTopics({ topics: [`${env.NOTCHWATCH_PREFIX}.stale-subjects`] }));
    await until('a message on the new topic', async () => {
      await tell(runtime.database, 'F2');
      return heard.includes('F2');
    });
  });

  test('has no lag after an aborted transaction, and delivers none of it', async () => {
    const env = environment({ KAFKA_PARTITIONS: '1' });
    const runtime = await runtimeWith(settingsOf(env));
    const producer = new Kafka({ brokers: [env.KAFKA_BROKERS], logLevel: logLevel.NOTHING }).producer({
      transactionalId: env.NOTCHWATCH_PREFIX,
      createPartitioner: Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    onTestFinished(() => producer.disconnect());
    const { heard } = await collect(runtime);
    for (const fate of ['abort', 'commit', 'abort'] as const) {
      const transaction = await producer.transaction();
      const messages = messagesOn([fate]).map((message) => ({ value: JSON.stringify(message) }));
      await transaction.send({ topic: `${env.NOTCHWATCH_PREFIX}.stale-subjects`, messages });
      await transaction[fate]();
      if (fate === 'commit') await until('the committed message', () => heard.length > 0);
    }
    // Each transaction leaves a message and a marker.
    await until('the last marker', async () => (await runtime.kafka?.count('stale-subjects')) === 6);
    await eventually(() => runtime.kafka?.count('stale-subjects', 'rescoring')).toBe(0);
    expect(heard).toEqual(['commit']);
  });

  test('several processes may create the topics at once', async () => {
    const settings = { ...settingsOf(environment()), databaseUrl: await newDatabase() };
    const runtimes = await Promise.all([1, 2, 3].map(() => runtimeWith(settings)));
    for (const { kafka } of runtimes) await kafka?.send('holdings', [{ value: Buffer.from('x') }]);
    expect(await runtimes[0]?.kafka?.count('holdings')).toBe(3);
  });
});

describeDistributed('two books that share servers, and even a prefix', () => {
  test("do not take each other's jobs or messages", async () => {
    const settings = settingsOf(environment());
    const ids = Array.from({ length: 20 }, (_, index) => `F${index}`);
    const books = [];
    for (const name of ['one', 'other']) {
      const runtime = await runtimeWith(settings);
      const worked: string[] = [];
      const queue = stoppedAfterTest(
        await openRescoreQueue(runtime, async (job) => void worked.push(...job.subjectIds)),
      );
      books.push({
        own: ids.map((id) => `${name} ${id}`),
        runtime,
        worked,
        queue,
        ...(await collect(runtime)),
      });
    }
    for (const { own, runtime, queue } of books) {
      await queue.add(own.map((id) => ({ subjectIds: [id], urgent: false })));
      await tell(runtime.database, ...own);
    }
    for (const { own, worked, heard } of books) {
      await until('its own work', () => worked.length >= own.length && own.every((id) => heard.includes(id)));
      expect(worked.toSorted()).toEqual(own.toSorted());
    }
  });
});
