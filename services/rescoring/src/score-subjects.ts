import { canonicalJson } from '@notchwatch/events';
import { eventsOf, outcomesOf, type PlannedPoint, type ScoredPoint } from '@notchwatch/methodologies';
import type { Runtime } from '@notchwatch/runtime';
import { todayOn } from '@notchwatch/runtime/clock';
import { addAssessments, findAssessments, type RunKey, type StaleSubject } from '@notchwatch/store';
import { gather, type Comparing } from './gather.ts';
import { planAll, type Plan } from './plan.ts';

export type Means = Pick<Runtime, 'database' | 'clock'>;

export type Score = (methodology: string, points: readonly PlannedPoint[]) => Promise<ScoredPoint[]>;

export interface Scored extends Plan {
  /** Each with the id of its stored assessment. */
  readonly runs: (RunKey & PlannedPoint & ScoredPoint & { readonly id: string })[];
}

const keyOf = ({ subjectId, fingerprint }: RunKey): string => fingerprint + subjectId;

/** Scores the points that are not stored already, and stores them. */
async function scoreAll({ database, clock }: Means, score: Score, plans: readonly Plan[]): Promise<Scored[]> {
  const wanted = plans.flatMap(({ subject: { subjectId }, points }) =>
    points.map(({ fingerprint }) => ({ subjectId, fingerprint })),
  );
  const known = new Map((await findAssessments(database, wanted)).map((stored) => [keyOf(stored), stored]));

  const scored = [];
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
  const ids = new Map([...known.values(), ...added].map((run) => [keyOf(run), run.id]));
  return scored.map(({ runs, ...plan }) => ({
    ...plan,
    runs: runs.map((run) => {
      const id = ids.get(keyOf(run));
      if (id === undefined) throw new Error(`An assessment of ${run.subjectId} was not stored.`);
      return { ...run, id };
    }),
  }));
}

/** Whether the outcome or the parameters have changed since a settled point that was not worked out. */
function needsComparing({ settled, compared, runs }: Scored): boolean {
  const before = settled.at(-1);
  const after = runs.find(({ assessment }) => assessment.status === 'scored');
  if (compared || !before || !after) return false;
  return (
    canonicalJson(outcomesOf(after.assessment)) !== canonicalJson(before.outcomes) ||
    after.inputs.shared.some(
      ({ type, effectiveDate }) => type === 'parameters.adopted' && effectiveDate > before.date,
    )
  );
}

/** Works out and stores the assessments that the subjects are owed. None of them is in force yet. */
export async function scoreSubjects(
  means: Means,
  score: Score,
  stale: readonly StaleSubject[],
): Promise<Scored[]> {
  const { database, clock } = means;
  const today = todayOn(clock);
  const pass = async (subjects: readonly StaleSubject[], comparing: Comparing) =>
    scoreAll(
      means,
      score,
      await planAll(database, await gather(database, subjects, today, comparing), today),
    );

  const first = await pass(stale, 'if-free');
  const changed = first.filter(needsComparing).map(({ subject }) => subject);
  if (changed.length === 0) return first;
  return [...first.filter(({ subject }) => !changed.includes(subject)), ...(await pass(changed, 'always'))];
}
