import { randomUUID } from 'node:crypto';
import { byEffect, leadsOf, type IsoDate, type Key, type RecordedEvent } from '@notchwatch/events';
import type { Runtime } from '@notchwatch/messaging';
import {
  eventsOf,
  firstKeys,
  indexShared,
  methodologyOf,
  outcomesOf,
  ownFactsOn,
  planHistory,
  type HistoryPoint,
  type PlannedPoint,
} from '@notchwatch/methodologies';
import {
  addAssessment,
  appendEvents,
  findAssessments,
  loadAssessment,
  loadShared,
  saveRescore,
  todayOn,
  type Rescore,
  type StaleSubject,
  type StoredAssessment,
} from '@notchwatch/store';
import { gather, type Gathered } from './gather.ts';
import { ratingChangesFrom } from './pass-on.ts';
import type { Scorer } from './scorer.ts';

type Means = Pick<Runtime, 'database' | 'clock'>;

/** The registered name, or else the latest that the subject's own reports or terms give. */
function nameOf(events: readonly RecordedEvent[]): string | undefined {
  const named = events
    .toSorted(byEffect)
    .flatMap(({ type, data }) => ('name' in data && data.name ? [{ type, name: data.name }] : []));
  return (named.findLast(({ type }) => type === 'subject.registered') ?? named.at(-1))?.name;
}

/** Scores the points that are not stored already, and stores them. */
async function scorePoints(
  { database, clock }: Means,
  scorer: Scorer,
  subjectId: string,
  methodology: string,
  planned: readonly PlannedPoint[],
) {
  const found = await findAssessments(
    database,
    subjectId,
    planned.map(({ fingerprint }) => fingerprint),
  );
  const stored = new Map(found.map((entry) => [entry.fingerprint, entry]));
  const scored = await scorer.score(
    methodology,
    planned.map((point) => ({ ...point, known: stored.get(point.fingerprint)?.assessment })),
  );

  const points: HistoryPoint[] = [];
  for (const [index, { assessment, movement, adoption }] of scored.entries()) {
    const { date, report, fingerprint, inputs } = planned[index] as PlannedPoint;
    const sequences = eventsOf(inputs).map(({ sequence }) => sequence);
    const id =
      stored.get(fingerprint)?.id ??
      (await addAssessment(database, { assessment, fingerprint, inputs: sequences }, clock()));
    stored.set(fingerprint, { id, fingerprint, assessment });
    const { status, outcome, preliminary, missing } = assessment;
    points.push({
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
    });
  }
  return { points, assessments: [...stored.values()] };
}

type Scoring = Omit<Rescore, 'name'>;

async function score(
  means: Means,
  scorer: Scorer,
  subject: StaleSubject,
  gathered: Gathered,
  today: IsoDate,
): Promise<Scoring> {
  const { subjectId } = subject;
  const { methodology, events, reportDates, settled, futureDates } = gathered;
  if (!methodology) {
    const lookups = { current: new Set<Key>(), all: new Set<Key>(), pastUntil: '', found: [] };
    return {
      methodology,
      methodologyVersion: undefined,
      history: [],
      inForce: undefined,
      wakeOn: futureDates.sort()[0],
      lookups,
    };
  }

  const current = firstKeys(ownFactsOn(events, today), methodology);
  const pastKeys = reportDates.flatMap((date) => [...firstKeys(ownFactsOn(events, date), methodology)]);
  const shared = await loadShared(means.database, [...current, ...pastKeys]);
  const sharedIndex = indexShared(shared.events);
  for (const key of current)
    for (const event of sharedIndex.get(key) ?? []) for (const lead of leadsOf(event)) current.add(lead);

  const planned = planHistory({ subjectId, methodology }, events, sharedIndex, reportDates, today);
  const { points, assessments } = await scorePoints(means, scorer, subjectId, methodology, planned);
  const history = [...settled, ...points.slice(settled.length > 0 ? 1 : 0)];

  // When the latest facts contradict each other, the last good assessment stays in force.
  const inForceId =
    history.findLast(({ status }) => status !== 'refused')?.assessmentId ??
    subject.assessmentId ??
    history.at(-1)?.assessmentId;
  const inForce: StoredAssessment | undefined =
    assessments.find(({ id }) => id === inForceId) ??
    (inForceId ? await loadAssessment(means.database, inForceId) : undefined);
  const sharedDates = shared.events.map(({ effectiveDate }) => effectiveDate).filter((date) => date > today);
  return {
    methodology,
    methodologyVersion: methodologyOf(methodology).version,
    history,
    inForce,
    wakeOn: [...futureDates, ...sharedDates].sort()[0],
    lookups: {
      current,
      all: shared.keys,
      pastUntil: reportDates.at(-1) ?? '',
      found: shared.events.map(({ sequence }) => sequence),
    },
  };
}

/** Brings one subject's assessments up to the facts that it had when it was read. */
export async function rescore(
  means: Means,
  scorer: Scorer,
  subject: StaleSubject,
): Promise<'saved' | 'overtaken'> {
  const { database, clock } = means;
  const today = todayOn(clock);
  const gathered = await gather(database, subject, today);
  const scoring = await score(means, scorer, subject, gathered, today);
  const name = nameOf(gathered.events) ?? subject.name ?? undefined;

  // Before the save: were the process to die in between, the subject would still be stale and this would run again.
  const changes = scoring.inForce ? ratingChangesFrom(gathered.events, scoring.inForce.assessment, name) : [];
  if (changes.length > 0) {
    const sourced = changes.map((event) => ({ event, source: `rating actions on ${subject.subjectId}` }));
    await database.transaction((sql) => appendEvents(sql, sourced, subject.traceId ?? randomUUID(), clock()));
  }
  return saveRescore(database, subject, { name, ...scoring });
}
