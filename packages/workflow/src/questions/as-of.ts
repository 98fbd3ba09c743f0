import { addDays, instantIn, type IsoDate } from '@notchwatch/events';
import { fingerprintOf, inputsOn, recordsOf, Unanswerable } from '@notchwatch/analysis';
import { assess, earlierFacts, outcomesOf, type Assessment } from '@notchwatch/methodologies';
import { findRun, loadSettings, subjectsReached, type Sql } from '@notchwatch/store';
import { archivingOn, outcomeOf, decisionsOn } from '@notchwatch/surveillance';
import type { z } from 'zod';
import { forEachSubject, loadRecords, subjectNamed, type Book, type NamedRecord } from './records.ts';
import type { BookJson, bookQuery } from './schemas.ts';

interface Run {
  readonly id: string | null;
  readonly assessment: Assessment;
}

async function runOn(
  sql: Sql,
  record: NamedRecord,
  date: IsoDate,
  recordedBefore?: Date,
): Promise<Run | undefined> {
  const inputs = inputsOn(record, date);
  if (!inputs) return undefined;
  const run = {
    subjectId: record.subjectId,
    fingerprint: fingerprintOf(inputs),
    inputs: recordsOf(inputs).map(({ sequence }) => sequence),
  };
  return (await findRun(sql, run, recordedBefore)) ?? { id: null, assessment: assess(inputs) };
}

/** As under surveillance, facts that contradict each other leave the subject on its last good ones. */
async function inForceOn(
  sql: Sql,
  record: NamedRecord,
  date: IsoDate,
  recordedBefore?: Date,
): Promise<Run | undefined> {
  const first = await runOn(sql, record, date, recordedBefore);
  if (first?.assessment.status !== 'refused') return first;
  const [whole = record] = await loadRecords(sql, [record], { date, recordedBefore, whole: true });
  for (const events of earlierFacts(whole.events, date)) {
    const run = await runOn(sql, { ...whole, events }, date, recordedBefore);
    if (run && run.assessment.status !== 'refused' && run.assessment.status !== 'insufficient-data')
      return run;
  }
  return first;
}

function ratingsOn(
  { events }: NamedRecord,
  assessment: Assessment,
  date: IsoDate,
): BookJson['subjects'][number]['ratings'] {
  const outcomes = outcomesOf(assessment);
  const assigned = new Map(decisionsOn(events, date).ratings.map((rating) => [rating.trancheId, rating]));
  return [...new Set([...Object.keys(outcomes), ...assigned.keys()])].map((trancheId) => {
    const { rating, monitor, withdrawnOn } = assigned.get(trancheId) ?? {};
    const outcome = trancheId ? outcomeOf(outcomes, trancheId) : assessment.outcome;
    return {
      trancheId,
      outcome,
      rating,
      monitor: monitor?.direction,
      withdrawn: withdrawnOn ? true : undefined,
    };
  });
}

export async function bookAsOf(
  { sql, today, count }: Book,
  { asOf, view, subjectId }: z.infer<typeof bookQuery>,
): Promise<BookJson> {
  if (asOf > today) throw new Unanswerable(`${asOf} has not come yet.`);
  const { timeZone } = await loadSettings(sql);
  const recordedBefore = view === 'known' ? instantIn(timeZone, addDays(asOf, 1)) : undefined;
  const subjects = subjectId
    ? [await subjectNamed(sql, subjectId)]
    : await subjectsReached(sql, { everyOnRecord: true });
  const { answers, failures } = await forEachSubject(
    { sql, count },
    subjects,
    { date: asOf, recordedBefore },
    async (record) => {
      if (!record.events.some(({ effectiveDate }) => effectiveDate <= asOf)) return undefined;
      if (!subjectId && archivingOn(record.events, asOf)) return undefined;
      const run = await inForceOn(sql, record, asOf, recordedBefore);
      if (!run) return undefined;
      const { methodology, methodologyVersion, parameterVersion, status, outcome, metrics, explanation } =
        run.assessment;
      return {
        subjectId: record.subjectId,
        name: record.name,
        methodology,
        methodologyVersion,
        parameterVersion,
        status,
        asOf: run.assessment.asOf,
        outcome,
        metrics,
        assessmentId: run.id,
        ratings: ratingsOn(record, run.assessment, asOf),
        summary: explanation.summary,
      };
    },
  );
  return { asOf, view, subjects: answers, failures };
}
