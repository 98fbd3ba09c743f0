import type { IsoDate } from '@notchwatch/events';
import { Unanswerable } from '@notchwatch/methodologies/analysis';
import { yieldToOthers } from '@notchwatch/runtime/threads';
import { openDatabase, readOnly } from '@notchwatch/store';
import { HttpError } from '../../errors.ts';
import { bookAsOf } from './answers/as-of.ts';
import { comparison } from './answers/parameters.ts';
import type { Book } from './answers/records.ts';
import { verification } from './answers/verify.ts';
import { dependence, weakest } from './answers/weakest.ts';
import { whatIf } from './answers/what-if.ts';
import { why } from './answers/why.ts';

yieldToOthers();

const ANSWERS = { why, whatIf, weakest, dependence, bookAsOf, verification, comparison };

export type Topic = keyof typeof ANSWERS;
export type Question<Name extends Topic> = Parameters<(typeof ANSWERS)[Name]>[1];
export type Answer<Name extends Topic> = Awaited<ReturnType<(typeof ANSWERS)[Name]>>;

export interface Task<Name extends Topic = Topic> {
  readonly databaseUrl: string;
  readonly today: IsoDate;
  readonly topic: Name;
  readonly question: Question<Name>;
}

/** An error's class does not survive the way out of a thread, so a refusal travels as data. */
export type Reply<Name extends Topic = Topic> =
  { answer: Answer<Name> } | { status: number; refusal: string };

/** It reads the database itself, so that the API's thread does not even parse the portfolios. */
export default async function answer<Name extends Topic>({
  databaseUrl,
  today,
  topic,
  question,
}: Task<Name>): Promise<Reply<Name>> {
  const answers: { [Each in Topic]: (book: Book, question: Question<Each>) => Promise<Answer<Each>> } =
    ANSWERS;
  const database = openDatabase(databaseUrl);
  try {
    return { answer: await readOnly(database, (sql) => answers[topic]({ sql, today }, question)) };
  } catch (error) {
    if (error instanceof Unanswerable) return { status: 422, refusal: error.message };
    if (error instanceof HttpError) return { status: error.statusCode, refusal: error.message };
    throw error;
  } finally {
    await database.close();
  }
}
