import {
  dependenceOf,
  inputsOn,
  monthEnds,
  rankObligors,
  restoringSales,
  smallestDowngrade,
  Unanswerable,
} from '@notchwatch/analysis';
import { findMethodology, runMethodology } from '@notchwatch/methodologies';
import { downwardDrift, subjectsReached, type Sql } from '@notchwatch/store';
import type { z } from 'zod';
import { forEachSubject, loadRecords, subjectNamed, type Book } from './records.ts';
import type { DependenceJson, dependenceQuery, WeakestJson, weakestQuery } from './schemas.ts';

/** The outcome at which a downward drift would end: the assigned rating, the accepted outcome, or the previous one. */
async function driftedFrom(
  sql: Sql,
  subjectId: string,
  scale: readonly string[],
): Promise<string | undefined> {
  const drift = await downwardDrift(sql, subjectId);
  return drift && scale[scale.indexOf(drift.outcome) - drift.steps];
}

export async function weakest(
  { sql, today }: Book,
  question: z.infer<typeof weakestQuery> & { readonly subjectId: string },
): Promise<WeakestJson> {
  const subject = await subjectNamed(sql, question.subjectId);
  const [record] = await loadRecords(sql, [subject], { date: today });
  const inputs = record && inputsOn(record, today);
  const methodology = findMethodology(inputs?.methodology ?? '');
  if (!inputs || !methodology)
    throw new Unanswerable(`${subject.subjectId} has no methodology yet. Register it.`);
  const isFund = methodology.subjectKind === 'fund';
  if (question.target && !isFund)
    throw new Unanswerable(`Sales are worked out for funds, and ${subject.subjectId} is not one.`);

  const scored = { inputs, result: runMethodology(inputs) };
  const { status, outcome, missing } = scored.result;
  const target = isFund
    ? (question.target ?? (await driftedFrom(sql, subject.subjectId, methodology.scale)))
    : undefined;
  return {
    ...subject,
    status,
    outcome,
    missing,
    ...smallestDowngrade(scored),
    restoration: target ? restoringSales(scored, target) : undefined,
    monthEnds: status === 'scored' ? monthEnds(record, today, question.months) : [],
  };
}

export async function dependence(
  { sql, today }: Book,
  { notches }: z.infer<typeof dependenceQuery>,
): Promise<DependenceJson> {
  const { answers, failures } = await forEachSubject(
    sql,
    await subjectsReached(sql),
    { date: today },
    (record) => {
      const inputs = inputsOn(record, today);
      const result = inputs && runMethodology(inputs);
      return inputs && result?.status === 'scored'
        ? { ...dependenceOf({ inputs, result }, notches), name: record.name }
        : undefined;
    },
  );
  const subjects = answers
    .map(({ subjectId, name, smallest, unsearched }) => ({ subjectId, name, smallest, unsearched }))
    .sort((a, b) => (a.smallest?.notches ?? notches + 1) - (b.smallest?.notches ?? notches + 1));
  return { notches, obligors: rankObligors(answers), subjects, failures };
}
