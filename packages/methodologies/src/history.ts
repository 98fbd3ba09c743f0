import { digest, traitsOf, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { parseRating } from '@notchwatch/ratings';
import { z } from 'zod';
import { assess, runMethodology } from './assess.ts';
import { assessmentSchema, outcomesOf, type Assessment, type Outcomes } from './core/assessment.ts';
import { selectInputs, type Inputs, type SharedIndex } from './core/facts.ts';
import { methodologyOf } from './registry.ts';

/** "holdings" is a fund's new report, "performance" a deal's or REIT's, and "terms" any other fact of its own. */
export const CAUSES = [
  'holdings',
  'performance',
  'terms',
  'rating-changes',
  'parameters',
  'missing-information',
] as const;
export type Cause = (typeof CAUSES)[number];

const movement = z.object({
  causes: z.array(z.enum(CAUSES)),
  /** The largest obligors whose ratings moved, if rating changes are a cause. */
  obligors: z.array(
    z.object({ key: z.string(), name: z.string(), from: z.string().nullable(), to: z.string().nullable() }),
  ),
});
export type Movement = z.infer<typeof movement>;

/** A subject's outcome on the date of a report, or after the facts that have come since the last one. */
export const historyPointSchema = z.object({
  date: z.string(),
  report: z.boolean(),
  assessmentId: z.string(),
  ...assessmentSchema.pick({ status: true, outcome: true, preliminary: true, missing: true }).shape,
  outcomes: z.record(z.string(), z.string().nullable()),
  /** Why the outcomes differ from those of the point before. */
  movement: movement.optional(),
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
const idsOf = (events: readonly RecordedEvent[]): string => JSON.stringify(events.map(({ id }) => id));

/** A point for each report date, and one for today if anything has happened since the last. */
export function planHistory(
  subject: { readonly subjectId: string; readonly methodology: string },
  subjectEvents: readonly RecordedEvent[],
  sharedIndex: SharedIndex,
  reportDates: readonly IsoDate[],
  today: IsoDate,
): PlannedPoint[] {
  const { id, version } = methodologyOf(subject.methodology);
  const pointOn = (date: IsoDate): PlannedPoint => {
    const inputs = selectInputs(subject, subjectEvents, sharedIndex, date);
    return {
      date,
      report: true,
      inputs,
      fingerprint: digest(`${id}\n${version}\n${idsOf(eventsOf(inputs))}`),
    };
  };
  const reports = reportDates.map(pointOn);
  const now = pointOn(today);
  if (now.fingerprint === reports.at(-1)?.fingerprint) return reports;
  // Dated by its latest fact, so that it is the same point on whatever day it is worked out.
  const date = eventsOf(now.inputs).reduce(
    (latest, { effectiveDate }) => (effectiveDate > latest ? effectiveDate : latest),
    '',
  );
  return [...reports, { ...now, date: date || today, report: false }];
}

interface Assessed {
  readonly inputs: Inputs;
  readonly assessment: Assessment;
}

const OBLIGORS_NAMED = 3;
const same = (a: Outcomes, b: Outcomes): boolean =>
  Object.keys(b).every((item) => !(item in a) || a[item] === b[item]);

function notchOf(symbol: string | null): number | undefined {
  const rating = parseRating(symbol ?? '');
  return rating.status === 'rated' ? rating.notch : undefined;
}

/** The obligors of both assessments whose rating differs, largest first. */
function rerated(before: Assessment, after: Assessment): Movement['obligors'] {
  const largestOf = ({ exposures }: Assessment) =>
    new Map(exposures.toReversed().map((exposure) => [exposure.key, exposure]));
  const earlier = largestOf(before);
  return [...largestOf(after).values()]
    .sort((a, b) => b.share - a.share)
    .flatMap(({ key, name, rating: to }) => {
      const from = earlier.get(key)?.rating;
      return from === undefined || notchOf(from) === notchOf(to) ? [] : [{ key, name, from, to }];
    });
}

function ownCause(before: Inputs, after: Inputs): Cause {
  const reports = ({ own }: Inputs) =>
    idsOf(own.filter(({ type }) => traitsOf(type).period ?? traitsOf(type).snapshot));
  if (reports(before) === reports(after)) return 'terms';
  return methodologyOf(after.methodology).subjectKind === 'fund' ? 'holdings' : 'performance';
}

/** Scores the later facts again with the earlier ratings: what still differs is the subject's own doing. */
function movementBetween(before: Assessed, after: Assessed): Movement | undefined {
  const [was, is] = [outcomesOf(before.assessment), outcomesOf(after.assessment)];
  if (same(was, is)) return undefined;
  const obligors = rerated(before.assessment, after.assessment);
  const causes: Cause[] = [];
  const newParameters = before.assessment.parameterVersion !== after.assessment.parameterVersion;
  if (newParameters) causes.push('parameters');

  if (idsOf(before.inputs.own) === idsOf(after.inputs.own)) {
    if (!newParameters || obligors.length > 0) causes.push('rating-changes');
  } else {
    const undo = obligors.flatMap(({ key, from, to }) => {
      const [earlier, later] = [notchOf(from), notchOf(to)];
      return earlier && later ? [[key, earlier - later] as const] : [];
    });
    const atOldRatings = undo.length > 0 ? outcomesOf(runMethodology(after.inputs, new Map(undo))) : is;
    if (!same(was, atOldRatings)) causes.push(ownCause(before.inputs, after.inputs));
    if (!same(atOldRatings, is)) causes.push('rating-changes');
  }
  return { causes, obligors: causes.includes('rating-changes') ? obligors.slice(0, OBLIGORS_NAMED) : [] };
}

export interface ScoredPoint {
  readonly assessment: Assessment;
  readonly movement?: Movement;
}

/** Assesses each point that is not known already, and explains each change of outcome. */
export function scoreHistory(points: readonly PlannedPoint[]): ScoredPoint[] {
  let previous: Assessed | undefined;
  return points.map(({ inputs, known }) => {
    const current = { inputs, assessment: known ?? assess(inputs) };
    if (current.assessment.status !== 'scored') return { assessment: current.assessment };
    const moved = previous && movementBetween(previous, current);
    previous = current;
    return { assessment: current.assessment, movement: moved };
  });
}
