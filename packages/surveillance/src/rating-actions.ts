import { canonicalJson, digest, type DomainEvent } from '@notchwatch/events';
import { inTermsOf, isShortTerm } from '@notchwatch/ratings';
import { listOf } from '@notchwatch/methodologies';
import type { Condition } from './condition.ts';
import { underMonitor } from './rules/monitor-placement.ts';
import type { AssignedRating } from './assigned-ratings.ts';
import { decidesRating, mostSerious, partsOf, type RatingRequest } from './rating-request.ts';
import { outcomeOf, prefixOf, scaleOf, stepsDown, type SubjectView } from './subject-view.ts';

export const ACTION_EVENTS = [
  'rating.assigned',
  'monitor.placed',
  'monitor.removed',
  'rating.withdrawn',
] as const;
export type ActionEvent = Extract<DomainEvent, { type: (typeof ACTION_EVENTS)[number] }>;

export type Ruling = { readonly events: ActionEvent[] } | { readonly refusal: string };

/** Changes whenever any of the ratings does, so that two people cannot both act on the same ratings. */
export const versionOf = (ratings: readonly AssignedRating[]): string =>
  digest(canonicalJson(ratings)).slice(0, 12);

function misplacedField(request: RatingRequest): string | undefined {
  const applies = {
    rating: decidesRating(request),
    keepMonitor: decidesRating(request),
    preliminary: request.action === 'assign',
    direction: request.action === 'place-monitor',
  };
  return Object.entries(applies).find(([name, fits]) => !fits && request[name as keyof typeof applies])?.[0];
}

/** Why a move from the rating in force to another is not the action that it claims to be. */
function wrongMove(
  view: SubjectView,
  { action }: RatingRequest,
  before: AssignedRating | undefined,
  rating: string,
): string | undefined {
  const scale = scaleOf(view, rating);
  if (!scale.includes(rating))
    return `${rating} is not on the ${view.methodology?.id} scale (${scale.join(', ')}).`;
  if (action === 'assign') {
    const replaceable = !before?.rating || before.preliminary || !scale.includes(before.rating);
    return replaceable ? undefined : `It is already rated ${before.rating}. Affirm, upgrade or downgrade it.`;
  }
  const steps = stepsDown(view, before?.rating, rating);
  const changesScale =
    isShortTerm(before?.rating) !== isShortTerm(rating) && ![before?.rating, rating].includes('D');
  if (steps === undefined || changesScale) return 'It has no rating on this scale. Assign one.';
  const [move, words] =
    steps === 0
      ? ['affirm', 'an affirmation']
      : steps > 0
        ? ['downgrade', 'a downgrade']
        : ['upgrade', 'an upgrade'];
  return move === action ? undefined : `From ${before?.rating} to ${rating} is ${words}.`;
}

function decideRating(view: SubjectView, request: RatingRequest, trancheId: string): Ruling {
  const { action, reason, reviewId, keepMonitor } = request;
  const refuse = (why: string) => ({ refusal: prefixOf(trancheId) + why });
  const before = view.decisions.ratings.find((rating) => rating.trancheId === trancheId);
  const rating = request.rating ?? (action === 'affirm' ? before?.rating : undefined);
  if (!rating) return refuse(action === 'affirm' ? 'It has no rating to affirm.' : 'Give the new rating.');
  const wrong = wrongMove(view, request, before, rating);
  if (wrong) return refuse(wrong);

  const { outcome = null, tranches = [] } = view.assessment ?? {};
  const byTranche = Object.fromEntries(tranches.map((tranche) => [tranche.trancheId, tranche.outcome]));
  const indicated = inTermsOf(rating, trancheId ? outcomeOf(byTranche, trancheId) : outcome);
  if (rating !== indicated && !reason) {
    return refuse(
      indicated
        ? `${rating} differs from the indicated ${indicated}, so it needs a reason.`
        : 'No outcome is indicated, so the rating needs a reason.',
    );
  }
  const recommended = view.assessment?.recommendation?.rating;
  if (recommended && rating !== recommended && !reason)
    return refuse(`${rating} differs from the recommended ${recommended}, so it needs a reason.`);
  const data = {
    subjectId: view.subjectId,
    trancheId: trancheId || undefined,
    action,
    rating,
    previousRating: before?.rating,
    indicatedOutcome: indicated ?? undefined,
    preliminary: (action === 'assign' ? request.preliminary : before?.preliminary) || undefined,
    keepMonitor: (keepMonitor && view.decisions.ratings.some(({ monitor }) => monitor)) || undefined,
    reason: reason ?? 'In line with the indicated outcome.',
    reviewId,
  };
  return { events: [{ type: 'rating.assigned', effectiveDate: view.today, data }] };
}

