import type { IsoDate } from '@notchwatch/events';
import { Unanswerable } from '@notchwatch/analysis';
import { CodedError, type ErrorCode } from '@notchwatch/runtime/errors';
import { yieldToOthers } from '@notchwatch/runtime/threads';
import { openDatabase, readOnly } from '@notchwatch/store';
import { comparison } from '../parameters/compare.ts';
import { verification } from '../verification/verify.ts';
import { bookAsOf } from './as-of.ts';
import { peers } from './peers.ts';
import { cashFlows } from './cash-flows.ts';
import { contributions } from './contributions.ts';
import { countInto, type Counter } from './progress.ts';
import type { Book } from './records.ts';
import { dependence, weakest } from './weakest.ts';
import { whatIf } from './what-if.ts';
import { why } from './why.ts';

yieldToOthers();

const ANSWERS = {
  why,
  whatIf,
  weakest,
  dependence,
  peers,
  cashFlows,
  contributions,
  bookAsOf,
  verification,
  comparison,
};

export type QuestionKind = keyof typeof ANSWERS;
export type Question<Name extends QuestionKind> = Parameters<(typeof ANSWERS)[Name]>[1];
export type Answer<Name extends QuestionKind> = Awaited<ReturnType<(typeof ANSWERS)[Name]>>;

export interface Task<Name extends QuestionKind = QuestionKind> {
  readonly databaseUrl: string;
  readonly today: IsoDate;
  readonly kind: Name;
  readonly question: Question<Name>;
  readonly counter?: Counter;
}

/** An error's class does not survive the way out of a thread, so a refusal travels as data. */
export type Reply<Name extends QuestionKind = QuestionKind> =
  { answer: Answer<Name> } | { code: ErrorCode; refusal: string };

/** It reads the database itself, so that the main thread does not even parse the portfolios. */
export default async function answer<Name extends QuestionKind>({
  databaseUrl,
  today,
  kind,
  question,
  counter,
}: Task<Name>): Promise<Reply<Name>> {
  const answers: { [Each in QuestionKind]: (book: Book, question: Question<Each>) => Promise<Answer<Each>> } =
    ANSWERS;
  const database = openDatabase(databaseUrl);
  const count = counter && countInto(counter);
  try {
    return { answer: await readOnly(database, (sql) => answers[kind]({ sql, today, count }, question)) };
  } catch (error) {
    if (error instanceof Unanswerable) return { code: 'unanswerable', refusal: error.message };
    if (error instanceof CodedError) return { code: error.code, refusal: error.message };
    throw error;
  } finally {
    await database.close();
  }
}
