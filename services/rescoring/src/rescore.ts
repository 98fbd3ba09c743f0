import { randomUUID } from 'node:crypto';
import { byEffect, type RecordedEvent } from '@notchwatch/events';
import { historyPointOf, type HistoryPoint } from '@notchwatch/analysis';
import { findMethodology } from '@notchwatch/methodologies';
import {
  appendEvents,
  loadAssessment,
  loadStale,
  saveRescores,
  type AutomatedMark,
  type Rescore,
} from '@notchwatch/store';
import { automatedIn, withAutomatedEffect } from './automated-judgements.ts';
import { withCorrection } from './correction.ts';
import { ratingChangesFrom } from './pass-on.ts';
import { scoreSubjects, type Context, type Score, type Scored } from './score-subjects.ts';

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

async function rescoreOf(
  context: Context,
  score: Score,
  scored: Scored,
  automated: readonly AutomatedMark[],
): Promise<Rescore> {
  const { database } = context;
  const { subject, settled, compared, methodology, events, wakeOn, lookups, runs } = scored;
  const isInsufficient = runs.at(-1)?.assessment.status === 'insufficient-data';
  const lastGood = isInsufficient
    ? runs.findLast(({ assessment }) => assessment.status === 'scored')
    : undefined;
  const points = runs
    .slice(compared ? 1 : 0)
    .map((run) => historyPointOf(run, run.id, run === lastGood || undefined));
  const corrected = await withCorrection(database, score, scored, [...settled, ...points]);
  const history = await withAutomatedEffect(context, score, scored, automated, corrected);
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
  { database, clock }: Context,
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
  context: Context,
  score: Score,
  subjectIds: readonly string[],
): Promise<BatchResult> {
  const { database } = context;
  const subjects = await loadStale(database, subjectIds);
  if (subjects.length === 0) return { saved: [], overtaken: [] };

  const rescores: Rescore[] = [];
  for (let start = 0; start < subjects.length; start += IN_MEMORY) {
    const scored = await scoreSubjects(context, score, subjects.slice(start, start + IN_MEMORY));
    const automated = await automatedIn(database, scored);
    for (const one of scored) {
      const result = await rescoreOf(context, score, one, automated);
      await passOnActions(context, one, result);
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
