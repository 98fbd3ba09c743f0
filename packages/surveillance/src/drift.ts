import type { IsoDate } from '@notchwatch/events';
import {
  inHindsight,
  type Cause,
  type Correction,
  type HistoryPoint,
  type Movement,
} from '@notchwatch/analysis';
import { inTermsOf, notchOf } from '@notchwatch/ratings';
import { outcomeOf, stepsDown, type RatedItem, type SubjectView } from './subject-view.ts';

export interface Drift {
  readonly item: RatedItem;
  /** The assigned rating or, with none, the previous outcome. */
  readonly baseline: string;
  readonly outcome: string;
  readonly direction: 'down' | 'up';
  /** Beyond any gap that was accepted. */
  readonly steps: number;
  readonly since: IsoDate;
  /** How many reports in a row show it, the latest as rescored included. */
  readonly reports: number;
  readonly causes: readonly Cause[];
  readonly obligors: Movement['obligors'];
  /** It rose out of the band on reports alone, and the pool is doing as its base case said it would. */
  readonly seasoning: boolean;
  /** Only missing information holds the outcome down: the best case would not drift, and no downgrade moved it. */
  readonly unproven: boolean;
  /** Set when a new version of the methodology moved the outcome: what the old one gave. */
  readonly corrected?: Correction;
  /** The latest move. There is none if the outcome has been here since the first report. */
  readonly move?: {
    readonly sentence: string;
    readonly causes: readonly Cause[];
    readonly earlierOn?: IsoDate;
    /** What the figure that it quotes has since become. */
    readonly present?: string;
    /** How many moves the drift has taken. */
    readonly count: number;
  };
}

const outcomeAt = (point: HistoryPoint, { trancheId, rating }: RatedItem): string | null =>
  inTermsOf(rating, trancheId ? outcomeOf(point.outcomes, trancheId) : point.outcome);

export const bestCaseAt = (point: HistoryPoint, item: RatedItem): string | null =>
  inTermsOf(item.rating, outcomeOf(point.bestCaseOutcomes ?? {}, item.trancheId)) ??
  (item.trancheId ? undefined : point.bestCaseOutcome) ??
  outcomeAt(point, item);

/** The outcome before the present one, until the present one has settled or a fall has been made good. */
function previousOutcome(
  view: SubjectView,
  points: readonly HistoryPoint[],
  item: RatedItem,
): string | undefined {
  let baseline: string | undefined;
  let present: string | undefined;
  let lasted = 0;
  for (const point of points) {
    const outcome = outcomeAt(point, item);
    if (outcome === null) continue;
    if (outcome !== present) {
      if (outcome !== baseline || (stepsDown(view, present, outcome) ?? 0) > 0) baseline = present ?? outcome;
      [present, lasted] = [outcome, 0];
    }
    if (point.report && ++lasted > view.policy.settlingReports) baseline = present;
  }
  return baseline;
}

/** Signed steps outside the band from the rating to the outcome that was accepted with it. Down is positive. */
function stepsOutside(
  view: SubjectView,
  band: readonly (string | undefined)[],
  outcome: string | null | undefined,
): number {
  const gaps = band.flatMap((edge) => stepsDown(view, edge, outcome) ?? []);
  if (gaps.length === 0) return 0;
  return Math.max(Math.min(...gaps), 0) + Math.min(Math.max(...gaps), 0);
}

/** Whether a rating that is known has been cut. One that is withdrawn is missing information. */
const hasDowngrade = ({ movement }: HistoryPoint): boolean =>
  movement?.obligors.some(({ from, to }) => (notchOf(to) ?? NaN) > (notchOf(from) ?? NaN)) ?? false;

