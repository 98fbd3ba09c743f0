import { randomUUID } from 'node:crypto';
import { byEffect, type RecordedEvent } from '@notchwatch/events';
import type { Runtime } from '@notchwatch/messaging';
import {
  eventsOf,
  findMethodology,
  outcomesOf,
  type HistoryPoint,
  type PlannedPoint,
  type ScoredPoint,
} from '@notchwatch/methodologies';
import {
  addAssessments,
  appendEvents,
  findAssessments,
  loadAssessment,
  loadStale,
  saveRescores,
  todayOn,
  type Rescore,
  type RunKey,
} from '@notchwatch/store';
import { gather } from './gather.ts';
import { ratingChangesFrom } from './pass-on.ts';
import { planAll, type Plan } from './plan.ts';

type Means = Pick<Runtime, 'database' | 'clock'>;

export type Score = (methodology: string, points: readonly PlannedPoint[]) => Promise<ScoredPoint[]>;

export interface BatchResult {
  readonly saved: { readonly subjectId: string; readonly traceId: string | null }[];
  /** Another rescore finished first, so these were not saved. */
  readonly overtaken: string[];
}

interface Scored extends Plan {
  readonly runs: (RunKey & PlannedPoint & ScoredPoint)[];
}

const keyOf = ({ subjectId, fingerprint }: RunKey): string => fingerprint + subjectId;

/** The registered name, or else the latest that the subject's own reports or terms give. */
function nameOf(events: readonly RecordedEvent[]): string | undefined {
  const named = events
    .toSorted(byEffect)
    .flatMap(({ type, data }) => ('name' in data && data.name ? [{ type, name: data.name }] : []));
  return (named.findLast(({ type }) => type === 'subject.registered') ?? named.at(-1))?.name;
}

/** Scores the points that are not stored already, and stores them. `ids` has every point's assessment. */
async function scoreAll({ database, clock }: Means, score: Score, plans: readonly Plan[]) {
  const wanted = plans.flatMap(({ subject: { subjectId }, points }) =>
    points.map(({ fingerprint }) => ({ subjectId, fingerprint })),
  );
  const known = new Map((await findAssessments(database, wanted)).map((stored) => [keyOf(stored), stored]));

  const scored: Scored[] = [];
  for (const plan of plans) {
    const { subjectId } = plan.subject;
    const points = plan.points.map((point) => ({
      ...point,
      known: known.get(keyOf({ subjectId, ...point }))?.assessment,
    }));
    const results = plan.methodology ? await score(plan.methodology, points) : [];
    scored.push({
      ...plan,
      runs: results.map((result, index) => ({ subjectId, ...(points[index] as PlannedPoint), ...result })),
    });
  }
  const fresh = scored.flatMap(({ runs }) => runs.filter((run) => !run.known));
  const added = await addAssessments(
    database,
    fresh.map((run) => ({ ...run, inputs: eventsOf(run.inputs).map(({ sequence }) => sequence) })),
    clock(),
  );
  return { scored, ids: new Map([...known.values(), ...added].map((run) => [keyOf(run), run.id])) };
}

const isGood = ({ status }: HistoryPoint): boolean => status !== 'refused';

/** When the latest facts contradict each other, the last good assessment stays in force, even one that they replace. */
function keepingLastGood(history: HistoryPoint[], before: readonly HistoryPoint[]): HistoryPoint[] {
  const [latest, wasInForce] = [history.at(-1), before.findLastIndex(isGood)];
  if (!latest || isGood(latest) || (before[wasInForce]?.date ?? '') <= (history.findLast(isGood)?.date ?? ''))
    return history;
  return [...before.slice(0, wasInForce + 1), { ...latest, report: false }];
}

async function rescoreOf(
  { database }: Means,
  scored: Scored,
  ids: ReadonlyMap<string, string>,
): Promise<Rescore> {
  const { subject, settled, methodology, events, wakeOn, lookups } = scored;
  const runs = scored.runs.map((run) => {
    const id = ids.get(keyOf(run));
    if (id === undefined) throw new Error(`An assessment of ${subject.subjectId} was not stored.`);
    return { ...run, id };
  });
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
  const history = keepingLastGood([...settled, ...points.slice(settled.length > 0 ? 1 : 0)], subject.history);
  const id = (history.findLast(isGood) ?? history.at(-1))?.assessmentId;
  const inForce =
    id && methodology
      ? (runs.find((run) => run.id === id) ?? (await loadAssessment(database, id)))
      : undefined;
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
  const { database, clock } = means;
  const today = todayOn(clock);
  const subjects = await loadStale(database, subjectIds);
  if (subjects.length === 0) return { saved: [], overtaken: [] };
  const plans = await planAll(database, await gather(database, subjects, today), today);
  const { scored, ids } = await scoreAll(means, score, plans);

  const rescores: Rescore[] = [];
  for (const one of scored) {
    const result = await rescoreOf(means, one, ids);
    await passOnActions(means, one, result);
    rescores.push(result);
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
