import { digest, traitsOf, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { z } from 'zod';
import {
  explainOutcome,
  OBLIGORS_NAMED,
  partsBetween,
  rerating,
  reratings,
  type Scored,
} from './attribution.ts';
import { automatedEffect } from './automated-effect.ts';
import { FACTORS, factorsBetween, isAdoption, sameEvents } from './blend.ts';
import {
  assess,
  assessmentSchema,
  methodologyOf,
  outcomesOf,
  runMethodology,
  selectInputs,
  type Assessment,
  type Inputs,
  type Outcomes,
  type SharedIndex,
  type Subject,
} from '@notchwatch/methodologies';

export { FACTOR_WORDS } from './attribution.ts';

export const CAUSES = [...FACTORS, 'missing-information', 'methodology-version'] as const;
export type Cause = (typeof CAUSES)[number];

const movement = z.object({
  causes: z.array(z.enum(CAUSES)),
  /** The obligors whose ratings moved most, if rating changes are a cause. */
  obligors: z.array(rerating),
  /** The attribution in one sentence, for each tranche that moved; the subject's own is under "". */
  sentences: z.array(z.object({ trancheId: z.string(), sentence: z.string() })).optional(),
});
export type Movement = z.infer<typeof movement>;

/** Newly adopted parameters, and the tranches whose outcome would be different without them. */
const adoption = z.object({ version: z.string(), date: z.string(), affected: z.array(z.string()) });
type Adoption = z.infer<typeof adoption>;

const outcomes = z.record(z.string(), z.string().nullable());

/** What the same facts gave under the methodology's earlier version, where a corrected rule has moved an outcome. */
const correction = z.object({
  assessmentId: z.string(),
  fromVersion: z.string(),
  toVersion: z.string(),
  before: outcomes,
  after: outcomes,
});
export type Correction = z.infer<typeof correction>;

/** A subject's outcome on the date of a report, or after the facts that have come since the last one. */
export const historyPointSchema = z.object({
  date: z.string(),
  report: z.boolean(),
  assessmentId: z.string(),
  ...assessmentSchema.pick({
    status: true,
    outcome: true,
    preliminary: true,
    missing: true,
    bestCaseOutcome: true,
    partyFalls: true,
  }).shape,
  outcomes,
  /** By tranche, where they differ from the outcomes. */
  bestCaseOutcomes: outcomes.optional(),
  /** The warnings of a significant change, which call for a review even after they have passed. */
  changes: z.array(z.object({ code: z.string(), message: z.string() })).optional(),
  /** Of a refused assessment: the breaches and other bad news that its report shows all the same. */
  troubles: assessmentSchema.shape.warnings.optional(),
  correction: correction.optional(),
  automated: automatedEffect.optional(),
  /** Why the outcomes differ from those of the point before. */
  movement: movement.optional(),
  adoption: adoption.optional(),
});
export type HistoryPoint = z.infer<typeof historyPointSchema>;

export interface PlannedPoint {
  readonly date: IsoDate;
  readonly report: boolean;
  readonly inputs: Inputs;
  /** Equal for two runs exactly when they would be the same run. */
  readonly fingerprint: string;
  /** A stored assessment with this fingerprint. */
  readonly known?: Assessment;
}

export const eventsOf = ({ own, shared }: Inputs): RecordedEvent[] => [...own, ...shared];

/** Every event that an assessment rests on, those known only by what they printed included. */
export const recordsOf = (inputs: Inputs): Pick<RecordedEvent, 'id' | 'sequence'>[] => [
  ...inputs.earlier.events.toSorted((a, b) => a.sequence - b.sequence),
  ...eventsOf(inputs),
];

export const fingerprintOf = (inputs: Inputs, version = methodologyOf(inputs.methodology).version): string =>
  digest(
    `${inputs.methodology}\n${version}\n${JSON.stringify(recordsOf(inputs).map(({ id }) => id))}${inputs.reached ?? ''}`,
  );

/** A deal that needs no reports, such as a repackaging, starts its history from its terms. */
const termsDates = (events: readonly RecordedEvent[], today: IsoDate): IsoDate[] =>
  events
    .flatMap(({ type, effectiveDate }) =>
      traitsOf(type).founding &&
      !traitsOf(type).mending &&
      type !== 'subject.registered' &&
      effectiveDate <= today
        ? [effectiveDate]
        : [],
    )
    .sort();

/** A point for each report date, and one for today if anything has happened since the last. */
export function planHistory(
  subject: Subject,
  subjectEvents: readonly RecordedEvent[],
  sharedIndex: SharedIndex,
  reportDates: readonly IsoDate[],
  today: IsoDate,
): PlannedPoint[] {
  const pointOn = (date: IsoDate): PlannedPoint => {
    const inputs = selectInputs(subject, subjectEvents, sharedIndex, date);
    return {
      date,
      report: true,
      inputs,
      fingerprint: fingerprintOf(inputs),
    };
  };
  const reports =
    reportDates.length > 0
      ? reportDates.map(pointOn)
      : termsDates(subjectEvents, today)
          .slice(0, 1)
          .map((date) => ({ ...pointOn(date), report: false }));
  const now = pointOn(today);
  if (now.fingerprint === reports.at(-1)?.fingerprint) return reports;
  // Dated by its latest fact, so that it is the same point on whatever day it is worked out.
  const date = eventsOf(now.inputs).reduce(
    (latest, { effectiveDate }) => (effectiveDate > latest ? effectiveDate : latest),
    now.inputs.reached ?? '',
  );
  return [...reports, { ...now, date: date || today, report: false }];
}

/** The tranches of both whose outcomes differ. */
export const movedBetween = (was: Outcomes, is: Outcomes): string[] =>
  Object.keys(is).filter((item) => Object.hasOwn(was, item) && was[item] !== is[item]);

function movementBetween(before: Scored, after: Scored): Movement | undefined {
  const moved = movedBetween(outcomesOf(before.result), outcomesOf(after.result));
  if (moved.length === 0) return undefined;
  const parts = partsBetween(before, after);
  const changes = moved.map((trancheId) => explainOutcome(before.result, after.result, parts, trancheId));
  const causes = FACTORS.filter((factor) => changes.some((change) => change.causes.includes(factor)));
  return {
    causes,
    obligors: causes.includes('rating-changes')
      ? reratings(before.result, after.result).slice(0, OBLIGORS_NAMED)
      : [],
    sentences: changes.map(({ trancheId, sentence }) => ({ trancheId, sentence })),
  };
}

/** Scores the same facts under the parameters that were in force before, if these are new. */
function adoptionAt(
  date: IsoDate,
  { inputs, result }: Scored,
  previous: Scored | undefined,
): Adoption | undefined {
  const adoptions = inputs.shared.filter(isAdoption);
  const earlier =
    previous?.inputs.shared.filter(isAdoption) ??
    adoptions.filter(({ effectiveDate }) => effectiveDate < date);
  const latest = adoptions.at(-1);
  if (!latest || sameEvents(adoptions, earlier)) return undefined;
  const without =
    previous && factorsBetween(previous.inputs, inputs).length === 1
      ? previous.result
      : runMethodology({
          ...inputs,
          shared: [...inputs.shared.filter((event) => !isAdoption(event)), ...earlier],
        });
  const affected = movedBetween(outcomesOf(without), outcomesOf(result));
  return affected.length > 0
    ? { version: latest.data.version, date: latest.effectiveDate, affected }
    : undefined;
}

export interface ScoredPoint extends Pick<HistoryPoint, 'movement' | 'adoption'> {
  readonly assessment: Assessment;
}

/** Assesses each point that is not known already, and explains each change of outcome. */
export function scoreHistory(points: readonly PlannedPoint[]): ScoredPoint[] {
  let previous: Scored | undefined;
  return points.map(({ date, inputs, known }) => {
    const assessment = known ?? assess(inputs);
    if (assessment.status !== 'scored') return { assessment };
    const [before, current] = [previous, { inputs, result: assessment }];
    previous = current;
    return {
      assessment,
      movement: before && movementBetween(before, current),
      adoption: adoptionAt(date, current, before),
    };
  });
}

/** What a subject's history keeps of a stored assessment. */
export function historyPointOf(
  {
    date,
    report,
    movement: moved,
    adoption: adopted,
    assessment,
  }: ScoredPoint & Pick<PlannedPoint, 'date' | 'report'>,
  assessmentId: string,
  withParties = assessment.status === 'refused',
): HistoryPoint {
  const { status, outcome, preliminary, missing, bestCaseOutcome, warnings } = assessment;
  const changes = warnings
    .filter(({ concern, ifRated }) => concern === 'significant-change' && !ifRated)
    .map(({ code, message }) => ({ code, message }));
  return {
    date,
    report,
    assessmentId,
    status,
    outcome,
    preliminary,
    missing,
    bestCaseOutcome,
    // Of an assessment that is not in force, the parties are watched all the same.
    partyFalls: withParties ? assessment.partyFalls : undefined,
    troubles: status === 'refused' && warnings.length > 0 ? warnings : undefined,
    outcomes: outcomesOf(assessment),
    bestCaseOutcomes: assessment.bestCaseOutcomes,
    changes: changes.length > 0 ? changes : undefined,
    movement: moved,
    adoption: adopted,
  };
}