const allOrNothing = (rulings: readonly Ruling[]): Ruling =>
  rulings.find((ruling) => 'refusal' in ruling) ?? {
    events: rulings.flatMap((ruling) => ('events' in ruling ? ruling.events : [])),
  };

function decideRatings(view: SubjectView, request: RatingRequest): Ruling {
  const tranched = view.methodology?.subjectKind === 'deal';
  const ratedWhole = view.decisions.ratings.some(({ trancheId, rating }) => !trancheId && rating);
  if (request.trancheId || !tranched) return decideRating(view, request, request.trancheId ?? '');
  if (request.action !== 'affirm')
    return ratedWhole
      ? decideRating(view, request, '')
      : { refusal: 'A deal is rated by tranche. Name one.' };
  const rulings = view.items.flatMap(({ trancheId, rating }) =>
    rating ? [decideRating(view, request, trancheId)] : [],
  );
  return rulings.length > 0 ? allOrNothing(rulings) : { refusal: 'It has no rating to affirm.' };
}

/** The ratings that a request would change. */
export const ratingsReached = (
  ratings: readonly AssignedRating[],
  { trancheId }: RatingRequest,
): AssignedRating[] => ratings.filter((rating) => !trancheId || rating.trancheId === trancheId);

function decideStatus(view: SubjectView, request: RatingRequest): Ruling {
  const { action, trancheId, direction, reason, reviewId } = request;
  const refuse = (why: string) => ({ refusal: prefixOf(trancheId) + why });
  const reached = ratingsReached(view.decisions.ratings, request);
  const own = reached.find((rating) => rating.trancheId === (trancheId ?? ''));
  const onMonitor = reached.some(({ monitor }) => monitor);
  if (action === 'remove-monitor' && !onMonitor) return refuse('It is not on Monitor.');
  if (action !== 'remove-monitor' && !reached.some(({ rating }) => rating))
    return refuse('It has no rating in force.');
  if (!reason) return refuse('Give the reason.');

  const effectiveDate = view.today;
  const data = {
    subjectId: view.subjectId,
    trancheId,
    action,
    previousRating: own?.rating,
    reason,
    reviewId,
  };
  if (action !== 'place-monitor')
    return {
      events: [{ type: action === 'withdraw' ? 'rating.withdrawn' : 'monitor.removed', effectiveDate, data }],
    };
  if (!direction) return refuse('Give the direction: positive, negative or developing.');
  if (own?.monitor?.direction === direction && !reviewId)
    return refuse(`It is already on Monitor, ${direction}.`);
  return { events: [{ type: 'monitor.placed', effectiveDate, data: { ...data, direction } }] };
}

/** A decision on each tranche stands for the whole deal, so it may leave out none that is rated. */
function decideTranches(view: SubjectView, request: RatingRequest): Ruling {
  const { action, tranches = [] } = request;
  if (view.methodology?.subjectKind !== 'deal') return { refusal: 'Only a deal has tranches.' };
  const misplaced = (['trancheId', 'rating', 'preliminary', 'direction'] as const).find(
    (name) => request[name],
  );
  if (misplaced) return { refusal: `"${misplaced}" belongs in each of the tranches, not beside them.` };
  if (action !== mostSerious(tranches))
    return { refusal: `Beside these tranches, the action is ${mostSerious(tranches)} or is left out.` };
  const named = tranches.map(({ trancheId }) => trancheId);
  const twice = named.find((id, at) => named.indexOf(id) < at);
  if (twice) return { refusal: `Tranche ${twice} is named twice.` };
  const ruling = allOrNothing(partsOf(request).map((part) => ruleOn(view, part)));
  const missed = view.items.flatMap(({ trancheId, rating }) =>
    rating && !named.includes(trancheId) ? [trancheId] : [],
  );
  if ('refusal' in ruling || missed.length === 0) return ruling;
  return {
    refusal: missed.includes('')
      ? 'It is rated as a whole, so decide on it without tranches.'
      : `Decide on every rated tranche. This leaves out ${listOf(missed)}.`,
  };
}

