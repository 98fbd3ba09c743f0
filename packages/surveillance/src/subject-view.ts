import { isEvent, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import {
  findMethodology,
  latestRestriction,
  outcomesOf,
  type Assessment,
  type HistoryPoint,
  type Methodology,
  type Restriction,
} from '@notchwatch/methodologies';
import { STANDING_EVENTS, standingOn, type AssignedRating, type Standing } from './standing.ts';

/** The types of a subject's own events that surveillance reads. */
export const SURVEILLED_EVENTS = [
  ...STANDING_EVENTS,
  'redemptions.restricted',
  'redemptions.restored',
] as const;

export interface SubjectState {
  readonly subjectId: string;
  readonly methodology: string | undefined;
  /** The one in force. */
  readonly assessment: Assessment | undefined;
  readonly history: readonly HistoryPoint[];
  /** Why rescoring keeps failing, if it does. */
  readonly failure: string | undefined;
  readonly events: readonly RecordedEvent[];
}

/** A tranche, or a whole subject, that is under surveillance. */
export interface RatedItem extends AssignedRating {
  readonly outcome: string | null;
}

/** A subject as the rules see it on one day. */
export interface SubjectView extends Omit<SubjectState, 'methodology' | 'events'> {
  readonly today: IsoDate;
  readonly methodology: Methodology | undefined;
  readonly standing: Standing;
  readonly restriction: Restriction | undefined;
  /** Neither withdrawn nor repaid. */
  readonly items: readonly RatedItem[];
  /** Closed, repaid in full or withdrawn. */
  readonly ended: boolean;
}

function itemsOf(assessment: Assessment | undefined, { ratings }: Standing): RatedItem[] {
  const outcomes = assessment ? outcomesOf(assessment) : { '': null };
  const repaid =
    assessment?.tranches?.filter((tranche) => tranche.repaid).map(({ trancheId }) => trancheId) ?? [];
  const assigned = new Map(ratings.map((rating) => [rating.trancheId, rating]));
  if (assigned.get('')?.withdrawnOn || Object.keys(outcomes).length === 0) return [];
  return [...new Set([...Object.keys(outcomes), ...assigned.keys()])]
    .filter((trancheId) => !repaid.includes(trancheId) && !assigned.get(trancheId)?.withdrawnOn)
    .map((trancheId) => ({
      trancheId,
      ...assigned.get(trancheId),
      outcome: trancheId ? outcomeOf(outcomes, trancheId) : (assessment?.outcome ?? null),
    }));
}

/** Tranche ids are users' text, so "constructor" must not find what every object inherits. */
export const outcomeOf = (
  outcomes: Readonly<Record<string, string | null>>,
  trancheId: string,
): string | null => (Object.hasOwn(outcomes, trancheId) ? (outcomes[trancheId] ?? null) : null);

export function viewOf(state: SubjectState, today: IsoDate): SubjectView {
  const past = state.events.filter(({ effectiveDate }) => effectiveDate <= today);
  const standing = standingOn(past, today);
  const items = itemsOf(state.assessment, standing);
  return {
    ...state,
    today,
    methodology: findMethodology(state.methodology ?? ''),
    standing,
    restriction: latestRestriction(
      past.filter(isEvent('redemptions.restricted')),
      past.filter(isEvent('redemptions.restored')),
    ),
    items,
    ended: items.length === 0 || state.assessment?.status === 'closed',
  };
}

/** "Tranche B: " or nothing. */
export const prefixOf = (trancheId: string | undefined): string =>
  trancheId ? `Tranche ${trancheId}: ` : '';

/** How many steps down the scale `to` lies from `from`; undefined if either is not on it. */
export function stepsDown(
  { methodology }: SubjectView,
  from: string | null | undefined,
  to: string | null | undefined,
): number | undefined {
  const [start, end] = [from, to].map((symbol) => methodology?.scale.indexOf(symbol ?? '') ?? -1);
  return start === undefined || end === undefined || start < 0 || end < 0 ? undefined : end - start;
}
