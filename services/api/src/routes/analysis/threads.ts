import { availableParallelism } from 'node:os';
import { threadEntry, todayOn } from '@notchwatch/runtime';
import type { FastifyReply } from 'fastify';
import { Piscina } from 'piscina';
import type { Api, ApiContext } from '../../context.ts';
import { HttpError } from '../../errors.ts';
import type { Answer, Question, Reply, Task, Topic } from './analysis-thread.ts';

const MOST_WAITING = 32;
/** A what-if on a large book is split this many ways. One more thread keeps it from holding up other questions. */
export const SLICES = Math.min(availableParallelism(), 3);

export type Ask = <Name extends Topic>(
  topic: Name,
  question: Question<Name>,
  reply: FastifyReply,
) => Promise<Answer<Name>>;

/** Questions are answered in worker threads, so that the API keeps answering. One whose caller has gone is dropped. */
export function openThreads(api: Api, { database, clock }: ApiContext): Ask {
  let threads: Piscina<Task, Reply> | undefined;
  api.addHook('preClose', async () => threads?.destroy());

  return async <Name extends Topic>(
    topic: Name,
    question: Question<Name>,
    reply: FastifyReply,
  ): Promise<Answer<Name>> => {
    threads ??= new Piscina({
      ...threadEntry('analysis-thread', import.meta.url),
      minThreads: 0,
      maxThreads: SLICES + 1,
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
      idleTimeout: 120_000,
    });
    if (threads.queueSize >= MOST_WAITING) {
      reply.header('retry-after', 10);
      throw new HttpError(503, 'Too many analyses are waiting. Try again shortly.');
    }
    const caller = new AbortController();
    reply.raw.once('close', () => caller.abort());
    const task = { databaseUrl: database.url, today: todayOn(clock), topic, question };
    const result = (await threads.run(task, { signal: caller.signal }).catch((error: unknown) => {
      throw caller.signal.aborted ? new HttpError(408, 'The caller stopped waiting.') : error;
    })) as Reply<Name>;
    if ('refusal' in result) throw new HttpError(result.status, result.refusal);
    return result.answer;
  };
}