export function driftOf(view: SubjectView, item: RatedItem): Drift | undefined {
  const points = view.history.filter(({ status }) => status === 'scored');
  const baseline = item.rating ?? previousOutcome(view, points, item);
  const band = [baseline, item.indicatedOutcome];
  const steps = stepsOutside(view, band, item.outcome);
  if (steps === 0 || baseline === undefined || item.outcome === null) return undefined;

  const drifting = (point: HistoryPoint) => stepsOutside(view, band, outcomeAt(point, item)) * steps > 0;
  const streak = points.slice(points.findLastIndex((point) => !drifting(point)) + 1);
  const sinceAssigned = streak.filter(({ date }) => date >= (item.assignedOn ?? ''));
  // Of the moves since it left the band, those of this item and in this direction.
  const movements = streak.flatMap((point) => {
    const before = points[points.indexOf(point) - 1];
    const moved = before ? (stepsDown(view, outcomeAt(before, item), outcomeAt(point, item)) ?? 0) : 0;
    return moved * steps > 0 && point.movement ? [{ ...point.movement, point }] : [];
  });

  const causes = new Set(movements.flatMap((movement) => movement.causes));
  const { bestCaseOutcome, outcome } = view.assessment ?? {};
  if (
    steps > 0 &&
    item.outcome === outcome &&
    bestCaseOutcome &&
    stepsOutside(view, band, bestCaseOutcome) < steps
  ) {
    causes.add('missing-information');
  }
  const correction = points.at(-1)?.correction;
  const corrected =
    correction && inTermsOf(item.rating, outcomeOf(correction.before, item.trancheId)) !== item.outcome
      ? correction
      : undefined;
  if (corrected) causes.add('methodology-version');
  // A fall that was proven stays so until the outcome improves, so that leaving data out cures nothing.
  const proven = streak.reduce((was, point) => {
    const before = points[points.indexOf(point) - 1];
    const fell = (of: typeof outcomeAt) =>
      (before && stepsDown(view, of(before, item), of(point, item))) ?? 0;
    // A tranche's best case may stand far above its rating, so a fall in that is proof too.
    const bestFell = item.trancheId !== '' && fell(bestCaseAt) > 0;
    const wasCut = fell(outcomeAt) > 0 && hasDowngrade(point);
    return (
      stepsOutside(view, band, bestCaseAt(point, item)) > 0 ||
      bestFell ||
      wasCut ||
      (was && fell(outcomeAt) >= 0)
    );
  }, false);
  if (causes.size === 0) causes.add(view.methodology?.subjectKind === 'fund' ? 'holdings' : 'performance');
  // A deal with no tape has no point at closing to have moved from. Its first report may bring a notch of seasoning.
  const [first] = points;
  const roseByFirstReport =
    first !== undefined &&
    first.date > (item.assignedOn ?? first.date) &&
    stepsOutside(view, band, outcomeAt(first, item)) === -1 &&
    first === streak[0];
  const seasoning =
    steps < 0 &&
    view.assessment?.metrics.performsAsExpected === true &&
    (roseByFirstReport || (movements.length > 0 && movements[0]?.point === streak[0])) &&
    [...causes].every((cause) => cause === 'performance');
  const latest = movements.at(-1);
  // A deal rated as a whole has its most senior tranche's outcome, which comes first.
  const told = latest?.sentences?.find(({ trancheId }) => !item.trancheId || trancheId === item.trancheId);
  const earlierOn = latest?.point === points.at(-1) ? undefined : latest?.point.date;
  return {
    item,
    baseline,
    outcome: item.outcome,
    direction: steps > 0 ? 'down' : 'up',
    steps: Math.abs(steps),
    since: sinceAssigned[0]?.date ?? item.assignedOn ?? view.today,
    reports: Math.max(sinceAssigned.filter(({ report }) => report).length, 1),
    causes: [...causes],
    obligors: movements.findLast(({ obligors }) => obligors.length > 0)?.obligors ?? [],
    seasoning,
    unproven: steps > 0 && streak.length > 0 && !proven,
    corrected,
    move:
      latest && told
        ? {
            sentence: told.sentence,
            causes: latest.causes,
            count: movements.length,
            earlierOn,
            ...(earlierOn && view.assessment && inHindsight(told, view.assessment)),
          }
        : undefined,
  };
}

export const driftsOf = (view: SubjectView): Drift[] =>
  view.items.flatMap((item) => driftOf(view, item) ?? []);

/** Seasoning was expected when the rating was assigned, and an unproven fall is a matter of data. Neither is news. */
export const alertingDrifts = (view: SubjectView): Drift[] =>
  driftsOf(view).filter(({ seasoning, unproven }) => !seasoning && !unproven);
