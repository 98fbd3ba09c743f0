import { setFlagsFromString } from 'node:v8';
import { startFollower } from '@notchwatch/ingestion';
import { GROUPS, watchRescoreQueue, type Group, type Kafka, type QueueWatch } from '@notchwatch/messaging';
import { startInTurn, type Config } from '@notchwatch/runtime';
import type { Metrics, WatchedServer } from '@notchwatch/runtime/metrics';
import { DEFAULT_CANARY_SECONDS } from '@notchwatch/workflow';
import { receiveCanaries } from './canary/receive.ts';
import { reportFaults } from './canary/report-faults.ts';
import { startCanaries, watchInbound } from './canary/send.ts';
import { offerWorkers, openRuntime, startWorkers, type Pipeline, type Worker } from './pipeline.ts';
import { prepareZone } from './server-zone.ts';
import { readStatusGauges } from './status-gauges.ts';

export interface LongRunning extends Pipeline {
  readonly metrics?: Metrics;
  /** The last step of a start. */
  readonly settleZone: () => Promise<void>;
}

/** With memory to spare, V8 lets each thread's heap grow to four times what is live. This makes it 1.4, and sets no limit. */
const HEAP_GROWTH = '--heap-growing-percent=40';

const GROUPS_OF: Record<Worker, readonly Group[]> = {
  ingestion: ['ingestion-urgent', 'ingestion-bulk'],
  rescoring: ['rescoring'],
  alerts: ['alerts'],
};

const watchedQueue = (queue: QueueWatch): WatchedServer => ({
  check: () => queue.depth(),
  async readGauges(set) {
    for (const [state, jobs] of Object.entries(await queue.depth()))
      set('queue_jobs', 'Rescoring jobs', jobs, { state });
  },
});

const watchedKafka = (broker: Kafka, workers: readonly Worker[]): WatchedServer => ({
  check: () => broker.check(),
  async readGauges(set) {
    for (const group of workers.flatMap((worker) => GROUPS_OF[worker]))
      for (const topic of GROUPS[group])
        set('kafka_lag', 'Messages that a group has yet to commit', await broker.count(topic, group), {
          group,
          topic,
        });
    if (workers.includes('ingestion'))
      set('dead_letters', 'Messages in the dead-letter topic', await broker.count('dead-letters'));
  },
});

/** Services that run until they are told to stop: offered to commands, and with metrics if need be. */
export function startLongRunning(
  config: Config,
  workers: readonly Worker[],
  { measured }: { readonly measured: boolean },
): Promise<LongRunning> {
  setFlagsFromString(HEAP_GROWTH);
  return startInTurn(async (started) => {
    const runtime = await openRuntime(config);
    started.push(runtime);
    const settleZone = await prepareZone(runtime);
    const queue = measured && workers.includes('rescoring') ? await watchRescoreQueue(runtime) : undefined;
    if (queue) started.push(queue);
    const servers = {
      ...(queue && { queue: watchedQueue(queue) }),
      ...(runtime.kafka && { kafka: watchedKafka(runtime.kafka, workers) }),
    };
    const metrics = measured
      ? (await import('@notchwatch/runtime/metrics')).openMetrics(
          runtime,
          servers,
          workers.includes('alerts'),
          (set) => readStatusGauges(runtime, set),
        )
      : undefined;
    const bus = metrics?.bus ?? runtime.bus;
    const canaries = workers.includes('alerts')
      ? await receiveCanaries({ ...runtime, bus }, config)
      : undefined;
    if (canaries) started.push(canaries);
    const inbound = runtime.kafka && watchInbound(runtime.kafka);
    const borrowed = { ...runtime, bus: canaries?.bus ?? bus, kafka: inbound?.kafka, stop: async () => {} };
    const pipeline = await startWorkers(borrowed, config, workers);
    started.push(pipeline);
    const canarySeconds = config.canarySeconds ?? DEFAULT_CANARY_SECONDS;
    const readers = runtime.kafka ? (['feeds', 'kafka'] as const) : (['feeds'] as const);
    started.push(reportFaults(runtime, canarySeconds, workers.includes('alerts') ? readers : []));
    if (workers.includes('ingestion')) {
      started.push(startFollower(pipeline, config));
      started.push(startCanaries(runtime, canarySeconds, inbound));
    }
    started.push(await offerWorkers(runtime, workers));
    return { ...pipeline, metrics, settleZone };
  });
}
