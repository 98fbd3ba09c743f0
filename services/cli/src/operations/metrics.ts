import { GROUPS, within, type Bus, type Group, type Kafka, type QueueWatch } from '@notchwatch/messaging';
import { readBacklog, type Backlog } from '@notchwatch/store';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { OpenRuntime, Worker } from '../pipeline.ts';

const PATIENCE_MS = 4000;
const LATENCY_BUCKETS = [0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800];

const BACKLOG: Record<keyof Backlog, [name: string, help: string]> = {
  staleSubjects: ['stale_subjects', 'Subjects that wait to be rescored'],
  oldestStaleSeconds: ['oldest_stale_seconds', 'How long the oldest of them has waited, failing ones aside'],
  failingSubjects: ['failing_subjects', 'Subjects whose rescoring keeps failing'],
  unalertedSubjects: ['unalerted_subjects', 'Rescored subjects that wait for the alert service'],
  outboxMessages: ['outbox_messages', 'Messages that wait in the outbox'],
  unpublishedEntries: ['unpublished_entries', 'Audit entries that the Kafka publisher has yet to pass'],
};

const GROUPS_OF: Record<Worker, readonly Group[]> = {
  ingestion: ['ingestion-urgent', 'ingestion-bulk'],
  rescoring: ['rescoring'],
  alerts: ['alerts'],
};

/** Times each assessed subject from the storing of its oldest new fact to the commit of its alerts. */
function timed(bus: Bus, latency: Histogram): Bus {
  return {
    subscribe: (topic, handle) =>
      bus.subscribe(topic, async (messages) => {
        await handle(messages);
        for (const message of messages)
          if ('staleSince' in message && message.staleSince)
            latency.observe(Math.max(Date.now() - message.staleSince, 0) / 1000);
      }),
  };
}

export interface Metrics {
  /** The runtime's bus, measured. */
  readonly bus: Bus;
  readonly contentType: string;
  /** Whether each server that this process needs answers. */
  check(): Promise<Record<string, boolean>>;
  scrape(): Promise<string>;
}

/** Everything but the latency is read when it is scraped, so an idle process does nothing for it. */
export function openMetrics(runtime: OpenRuntime, workers: readonly Worker[], queue?: QueueWatch): Metrics {
  const { database, kafka, log } = runtime;
  const registry = new Registry();
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 1000 });
  const latency = new Histogram({
    name: 'notchwatch_event_to_alert_seconds',
    help: "From storing an event to committing its subject's alerts",
    buckets: LATENCY_BUCKETS,
    registers: workers.includes('alerts') ? [registry] : [],
  });

  async function answers(server: string, work: Promise<unknown>): Promise<[string, boolean]> {
    try {
      await within(PATIENCE_MS, server, work);
      return [server, true];
    } catch (error) {
      log.debug({ err: error, server }, 'A server did not answer');
      return [server, false];
    }
  }

  /** A new registry each time: a figure that could not be read is then left out, and never shown as it last was. */
  async function readGauges(): Promise<Registry> {
    const read = new Registry();
    function set(name: string, help: string, value: number, labels: Record<string, string> = {}): void {
      const full = `notchwatch_${name}`;
      const gauge =
        (read.getSingleMetric(full) as Gauge | undefined) ??
        new Gauge({ name: full, help, labelNames: Object.keys(labels), registers: [read] });
      gauge.set(labels, value);
    }
    async function fromDatabase(): Promise<void> {
      const backlog = await readBacklog(database);
      for (const [field, [name, help]] of Object.entries(BACKLOG))
        set(name, help, backlog[field as keyof Backlog]);
    }
    async function fromQueue(watch: QueueWatch): Promise<void> {
      for (const [state, jobs] of Object.entries(await watch.depth()))
        set('queue_jobs', 'Rescoring jobs', jobs, { state });
    }
    async function fromKafka(broker: Kafka): Promise<void> {
      for (const group of workers.flatMap((worker) => GROUPS_OF[worker]))
        for (const topic of GROUPS[group])
          set('kafka_lag', 'Messages that a group has yet to commit', await broker.count(topic, group), {
            group,
            topic,
          });
      if (workers.includes('ingestion'))
        set('dead_letters', 'Messages in the dead-letter topic', await broker.count('dead-letters'));
    }
    const readings = [
      answers('database', fromDatabase()),
      ...(queue ? [answers('queue', fromQueue(queue))] : []),
      ...(kafka ? [answers('kafka', fromKafka(kafka))] : []),
    ];
    for (const [server, up] of await Promise.all(readings))
      set('server_up', 'Whether a server answered', Number(up), { server });
    return read;
  }

  return {
    bus: timed(runtime.bus, latency),
    contentType: registry.contentType,
    scrape: async () => Registry.merge([registry, await readGauges()]).metrics(),
    check: async () =>
      Object.fromEntries(
        await Promise.all([
          answers('database', database.query('SELECT 1')),
          ...(queue ? [answers('queue', queue.depth())] : []),
          ...(kafka ? [answers('kafka', kafka.check())] : []),
        ]),
      ),
  };
}
