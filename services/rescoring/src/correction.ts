import { canonicalJson } from '@notchwatch/events';
import { movedBetween, type Correction, type HistoryPoint } from '@notchwatch/analysis';
import { findMethodology, inputsFrom, outcomesOf, snapshotsBefore } from '@notchwatch/methodologies';
import { loadEvents, loadRecordedAssessments, refiledThrough, type Sql } from '@notchwatch/store';
import type { Score, Scored } from './score-subjects.ts';

const inForce = (history: readonly HistoryPoint[]) => history.findLast(({ status }) => status !== 'refused');

/** Scores the facts of the assessment that was in force under the new version, so that no new fact takes the blame. */
async function correctionOf(
  sql: Sql,
  score: Score,
  { subject, events, runs }: Scored,
): Promise<Correction | undefined> {
  const [stored] = await loadRecordedAssessments(sql, subject.assessmentId ? [subject.assessmentId] : []);
  if (!stored) return undefined;
  const { id: assessmentId, assessment, inputs: sequences, asOf } = stored;
  const known = events.filter(
    ({ sequence, effectiveDate }) => sequence <= Math.max(...sequences) && effectiveDate <= (asOf ?? ''),
  );
  const older = snapshotsBefore(2, known).filter(({ sequence }) => !sequences.includes(sequence));
  // A rating change that was on record, and that older keys kept from the subject, is no new fact.
  const refiled = await refiledThrough(sql);
  const missed = (runs.at(-1)?.inputs.shared ?? []).filter(
    ({ sequence }) => sequence <= refiled && !sequences.includes(sequence),
  );
  const inputs = inputsFrom(subject.subjectId, assessment, [
    ...older,
    ...missed,
    ...(await loadEvents(sql, sequences)),
  ]);
  const [again] = await score(assessment.methodology, [
    { date: asOf ?? '', report: false, inputs, fingerprint: '' },
  ]);
  if (!again) return undefined;
  const [before, after] = [outcomesOf(assessment), outcomesOf(again.assessment)];
  const versions = {
    fromVersion: assessment.methodologyVersion,
    toVersion: again.assessment.methodologyVersion,
  };
  return movedBetween(before, after).length > 0 ? { assessmentId, ...versions, before, after } : undefined;
}

/** Notes on the point in force that a corrected rule gave its outcome, for as long as the outcome stays as that left it. */
export async function withCorrection(
  sql: Sql,
  score: Score,
  scored: Scored,
  history: readonly HistoryPoint[],
): Promise<HistoryPoint[]> {
  const { subject, methodology } = scored;
  const [was, now] = [inForce(subject.history), inForce(history)];
  const isNewVersion =
    methodology === subject.methodology &&
    findMethodology(methodology)?.version !== subject.methodologyVersion;
  const outcomes = canonicalJson(now?.outcomes);
  const hasMoved = canonicalJson(was?.outcomes) !== outcomes;
  const correction = isNewVersion && hasMoved ? await correctionOf(sql, score, scored) : was?.correction;
  const stands = canonicalJson(correction?.after) === outcomes;
  return history.map((point) => ({ ...point, correction: point === now && stands ? correction : undefined }));
}
