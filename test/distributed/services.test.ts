import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { fileWith, notchwatchJson } from '../support/cli.ts';
import { registered, report, rerated } from '../support/events.ts';
import { newDatabase } from '../support/pipeline.ts';
import {
  describeDistributed,
  environment,
  produce,
  SERVICES,
  startService,
  TOKEN,
  until,
  withAdmin,
  type Service,
} from './support.ts';

describeDistributed('the services as separate processes', () => {
  test('start together on an empty database, follow an event to its alert, idle and stop', async () => {
    const DATABASE_URL = await newDatabase();
    const env = environment({ DATABASE_URL, LOG_LEVEL: 'debug' });
    const all = await Promise.all(SERVICES.map((name) => startService(name, env)));
    const [ingestion, rescoring, alerts, api] = all as [Service, Service, Service, Service];
    for (const service of all) {
      expect((await service.probe('/livez')).status).toBe(200);
      await until(`${service.service} to be ready`, async () => (await service.probe('/readyz')).ok);
    }
    expect(await (await rescoring.probe('/readyz')).json()).toEqual({
      status: 'ok',
      servers: { database: true, queue: true, kafka: true },
    });
    expect(await (await api.probe('/readyz')).json()).toEqual({ status: 'ok', servers: { database: true } });

    // A command leaves the work to the services, and keeps out of their groups.
    const groups = () =>
      withAdmin(async (admin) => {
        const ids = (await admin.listGroups()).groups.map(({ groupId }) => groupId);
        const described = await admin.describeGroups(
          ids.filter((id) => id.startsWith(env.NOTCHWATCH_PREFIX)).sort(),
        );
        return described.groups.flatMap(({ state, members }) =>
          state === 'Stable' ? members.map(({ memberId }) => memberId) : [],
        );
      });
    await until('the four groups', async () => (await groups()).length === 4);
    const joins = () =>
      all.flatMap((service) => service.logs()).filter(({ msg }) => msg === 'Joined the consumer group')
        .length;
    const joinsBefore = joins();
    const file = fileWith('fund.jsonl', [
      registered('F1', 'AA(fp)'),
      report('F1', '2026-01-31', [['Alder Bank', 'AA', 100]]),
    ]);
    const { traceId: loaded } = await notchwatchJson(['ingest', file], { env });
    const logged = (service: Service, msg: string, traceId: unknown) =>
      until(`"${msg}"`, () => service.logs().find((line) => line.msg === msg && line.traceId === traceId));
    await logged(rescoring, 'Rescored', loaded);
    expect(joins()).toBe(joinsBefore);

    // One trace id leads from the Kafka offset to the alert.
    await produce(env, 'rating-changes', [rerated('2026-02-05', 'Alder Bank', 'BBB')]);
    const { traceId, from } = await until('the message', () =>
      ingestion.logs().find(({ msg }) => msg === 'Consumed'),
    );
    expect(from).toMatch(/\.rating-changes:\d:0$/);
    expect(await logged(rescoring, 'Rescored', traceId)).toMatchObject({ subjectId: 'F1' });
    expect(await logged(alerts, 'Alert opened', traceId)).toMatchObject({ subjectId: 'F1' });

    await until('the alert to be timed and published', async () => {
      const metrics = await alerts.metrics();
      return (
        metrics.notchwatch_event_to_alert_seconds_count === 2 && metrics.notchwatch_unpublished_entries === 0
      );
    });
    expect(await rescoring.metrics()).toMatchObject({
      notchwatch_stale_subjects: 0,
      'notchwatch_queue_jobs{state="bulk"}': 0,
      'notchwatch_kafka_lag{group="rescoring",topic="stale-subjects"}': 0,
      'notchwatch_server_up{server="kafka"}': 1,
    });

    // Processor time, which other load on the machine does not stretch. It includes the scrape that reads it.
    const used = () =>
      Promise.all(all.map(async (service) => (await service.metrics()).process_cpu_seconds_total ?? NaN));
    const [before, began] = [await used(), performance.now()];
    await sleep(10_000);
    const shares = (await used()).map(
      (seconds, index) => (seconds - (before[index] ?? 0)) / ((performance.now() - began) / 1000),
    );
    expect(Math.max(...shares)).toBeLessThan(0.06);

    const ended = await Promise.all(all.map((service) => service.stop()));
    expect(ended.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
    expect(await groups()).toEqual([]);
    const printed = ended.map(({ stdout, stderr }) => stdout + stderr).join();
    for (const secret of [TOKEN, new URL(env.REDIS_URL).password, new URL(DATABASE_URL).password])
      expect(printed).not.toContain(secret);

    // With no service left, a command does the work itself.
    await notchwatchJson(['ingest', fileWith('up.jsonl', [rerated('2026-02-06', 'Alder Bank', 'AA')])], {
      env,
    });
    expect(await notchwatchJson(['subjects'], { env })).toMatchObject([{ outcome: 'AA(fp)' }]);
  }, 400_000);
});
