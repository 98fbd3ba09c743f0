import { canonicalJson, methodologyKey, withoutJudgement, type RecordedEvent } from '@notchwatch/events';
import {
  eventsOf,
  hiddenFindings,
  type AutomatedEffect,
  type HistoryPoint,
  type OutcomesUnder,
} from '@notchwatch/analysis';
import {
  indexShared,
  methodologyOf,
  methodologyOn,
  outcomesOf,
  selectInputs,
  sumOf,
  type Assessment,
} from '@notchwatch/methodologies';
import { todayOn } from '@notchwatch/runtime';
import { loadAutomated, loadNamings, loadShared, type AutomatedMark, type Sql } from '@notchwatch/store';
import type { Context, Score, Scored } from './score-subjects.ts';

/** Each trial is a run of the methodology, so only this many judgements are tried one by one. */
const MOST_TRIED = 5;
const MOST_NAMED = 20;

type Run = Scored['runs'][number];

/** The latest run and, since a faulty report is no good news, the last before it that gave an outcome. */
function standingRuns({ runs }: Scored): Run[] {
  const latest = runs.findLast(({ assessment }) => assessment.status !== 'refused') ?? runs.at(-1);
  const lastGood =
    latest?.assessment.status === 'insufficient-data'
      ? runs.findLast(({ assessment }) => assessment.status === 'scored')
      : undefined;
  return [latest, lastGood].filter((run) => run !== undefined);
}

const sequencesOf = ({ inputs }: Run): number[] => eventsOf(inputs).map(({ sequence }) => sequence);

/** The judgements that no person sent, among what these subjects' outcomes rest on. */
export const automatedIn = (sql: Sql, all: readonly Scored[]): Promise<AutomatedMark[]> =>
  loadAutomated(
    sql,
    [...new Set(all.flatMap(standingRuns).flatMap(sequencesOf))],
    all.map(({ subject }) => subject.subjectId),
  );

const outcomesUnder = (assessment: Assessment): OutcomesUnder => ({
  methodology: assessment.methodology,
  outcomes: { '': assessment.outcome, ...outcomesOf(assessment) },
  findings: [
    ...(assessment.partyFalls ?? [])
      .filter(({ kind }) => kind === 'default')
      .map(({ key, name }) => ({ key, message: `${name} is in default.` })),
    ...assessment.warnings
      .filter(({ concern, ifRated }) => concern && concern !== 'data-quality' && !ifRated)
      .map(({ code, message }) => ({ key: code, message })),
  ],
});

/** How many steps better the outcomes are with the judgements. What no scale measures counts as one. */
function liftOver(without: OutcomesUnder, actual: OutcomesUnder): number {
  const { scale } = methodologyOf(without.methodology);
  const now = new Map(Object.entries(actual.outcomes));
  const hidden = hiddenFindings({ with: actual, without }).length;
  return (
    hidden +
    sumOf(Object.entries(without.outcomes), ([trancheId, outcome]) => {
      const is = now.get(trancheId) ?? null;
      const [from, to] = [scale.indexOf(outcome ?? ''), scale.indexOf(is ?? '')];
      return from < 0 || to < 0 ? Number(outcome !== is) : Math.max(from - to, 0);
    })
  );
}

async function effectOf(
  { database, clock }: Context,
  score: Score,
  run: Run,
  marks: readonly AutomatedMark[],
): Promise<AutomatedEffect | undefined> {
  const [{ inputs }, today] = [run, todayOn(clock)];
  const choices = marks.flatMap(({ sequence, methodologyOf: subjectId }) => (subjectId ? [sequence] : []));
  const namings =
    choices.length > 0
      ? await loadNamings(database, [inputs.subjectId], { today, exceptEvents: choices })
      : [];
  const actual = outcomesUnder(run.assessment);

  async function without(left: readonly AutomatedMark[]): Promise<OutcomesUnder> {
    const sequences = new Set(left.map(({ sequence }) => sequence));
    const facts = (events: readonly RecordedEvent[]) =>
      events.flatMap((event) => (sequences.has(event.sequence) ? (withoutJudgement(event) ?? []) : event));
    const kept = namings.filter(({ sequence }) => !(sequences.has(sequence) && choices.includes(sequence)));
    const methodology = methodologyOn(kept, today) ?? inputs.methodology;
    const adoptions =
      methodology === inputs.methodology
        ? []
        : (await loadShared(database, [methodologyKey(methodology)])).events;
    const shared = indexShared([...facts(inputs.shared), ...adoptions]);
    const other = selectInputs({ ...inputs, methodology }, facts(inputs.own), shared, today);
    const [result] = await score(methodology, [
      { date: today, report: false, inputs: other, fingerprint: '' },
    ]);
    return result ? outcomesUnder(result.assessment) : actual;
  }

  // Without them all, and then without only the later ones, since a judgement may just undo an earlier one.
  let worst = { left: marks, outcomes: await without(marks) };
  for (let from = Math.max(marks.length - MOST_TRIED, 1); from < marks.length; from++) {
    const left = marks.slice(from);
    const outcomes = await without(left);
    if (liftOver(outcomes, actual) > liftOver(worst.outcomes, actual)) worst = { left, outcomes };
  }
  if (liftOver(worst.outcomes, actual) === 0) return undefined;

  // Those that make no difference are not named.
  let { left } = worst;
  for (const mark of left.slice(0, MOST_TRIED)) {
    const others = left.filter((other) => other !== mark);
    if (others.length > 0 && canonicalJson(await without(others)) === canonicalJson(worst.outcomes))
      left = others;
  }
  const judgements = left
    .slice(0, MOST_NAMED)
    .map(({ sequence, judgement, effectiveDate, sender, source }) => ({
      sequence,
      judgement,
      effectiveDate,
      sender,
      source,
    }));
  return { judgements, count: left.length, with: actual, without: worst.outcomes };
}

/**
 * Notes on the latest point what today's facts give without the judgements that no person sent, if that may be worse.
 * It does not compare with the point before, so a judgement that came together with the news that it hides is found too.
 */
export async function withAutomatedEffect(
  context: Context,
  score: Score,
  scored: Scored,
  automated: readonly AutomatedMark[],
  history: readonly HistoryPoint[],
): Promise<HistoryPoint[]> {
  const today = todayOn(context.clock);
  let effect: AutomatedEffect | undefined;
  for (const run of automated.length > 0 ? standingRuns(scored) : []) {
    const used = new Set(sequencesOf(run));
    const marks = automated.filter(
      ({ sequence, methodologyOf: subjectId, effectiveDate }) =>
        used.has(sequence) || (subjectId === run.subjectId && effectiveDate <= today),
    );
    if (marks.length > 0) effect ??= await effectOf(context, score, run, marks);
  }
  return history.map((point) => ({ ...point, automated: point === history.at(-1) ? effect : undefined }));
}
