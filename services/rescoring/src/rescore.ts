import { randomUUID } from 'node:crypto';
import { byEffect, type RecordedEvent } from '@notchwatch/events';
import { findMethodology, outcomesOf, type HistoryPoint } from '@notchwatch/methodologies';
import { appendEvents, loadAssessment, loadStale, saveRescores, type Rescore } from '@notchwatch/store';
import { ratingChangesFrom } from './pass-on.ts';
import { scoreSubjects, type Means, type Score, type Scored } from './score-subjects.ts';

export interface BatchResult {
  readonly saved: { readonly subjectId: string; readonly traceId: string | null }[];
  /** Another rescore finished first, so these were not saved. */
  readonly overtaken: string[];
}

/** Subjects whose portfolios are loaded at once. More would outlive the heap's young generation, which is costly. */
const IN_MEMORY = 7;

/** The registered name, or else the latest that the subject's own reports or terms give. */
function nameOf(events: readonly RecordedEvent[]): string | undefined {
  const named = events
    .toSorted(byEffect)
    .flatMap(({ type, data }) => ('name' in data && data.name ? [{ type, name: data.name }] : []));
  return (named.findLast(({ type }) => type === 'subject.registered') ?? named.at(-1))?.name;
}

const isGood = ({ status }: HistoryPoint): boolean => status !== 'refused';

/** When the latest facts contradict each other, the last good assessment stays in force, even one that they replace. */
function keepingLastGood(history: HistoryPoint[], before: readonly HistoryPoint[]): HistoryPoint[] {
  const [latest, wasInForce] = [history.at(-1), before.findLastIndex(isGood)];
  if (!latest || isGood(latest) || (before[wasInForce]?.date ?? '') <= (history.findLast(isGood)?.date ?? ''))
    return history;
  return [...before.slice(0, wasInForce + 1), { ...latest, report: false }];
}

async function rescoreOf({ database }: Means, scored: Scored): Promise<Rescore> {
  const { subject, settled, compared, methodology, events, wakeOn, lookups, runs } = scored;
  const points = runs.map(({ id, date, report, assessment, movement, adoption }): HistoryPoint => {
    const { status, outcome, preliminary, missing } = assessment;
    return {
      date,
      report,
      assessmentId: id,
      status,
      outcome,
      preliminary,
      missing,
      outcomes: outcomesOf(assessment),
      movement,
      adoption,
    };
  });
  const history = keepingLastGood([...settled, ...points.slice(compared ? 1 : 0)], subject.history);
  const id = (history.findLast(isGood) ?? history.at(-1))?.assessmentId;
  const stored =
    id && methodology
      ? (runs.find((run) => run.id === id) ?? (await loadAssessment(database, id)))
      : undefined;
  // Without its inputs, so that the portfolios can go.
  const inForce = stored && { id: stored.id, assessment: stored.assessment };
  const name = nameOf(events) ?? subject.name ?? undefined;
  return {
    subject,
    name,
    methodology,
    methodologyVersion: findMethodology(methodology ?? '')?.version,
    history,
    inForce,
    wakeOn,
    lookups,
  };
}

/** Before the save: were the process to die in between, the subject would still be stale and this would run again. */
async function passOnActions(
  { database, clock }: Means,
  { events }: Scored,
  { subject, inForce, name }: Rescore,
): Promise<void> {
  const changes = inForce ? ratingChangesFrom(events, inForce.assessment, name) : [];
  if (changes.length === 0) return;
  const sourced = changes.map((event) => ({ event, source: `rating actions on ${subject.subjectId}` }));
  await database.transaction((sql) => appendEvents(sql, sourced, subject.traceId ?? randomUUID(), clock()));
}

/** Brings those of the subjects that are stale up to the facts that they had when they were read. All are saved, or none. */
export async function rescore(
  means: Means,
  score: Score,
  subjectIds: readonly string[],
): Promise<BatchResult> {
  const { database } = means;
  const subjects = await loadStale(database, subjectIds);
  if (subjects.length === 0) return { saved: [], overtaken: [] };

  const rescores: Rescore[] = [];
  for (let start = 0; start < subjects.length; start += IN_MEMORY) {
    for (const one of await scoreSubjects(means, score, subjects.slice(start, start + IN_MEMORY))) {
      const result = await rescoreOf(means, one);
      await passOnActions(means, one, result);
      rescores.push(result);
    }
  }
  const savedIds = await saveRescores(database, rescores);
  return {
    saved: subjects
      .filter(({ subjectId }) => savedIds.includes(subjectId))
      .map(({ subjectId, traceId }) => ({ subjectId, traceId })),
    overtaken: subjects
      .map(({ subjectId }) => subjectId)
      .filter((subjectId) => !savedIds.includes(subjectId)),
  };
}
