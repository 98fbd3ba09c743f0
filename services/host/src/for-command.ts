import { isPresent } from '@notchwatch/messaging';
import { startInTurn, type Bus, type Config } from '@notchwatch/runtime';
import { hasEvents } from '@notchwatch/store';
import { adoptMachineZone, refuseMistypedZone } from '@notchwatch/workflow';
import { openRuntime, startWorkers, WORKERS, type Pipeline, type Worker } from './pipeline.ts';

/** A canary that a passing command carried would vouch for a service that is not running. */
const withoutCanaries = (bus: Bus): Bus => ({
  subscribe: (topic, handle) =>
    bus.subscribe(topic, (messages) => handle(messages.filter(({ canary }) => canary === undefined))),
});

/**
 * For a command that soon ends. It keeps off Kafka and Redis, where its coming and going would rebalance the groups,
 * and itself runs only the services that no long-running process offers. With `looksOnly` it runs none, and so sends nothing.
 */
export function startForCommand(
  config: Config,
  { looksOnly = false } = {},
): Promise<Pipeline & { readonly workers: readonly Worker[] }> {
  return startInTurn(async (started) => {
    const runtime = await openRuntime({ ...config, redisUrl: undefined, kafka: undefined });
    started.push(runtime);
    const { database } = runtime;
    const offered = await Promise.all(WORKERS.map((worker) => isPresent(database, worker)));
    const workers = WORKERS.filter((_, index) => !looksOnly && !offered[index]);
    // A book that a command begins takes that command's zone. An older one waits for its server's.
    if (!looksOnly && !(await hasEvents(database))) {
      await refuseMistypedZone(runtime);
      started.push({
        async stop() {
          if (await hasEvents(database)) await adoptMachineZone(runtime, { isNew: true });
        },
      });
    }

    const borrowed = { ...runtime, bus: withoutCanaries(runtime.bus), stop: async () => {} };
    const pipeline = await startWorkers(borrowed, config, workers, workers.length === WORKERS.length);
    started.push(pipeline);
    return { ...pipeline, workers };
  });
}