/** The events that a request comes to, given the subject's ratings and its assessment, or why it cannot be. */
export function ruleOn(view: SubjectView, request: RatingRequest): Ruling {
  if (!view.methodology) return { refusal: 'Register it with a methodology first.' };
  if (request.tranches) return decideTranches(view, request);
  const misplaced = misplacedField(request);
  if (misplaced) return { refusal: `"${misplaced}" does not go with ${request.action}.` };
  const { trancheId } = request;
  const known = [...(view.assessment?.tranches ?? []), ...view.decisions.ratings].map(
    (item) => item.trancheId,
  );
  if (trancheId && !known.includes(trancheId)) return { refusal: `It has no tranche ${trancheId}.` };
  return decidesRating(request) ? decideRatings(view, request) : decideStatus(view, request);
}

/** Why the action cannot conclude a review that was opened for this reason, if it cannot. */
export function cannotConclude(request: RatingRequest, reviewReason: string): string | undefined {
  const { action, preliminary, tranches } = request;
  if (tranches) {
    const objections = tranches.map((tranche) => cannotConclude(tranche, reviewReason));
    return objections.every(Boolean) ? objections[0] : undefined;
  }
  if (action === 'withdraw') return undefined;
  if (reviewReason === 'closed') return 'The review of a subject that has closed ends with a withdrawal.';
  return reviewReason === 'launch' && (action !== 'assign' || preliminary)
    ? 'The review at a launch ends by assigning a final rating, or with a withdrawal.'
    : undefined;
}

/** Whether the action holds the review that serious alerts call for: it names it, or decides on the whole subject. */
export const holdsReview = (
  request: RatingRequest,
  open: readonly { readonly id: string; readonly reason: string }[],
): boolean =>
  open.some(({ id, reason }) => id === request.reviewId && reason === 'alert') ||
  (!request.trancheId && (decidesRating(request) || request.reviewId !== undefined));

/**
 * Whether the action answers an alert whose condition outlasts it. A Monitor decision outside a review answers none,
 * and an action on a tranche only that tranche's. No rating mends a late or faulty report, or reopens a fund.
 */
export function answers(request: RatingRequest, condition: Condition): boolean {
  const { kind, trancheId, recommendedRating, details } = condition;
  const own = request.tranches && partsOf(request).find((part) => part.trancheId === trancheId);
  if (own) return answers(own, condition);
  if (!decidesRating(request) && !request.reviewId) return false;
  if (request.trancheId && trancheId !== request.trancheId) return false;
  // With no rating recommended for a restriction, any downgrade answers it. With one, only reaching it does.
  if (kind === 'redemption-gate' && condition.severity === 'critical')
    return request.action === 'downgrade' && !recommendedRating;
  return kind !== 'late-report' && kind !== 'data-quality' && details.trigger !== 'placed';
}

function wordsFor({ type, data }: ActionEvent): string {
  const { action, previousRating: from } = data;
  if (type === 'rating.withdrawn') return from ? `Withdrew ${from}.` : 'Withdrew the rating.';
  if (type === 'monitor.removed') return 'Removed from Monitor.';
  if (type === 'monitor.placed')
    return `Placed on Monitor: ${from ? underMonitor(from, data.direction) : data.direction}.`;
  const kept = data.keepMonitor ? ', still on Monitor' : '';
  if (action === 'affirm') return `Affirmed ${data.rating}${kept}.`;
  if (action === 'upgrade' || action === 'downgrade')
    return `${action === 'upgrade' ? 'Upgraded' : 'Downgraded'} from ${from} to ${data.rating}${kept}.`;
  return `Assigned ${data.preliminary ? 'a preliminary ' : ''}${data.rating}${kept}.`;
}

export const describeAction = (event: ActionEvent): string =>
  prefixOf(event.data.trancheId) + wordsFor(event);
