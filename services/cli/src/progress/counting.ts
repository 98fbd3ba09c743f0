import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiRequest, Transport } from '@notchwatch/host';
import type { ProgressJson, StatusJson } from '@notchwatch/workflow';
import { showCount, showProgress, type Count } from './progress.ts';

const LOOK_MS = 1000;
/** The routes that take a `progress` key. */
const COUNTED =
  /^\/(what-if|weakest|book|verification|subjects\/[^/]+\/weakest|methodologies\/[^/]+\/comparison)(\?|$)/;

/** Counts work of which only what is left is known. More that arrives meanwhile adds to the total. */
export function countingDown(unit: string): (left: number) => Count {
  let [done, before] = [0, 0];
  return (left) => {
    [done, before] = [done + Math.max(before - left, 0), left];
    return { done, total: done + left, unit };
  };
}

/** Calls `look` each second until the work ends. A look that fails is the last, and costs only the count. */
async function watching<Result>(work: Promise<Result>, look: (ended: AbortSignal) => Promise<void>) {
  const ended = new AbortController();
  async function watch(): Promise<void> {
    for (;;) {
      await sleep(LOOK_MS, undefined, { signal: ended.signal });
      await look(ended.signal);
    }
  }
  watch().catch(() => {});
  return work.finally(() => ended.abort());
}

/**
 * The same transport, showing how far each long request has come. `behind` counts the subjects that are owed work,
 * where the book is at hand. A server is asked for its status instead.
 */
export function withCounts(transport: Transport, behind?: () => Promise<number>): Transport {
  async function read<Answer>(path: string): Promise<Answer> {
    const { status, text } = await transport.send({ method: 'GET', path });
    if (status !== 200) throw new Error(`${path} answers ${status}.`);
    return JSON.parse(text) as Answer;
  }

  async function behindOnServer(): Promise<number> {
    const { unscored, failing, unalerted } = (await read<StatusJson>('/status')).backlog;
    return unscored - failing + unalerted;
  }

  function rescoring<Result>(work: Promise<Result>, superseded = () => false): Promise<Result> {
    const countOf = countingDown('subjects');
    return watching(work, async (ended) => {
      const left = await (behind ?? behindOnServer)();
      const count = countOf(left);
      if (ended.aborted || superseded() || count.total === 0) return;
      if (left > 0) showProgress('Rescoring', count);
      else showProgress();
    });
  }

  function question(request: ApiRequest) {
    const key = randomUUID();
    const path = `${request.path}${request.path.includes('?') ? '&' : '?'}progress=${key}`;
    let counted = false;
    const answer = watching(transport.send({ ...request, path }), async (ended) => {
      const { unit, done, total } = await read<ProgressJson>(`/progress/${key}`);
      if (ended.aborted || !unit) return;
      counted = true;
      showCount({ unit, done, total });
    });
    return behind ? rescoring(answer, () => counted) : answer;
  }

  return {
    ...transport,
    send(request) {
      if (COUNTED.test(request.path)) return question(request);
      const answer = transport.send(request);
      // With the book at hand, even a read first waits for the work that is owed.
      return behind || request.path.includes('wait=true') ? rescoring(answer) : answer;
    },
    ingest(sources, options, mode) {
      const receipt = transport.ingest(sources, options, mode);
      return mode.dryRun ? receipt : rescoring(receipt);
    },
  };
}
