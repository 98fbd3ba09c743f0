import { setFlagsFromString } from 'node:v8';
import { watchRescoreQueue } from '@notchwatch/messaging';
import type { Config } from '../config.ts';
import {
  offerWorkers,
  openRuntime,
  startInTurn,
  startWorkers,
  type Pipeline,
  type Worker,
} from '../pipeline.ts';
import type { Metrics } from './metrics.ts';

export interface Lasting extends Pipeline {
  readonly metrics?: Metrics;
}

/** With memory to spare, V8 lets each thread's heap grow to four times what is live. This makes it two, and sets no limit. */
const HEAP_GROWTH = '--heap-growing-percent=100';

/** Services that run until they are told to stop: with metrics, and offered to commands, if need be. */
export function startLasting(
  config: Config,
  workers: readonly Worker[],
  { measured, offered }: { readonly measured: boolean; readonly offered: boolean },
): Promise<Lasting> {
  setFlagsFromString(HEAP_GROWTH);
  return startInTurn(async (started) => {
    const runtime = await openRuntime(config);
    started.push(runtime);
    const queue = measured && workers.includes('rescoring') ? await watchRescoreQueue(runtime) : undefined;
    if (queue) started.push(queue);
    const metrics = measured
      ? (await import('./metrics.ts')).openMetrics(runtime, workers, queue)
      : undefined;
    const borrowed = { ...runtime, bus: metrics?.bus ?? runtime.bus, stop: async () => {} };
    const pipeline = await startWorkers(borrowed, config, workers);
    started.push(pipeline);
    if (offered) started.push(await offerWorkers(runtime, workers));
    return { ...pipeline, metrics };
  });
}
