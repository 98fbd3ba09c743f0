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

/** Services that run until they are told to stop: with metrics, and offered to commands, if need be. */
export function startLasting(
  config: Config,
  workers: readonly Worker[],
  { measured, offered }: { readonly measured: boolean; readonly offered: boolean },
): Promise<Lasting> {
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
