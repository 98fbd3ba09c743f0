import { ping, readBacklog, type Backlog, type Database } from '@notchwatch/store';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { within } from './deadline.ts';
import type { Bus, Runtime } from './runtime.ts';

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

export type SetGauge = (name: string, help: string, value: number, labels?: Record<string, string>) => void;

/** A server that this process needs. Either call throws while it is away. */
export interface WatchedServer {
  check(): Promise<unknown>;
  readGauges(set: SetGauge): Promise<void>;
}

const watchedDatabase = (database: Database, readMore: WatchedServer['readGauges']): WatchedServer => ({
  check: () => ping(database),
  async readGauges(set) {
    const backlog = await readBacklog(database);
    for (const [field, [name, help]] of Object.entries(BACKLOG))
      set(name, help, backlog[field as keyof Backlog]);
    await readMore(set);
  },
});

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
export function openMetrics(
  runtime: Runtime,
  others: Readonly<Record<string, WatchedServer>>,
  raisesAlerts: boolean,
  readStatus: WatchedServer['readGauges'],
): Metrics {
  const { database, log } = runtime;
  const servers = Object.entries({ database: watchedDatabase(database, readStatus), ...others });
  const registry = new Registry();
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 1000 });
  const latency = new Histogram({
    name: 'notchwatch_event_to_alert_seconds',
    help: "From storing an event to committing its subject's alerts",
    buckets: LATENCY_BUCKETS,
    registers: raisesAlerts ? [registry] : [],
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
    const readings = servers.map(([name, server]) => answers(name, server.readGauges(set)));
    for (const [server, up] of await Promise.all(readings))
      set('server_up', 'Whether a server answered', Number(up), { server });
    return read;
  }

  return {
    bus: timed(runtime.bus, latency),
    contentType: registry.contentType,
    scrape: async () => Registry.merge([registry, await readGauges()]).metrics(),
    check: async () =>
      Object.fromEntries(await Promise.all(servers.map(([name, server]) => answers(name, server.check())))),
  };
}
