import { availableParallelism } from 'node:os';
import { CodedError, threadEntry, todayOn } from '@notchwatch/runtime';
import { countSubjects } from '@notchwatch/store';
import { Piscina } from 'piscina';
import type { z } from 'zod';
import type { Context } from '../context.ts';
import type { Answer, Question, QuestionKind, Reply, Task } from './analysis-thread.ts';
import { joinDependence, joinSlices } from './join-slices.ts';
import { openProgress, type Counter } from './progress.ts';
import type { dependenceQuery, DependenceJson, whatIfBody, WhatIfJson } from './schemas.ts';

const MOST_WAITING = 32;
/** A question about all of a large book is split this many ways. One more thread keeps it from holding up other questions. */
export const MOST_SLICES = 3;
const SLICES = Math.min(availableParallelism(), MOST_SLICES);
/** Up to this many subjects are done before a second thread could start. */
const SMALL_BOOK = { whatIf: 100, dependence: 10 };

export interface Asker {
  /** Drops the question when it aborts. */
  readonly signal: AbortSignal;
  /** The key under which `progressOf` gives its count. */
  readonly progress?: string;
}

/** Questions are answered in worker threads, so that the process keeps answering. */
export function openQuestions({ database, clock }: Context) {
  let threads: Piscina<Task, Reply> | undefined;
  const counts = openProgress();

  async function inThread<Name extends QuestionKind>(
    kind: Name,
    question: Question<Name>,
    signal: AbortSignal,
    counter?: Counter,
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
    const task = { databaseUrl: database.url, today: todayOn(clock), kind, question, counter };
    const result = (await threads.run(task, { signal }).catch((error: unknown) => {
      throw signal.aborted ? new CodedError('caller-gone', 'The caller stopped waiting.') : error;
    })) as Reply<Name>;
    if ('refusal' in result) throw new CodedError(result.code, result.refusal);
    return result.answer;
  }

  const ask = <Name extends QuestionKind>(
    kind: Name,
    question: Question<Name>,
    { signal, progress }: Asker,
  ) => inThread(kind, question, signal, counts.begin(progress, 1)[0]);

  async function inSlices<Name extends keyof typeof SMALL_BOOK>(
    kind: Name,
    question: Question<Name>,
    { signal, progress }: Asker,
    oneSubject = false,
  ): Promise<Answer<Name>[]> {
    const of = oneSubject || (await countSubjects(database)) <= SMALL_BOOK[kind] ? 1 : SLICES;
    return Promise.all(
      counts
        .begin(progress, of)
        .map((counter, nth) => inThread(kind, { ...question, slice: { nth, of } }, signal, counter)),
    );
  }

  const askWhatIf = async (question: z.infer<typeof whatIfBody>, asker: Asker): Promise<WhatIfJson> =>
    joinSlices(await inSlices('whatIf', question, asker, Boolean(question.subjectId)));

  const askDependence = async (
    question: z.infer<typeof dependenceQuery>,
    asker: Asker,
  ): Promise<DependenceJson> =>
    joinDependence(await inSlices('dependence', question, asker), question.notches);

  return {
    ask,
    askWhatIf,
    askDependence,
    progressOf: (key: string) => counts.of(key),
    stop: async () => threads?.destroy(),
  };
}
