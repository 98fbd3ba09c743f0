import { availableParallelism } from 'node:os';
import { CodedError, threadEntry, todayOn } from '@notchwatch/runtime';
import { countSubjects } from '@notchwatch/store';
import { Piscina } from 'piscina';
import { z } from 'zod';
import type { Context } from '../context.ts';
import type { Answer, Question, QuestionKind, Reply, Task } from './analysis-thread.ts';
import { joinSlices } from './join-slices.ts';
import { whatIfBody, type WhatIfJson } from './schemas.ts';

const MOST_WAITING = 32;
/** A what-if on a large book is split this many ways. One more thread keeps it from holding up other questions. */
export const MOST_SLICES = 3;
const SLICES = Math.min(availableParallelism(), MOST_SLICES);
/** Up to this many subjects are done before a second thread could start. */
const SMALL_BOOK = 100;

/** Questions are answered in worker threads, so that the process keeps answering. One whose signal aborts is dropped. */
export function openQuestions({ database, clock }: Context) {
  let threads: Piscina<Task, Reply> | undefined;

  async function ask<Name extends QuestionKind>(
    kind: Name,
    question: Question<Name>,
    signal: AbortSignal,
  ): Promise<Answer<Name>> {
    threads ??= new Piscina({
      ...threadEntry('analysis-thread', import.meta.url),
      minThreads: 0,
      maxThreads: SLICES + 1,
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
      idleTimeout: 120_000,
    });

    if (threads.queueSize >= MOST_WAITING)
      throw new CodedError('busy', 'Too many analyses are waiting. Try again shortly.', {
        retryAfterSeconds: 10,
      });
    const task = { databaseUrl: database.url, today: todayOn(clock), kind, question };
    const result = (await threads.run(task, { signal }).catch((error: unknown) => {
      throw signal.aborted ? new CodedError('caller-gone', 'The caller stopped waiting.') : error;
    })) as Reply<Name>;
    if ('refusal' in result) throw new CodedError(result.code, result.refusal);
    return result.answer;
  }

  async function askWhatIf(question: z.infer<typeof whatIfBody>, signal: AbortSignal): Promise<WhatIfJson> {
    const of = question.subjectId || (await countSubjects(database)) <= SMALL_BOOK ? 1 : SLICES;
    const slices = Array.from({ length: of }, (_, nth) =>
      ask('whatIf', { ...question, slice: { nth, of } }, signal),
    );
    return joinSlices(await Promise.all(slices));
  }

  return { ask, askWhatIf, stop: async () => threads?.destroy() };
}
