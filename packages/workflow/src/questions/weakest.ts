import {
  dependenceOf,
  inputsOn,
  monthEnds,
  restoringSales,
  runBriefly,
  smallestDowngrade,
  Unanswerable,
} from '@notchwatch/analysis';
import { findMethodology } from '@notchwatch/methodologies';
import { downwardDrift, subjectsReached, type Sql } from '@notchwatch/store';
import type { z } from 'zod';
import { forEachSubject, inSlice, loadRecords, subjectNamed, type Book, type Slice } from './records.ts';
import type { dependenceQuery, WeakestJson, weakestQuery } from './schemas.ts';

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
  { sql, today, count }: Book,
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

  const scored = { inputs, result: runBriefly(inputs) };
  const { status, outcome, missing } = scored.result;
  const target = isFund
    ? (question.target ?? (await driftedFrom(sql, subject.subjectId, methodology.scale)))
    : undefined;
  return {
    ...subject,
    status,
    outcome,
    missing,
    ...smallestDowngrade(scored, (done, total) => count?.('obligors', done, total)),
    restoration: target ? restoringSales(scored, target) : undefined,
    monthEnds: status === 'scored' ? monthEnds(record, today, question.months) : [],
  };
}

/** One slice's part of the answer, which `joinDependence` puts together. */
export async function dependence(
  { sql, today, count }: Book,
  { notches, slice }: z.infer<typeof dependenceQuery> & { readonly slice?: Slice },
) {
  const all = await subjectsReached(sql);
  const places = new Map(all.map(({ subjectId }, place) => [subjectId, place]));
  const placed = <Item extends { subjectId: string }>(item: Item) => ({
    place: places.get(item.subjectId) ?? 0,
    item,
  });
  const { answers, failures } = await forEachSubject(
    { sql, count },
    inSlice(all, slice),
    { date: today },
    (record) => {
      const inputs = inputsOn(record, today);
      const result = inputs && runBriefly(inputs);
      return inputs && result?.status === 'scored'
        ? { ...dependenceOf({ inputs, result }, notches), name: record.name }
        : undefined;
    },
  );
  return { answers: answers.map(placed), failures: failures.map(placed) };
}
export type DependenceSlice = Awaited<ReturnType<typeof dependence>>;
