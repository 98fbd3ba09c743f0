import { canonicalJson } from '@notchwatch/events';
import { attribute, eventsOf, Unanswerable, type HistoryPoint } from '@notchwatch/analysis';
import { inputsFrom } from '@notchwatch/methodologies';
import { found } from '@notchwatch/runtime';
import { loadEvents, loadRecordedAssessments, subjectHistory } from '@notchwatch/store';
import type { z } from 'zod';
import type { Book } from './records.ts';
import type { WhyJson, whyQuery } from './schemas.ts';

type Question = z.infer<typeof whyQuery> & { readonly subjectId: string };

/** The ids of the two assessments. By default they span the latest change of outcome, or else are the last two. */
function endsOf({ subjectId, from, to }: Question, history: readonly HistoryPoint[]): [string, string] {
  const scored = history.filter(({ status }) => status === 'scored');
  function idOf(point: string): string {
    if (!point.includes('-')) return String(BigInt(point));
    const inForce = scored.findLast(({ date }) => date <= point);
    if (!inForce) throw new Unanswerable(`${subjectId} had no outcome on ${point}.`);
    return inForce.assessmentId;
  }
  const later = to ? idOf(to) : scored.at(-1)?.assessmentId;
  if (!later) throw new Unanswerable(`${subjectId} has had no outcome yet.`);
  if (from) return [idOf(from), later];
  const corrected = scored.findLast(({ assessmentId }) => assessmentId === later)?.correction;
  if (corrected) return [corrected.assessmentId, later];

  const place = scored.findLastIndex(({ assessmentId }) => assessmentId === later);
  if (place < 0)
    throw new Unanswerable(
      `Assessment ${later} is not in the present history of ${subjectId}, so say what to compare it with.`,
    );
  const outcomes = canonicalJson(scored[place]?.outcomes);
  const earlier =
    scored.slice(0, place).findLast((point) => canonicalJson(point.outcomes) !== outcomes) ??
    scored[place - 1];
  if (!earlier) throw new Unanswerable(`${subjectId} has no earlier assessment to compare with.`);
  return [earlier.assessmentId, later];
}

export async function why({ sql }: Book, question: Question): Promise<WhyJson> {
  const { subjectId, metric } = question;
  const { name, history } = found(await subjectHistory(sql, subjectId), `subject ${subjectId}`);
  const ids = endsOf(question, history);
  const stored = (await loadRecordedAssessments(sql, ids)).filter((run) => run.subjectId === subjectId);
  const events = await loadEvents(
    sql,
    stored.flatMap(({ inputs }) => inputs),
  );

  function endOf(assessmentId: string) {
    const { assessment, inputs: sequences } = found(
      stored.find(({ id }) => id === assessmentId),
      `assessment ${assessmentId} of ${subjectId}`,
    );
    const { status, outcome, methodologyVersion, parameterVersion, explanation } = assessment;
    if (status !== 'scored')
      throw new Unanswerable(`Assessment ${assessmentId} has no figures to compare. ${explanation.summary}`);
    const used = new Set(sequences);
    const inputs = inputsFrom(
      subjectId,
      assessment,
      events.filter(({ sequence }) => used.has(sequence)),
    );
    const latestFact = eventsOf(inputs)
      .map(({ effectiveDate }) => effectiveDate)
      .sort()
      .at(-1);
    const date = history.find((point) => point.assessmentId === assessmentId)?.date ?? latestFact ?? '';
    return { inputs, assessment, end: { assessmentId, date, outcome, methodologyVersion, parameterVersion } };
  }
  const [from, to] = [endOf(ids[0]), endOf(ids[1])];
  return { subjectId, name, from: from.end, to: to.end, ...attribute(from, to, metric) };
}
