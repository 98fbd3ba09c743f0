import { isEvent, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import type { HistoryPoint } from '@notchwatch/analysis';
import {
  afterAmendments,
  findMethodology,
  outcomesOf,
  restrictionsOf,
  type Assessment,
  type Methodology,
  type Restriction,
  type Warning,
} from '@notchwatch/methodologies';
import { inTermsOf, isShortTerm, stepsBetween } from '@notchwatch/ratings';
import type { Condition } from './condition.ts';
import type { FollowedSource } from './followed-source.ts';
import { ARCHIVE_EVENTS, archivingOn } from './mending/archiving.ts';
import type { SmallerReport } from './mending/smaller-reports.ts';
import type { Policy } from './policy.ts';
import type { StoppedFeed } from './rating-feeds.ts';
import {
  DECISION_EVENTS,
  decisionEventsOf,
  decisionsOn,
  type AssignedRating,
  type Decisions,
} from './assigned-ratings.ts';

/** The types of a subject's own events that surveillance reads. */
export const SURVEILLED_EVENTS = [
  ...DECISION_EVENTS,
  ...ARCHIVE_EVENTS,
  'redemptions.restricted',
  'redemptions.restored',
  'fees.amended',
  'material-event.reported',
] as const;

export interface SubjectState {
  readonly subjectId: string;
  readonly methodology: string | undefined;
  /** The one in force. */
  readonly assessment: Assessment | undefined;
  readonly history: readonly HistoryPoint[];
  /** Why rescoring keeps failing, if it does. */
  readonly failure: string | undefined;
  /** Every event of its own has been retracted. */
  readonly retracted?: boolean;
  readonly events: readonly RecordedEvent[];
  /** Of the assessments on which its ratings were assigned, the ids of those that used an event since retracted. */
  readonly retractedGrounds?: readonly string[];
  /** The subject that its facts count for instead. */
  readonly mergedInto?: string;
  readonly smallerReports?: readonly SmallerReport[];
  /** The conditions that held when it was last looked at. */
  readonly held?: readonly Condition[];
  /** The keys of those whose alerts a person has resolved. */
  readonly resolvedByHand?: readonly string[];
  readonly stoppedFeeds?: readonly StoppedFeed[];
  /** The book could learn ratings from its funds' reports, and does not. */
  readonly mayLearn?: boolean;
  /** Set while its filings are followed on EDGAR. */
  readonly source?: FollowedSource;
  /** With the overrides for its methodology, and its own. */
  readonly policy: Policy;
}

/** A tranche, or a whole subject, that is under surveillance. */
export interface RatedItem extends AssignedRating {
  /** On the short-term scale, if its rating is. */
  readonly outcome: string | null;
}

/** A subject as the rules see it on one day. */
export interface SubjectView extends Omit<SubjectState, 'methodology' | 'events'> {
  readonly today: IsoDate;
  readonly methodology: Methodology | undefined;
  readonly decisions: Decisions;
  readonly registeredOn: IsoDate | undefined;
  /** How many rating decisions and reviews are on record. */
  readonly decisionCount: number;
  /** Oldest first. */
  readonly restrictions: readonly Restriction[];
  readonly restriction: Restriction | undefined;
  readonly materialEvents: readonly RecordedEvent<'material-event.reported'>[];
  /** Neither withdrawn nor repaid. */
  readonly items: readonly RatedItem[];
  readonly archivedOn: IsoDate | undefined;
  /** Neither archived nor merged into another. */
  readonly inBook: boolean;
  /** Closed, repaid in full, withdrawn or out of the book. */
  readonly ended: boolean;
}

/** A gap that was accepted on facts since retracted would hide a real fall. It stands only if the remaining facts give it too. */
function withoutFalseGap(
  { retractedGrounds = [], history }: SubjectState,
  event: RecordedEvent,
): RecordedEvent {
  if (event.type !== 'rating.assigned') return event;
  const { assessmentId = '', trancheId, indicatedOutcome } = event.data;
  if (!retractedGrounds.includes(assessmentId)) return event;
  const then = history.findLast(({ date, status }) => date <= event.effectiveDate && status === 'scored');
  const outcome = trancheId ? outcomeOf(then?.outcomes ?? {}, trancheId) : then?.outcome;
  return inTermsOf(indicatedOutcome, outcome) === indicatedOutcome
    ? event
    : { ...event, data: { ...event.data, indicatedOutcome: undefined } };
}

function itemsOf({ assessment, history }: SubjectState, { ratings }: Decisions): RatedItem[] {
  // A report that cannot be scored is no good news, so the outcomes before it stand.
  const last =
    assessment?.status === 'insufficient-data'
      ? history.findLast(({ status }) => status === 'scored')
      : undefined;
  const outcomes = last?.outcomes ?? (assessment ? outcomesOf(assessment) : { '': null });
  const repaid =
    assessment?.tranches?.filter((tranche) => tranche.repaid).map(({ trancheId }) => trancheId) ?? [];
  const assigned = new Map(ratings.map((rating) => [rating.trancheId, rating]));
  if (assigned.get('')?.withdrawnOn || Object.keys(outcomes).length === 0) return [];
  return [...new Set([...Object.keys(outcomes), ...assigned.keys()])]
    .filter((trancheId) => !repaid.includes(trancheId) && !assigned.get(trancheId)?.withdrawnOn)
    .map((trancheId) => ({
      trancheId,
      ...assigned.get(trancheId),
      outcome: inTermsOf(
        assigned.get(trancheId)?.rating,
        trancheId ? outcomeOf(outcomes, trancheId) : ((last ?? assessment)?.outcome ?? null),
      ),
    }));
}

/** Tranche ids are users' text, so "constructor" must not find what every object inherits. */
export const outcomeOf = (
  outcomes: Readonly<Record<string, string | null>>,
  trancheId: string,
): string | null => (Object.hasOwn(outcomes, trancheId) ? (outcomes[trancheId] ?? null) : null);

export function viewOf(state: SubjectState, today: IsoDate): SubjectView {
  const past = state.events.filter(({ effectiveDate }) => effectiveDate <= today);
  const decisions = decisionsOn(past, today);
  const accepted = state.retractedGrounds?.length
    ? decisionsOn(
        past.map((event) => withoutFalseGap(state, event)),
        today,
      )
    : decisions;
  const items = state.retracted ? [] : itemsOf(state, accepted);
  const archivedOn = state.mergedInto ? undefined : archivingOn(state.events)?.effectiveDate;
  const inBook = !archivedOn && !state.mergedInto;
  const restrictions = restrictionsOf(
    afterAmendments(past.filter(isEvent('redemptions.restricted')), past.filter(isEvent('fees.amended'))),
    past.filter(isEvent('redemptions.restored')),
  );
  return {
    ...state,
    today,
    methodology: findMethodology(state.methodology ?? ''),
    decisions,
    registeredOn: decisionEventsOf(past)[0]?.effectiveDate,
    decisionCount: past.filter(({ type, data }) => type === 'rating.assigned' || 'reviewId' in data).length,
    restrictions,
    restriction: restrictions.at(-1),
    materialEvents: past.filter(isEvent('material-event.reported')),
    items,
    archivedOn,
    inBook,
    ended: !inBook || items.length === 0 || state.assessment?.status === 'closed',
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
  return stepsBetween(methodology?.scale ?? [], from, to);
}

/** The scale on which this rating is measured. Short-term ratings are for ABCP, and for a deal not yet known not to be. */
export function scaleOf(
  { methodology, assessment }: SubjectView,
  rating: string | undefined,
): readonly string[] {
  const mayBeShort = !assessment?.outcome || assessment.shortTermOutcome !== undefined;
  return (isShortTerm(rating) && mayBeShort && methodology?.shortTermScale) || (methodology?.scale ?? []);
}

/** The assessment's warnings and those of a later report that was refused, without those about another assigned rating. */
export function warningsOf({ assessment, history, items }: SubjectView): Warning[] {
  const troubles = history.at(-1)?.troubles ?? [];
  const earlier = (assessment?.warnings ?? []).filter(
    ({ code }) => !troubles.some((later) => later.code === code),
  );
  return [...earlier, ...troubles].filter(
    ({ ifRated }) => !ifRated || items.some(({ rating }) => rating === ifRated),
  );
}

/** Whether an alert with this key has been raised, and has not cleared. */
export const isHeld = ({ held = [] }: SubjectView, key: string): boolean =>
  held.some((condition) => condition.key === key);
