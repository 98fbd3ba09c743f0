import { compareText, type IsoDate, type RatingChange, type RatingClass } from '@notchwatch/events';
import { parseRating, parseSource, parseWatch, type Term, type WatchDirection } from '@notchwatch/ratings';
import { listSome, quote } from '../findings.ts';
import { isOffScale } from '../holdings/printed-ratings.ts';
import { realId } from '../holdings/security-ids.ts';
import { groupRows } from '../table/table-kind.ts';
import { isNoWatch, ratingClassOf, termOf } from './rating-classes.ts';

/** One record of a rating history published under SEC Rule 17g-7(b). */
export interface RatingAction {
  readonly line: number;
  readonly agency: string;
  readonly name: string;
  readonly lei?: string;
  readonly cik?: string;
  /** What tells the instrument from the issuer's others; absent for a rating of the obligor itself. */
  readonly instrument?: string;
  readonly cusip?: string;
  /** The rating's type, subtype and term, in the agency's words. */
  readonly kinds: readonly (string | undefined)[];
  readonly date: IsoDate;
  readonly rating?: string;
  readonly actionClass?: string;
  readonly watch?: string;
}

export interface HistorySink {
  emit(event: { type: 'rating.changed'; effectiveDate: IsoDate; data: RatingChange }, line: number): void;
  skip(): void;
  warn(message: string): void;
}

/** An action on one line of ratings: one type of rating on one instrument, or on the obligor. */
interface Step {
  readonly action: RatingAction;
  readonly series: string;
  readonly ratingClass: RatingClass;
  readonly term: Term;
  /** Guaranteed by another, so it speaks for the issuer only when nothing else does. */
  readonly backed: boolean;
  readonly rating: string;
  readonly watch?: WatchDirection;
}

const WITHDRAWN = 'WR';

const kindOf = ({ kinds }: RatingAction): string =>
  kinds.filter((kind) => kind && !/^(program|instrument|organization)$/i.test(kind)).join(' ');

function classOf(action: RatingAction): RatingClass {
  const kind = kindOf(action);
  const named = ratingClassOf(kind);
  if (named && named !== 'senior-unsecured') return named;
  if (/senior|unsec|commercial paper|other short term/i.test(kind)) return 'senior-unsecured';
  return action.instrument === undefined ? 'issuer' : 'other';
}

function stepsOf(
  actions: readonly [RatingAction, ...RatingAction[]],
  series: string,
  sink: HistorySink,
): Step[] {
  const [first] = actions;
  const parsed = actions.map(({ rating, agency }) => parseRating(rating?.slice(0, 100) ?? '', agency));
  const term = termOf(kindOf(first)) ?? parsed.find((rating) => rating.status === 'rated')?.term ?? 'long';
  const ratingClass = classOf(first);
  const backed = /backed|guaranteed|insured/i.test(kindOf(first));
  let last: string | undefined;
  return actions.flatMap((action, index) => {
    const status = parsed[index]?.status;
    const withdrawn =
      /^W[DEO]$/i.test(action.actionClass ?? '') ||
      status === 'withdrawn' ||
      (action.rating && status === 'not-rated');
    // An announcement of a watch or outlook may leave the rating out.
    const rating = (last = withdrawn ? WITHDRAWN : (action.rating ?? last));
    if (rating === undefined) {
      sink.skip();
      return [];
    }
    const watch =
      withdrawn || !action.watch || isNoWatch(action.watch) ? undefined : parseWatch(action.watch);
    const apart = isOffScale({ rating, agency: action.agency });
    return [{ action, series, ratingClass: apart ? 'other' : ratingClass, term, backed, rating, watch }];
  });
}

function notchOf({ rating, action }: Step): number {
  const parsed = parseRating(rating.slice(0, 100), action.agency);
  return parsed.status === 'rated' ? parsed.notch : 0;
}

const standingOf = ({ rating, watch }: Step): string => `${rating} ${watch ?? ''}`;

/** The ratings in force on an obligor's instruments of one class. */
class LiveRatings {
  readonly #bySeries = new Map<string, Step>();
  /** How many instruments carry each rating, and the last step that gave it. */
  readonly #tallies = new Map<string, { count: number; step: Step }>();

  apply(step: Step): void {
    const keyOf = (of: Step) => `${of.backed} ${standingOf(of)}`;
    const before = this.#bySeries.get(step.series);
    const left = before && this.#tallies.get(keyOf(before));
    if (left && --left.count === 0) this.#tallies.delete(keyOf(before));
    if (step.rating === WITHDRAWN) return void this.#bySeries.delete(step.series);
    this.#bySeries.set(step.series, step);
    this.#tallies.set(keyOf(step), { count: (this.#tallies.get(keyOf(step))?.count ?? 0) + 1, step });
  }

  /** The rating that most instruments carry; between equals the latest, then the worst. */
  get prevailing(): Step | undefined {
    return [...this.#tallies.values()].sort(
      (a, b) =>
        Number(a.step.backed) - Number(b.step.backed) ||
        b.count - a.count ||
        compareText(b.step.action.date, a.step.action.date) ||
        notchOf(b.step) - notchOf(a.step) ||
        compareText(standingOf(a.step), standingOf(b.step)),
    )[0]?.step;
  }
}

function emitStep(
  { action, rating, watch, term, ratingClass }: Step,
  date: IsoDate,
  sink: HistorySink,
  securityId?: string,
): void {
  const { name: issuer, lei, cik, agency, line } = action;
  const data = {
    issuer,
    lei,
    cik,
    agency: parseSource(agency) ?? agency,
    rating,
    watch,
    term,
    ratingClass,
    securityId,
  };
  sink.emit({ type: 'rating.changed', effectiveDate: date, data }, line);
}

/** One obligor's rating in one class, whenever it changes. A bond that matures withdraws nothing while others live. */
function emitObligorRatings(steps: readonly Step[], sink: HistorySink): void {
  const live = new LiveRatings();
  let current: Step | undefined;
  const inOrder = steps.toSorted((a, b) => compareText(a.action.date, b.action.date));
  for (const day of groupRows(inOrder, ({ action }) => action.date)) {
    // A withdrawal and a new rating on one day leave the new rating.
    for (const step of day) if (step.rating === WITHDRAWN) live.apply(step);
    for (const step of day) if (step.rating !== WITHDRAWN) live.apply(step);
    const next = live.prevailing;
    const [first] = day;
    if (next && (!current || standingOf(next) !== standingOf(current)))
      emitStep(next, first.action.date, sink);
    else if (!next && (current || first.action.instrument === undefined))
      emitStep(first, first.action.date, sink);
    current = next;
  }
}

/** Turns a history into the ratings of each security that has a CUSIP, and of each obligor in each class. */
export function emitHistory(actions: readonly RatingAction[], sink: HistorySink): void {
  const obligorOf = ({ agency, name }: RatingAction) => `${agency}\n${name}`;
  const seriesOf = (action: RatingAction) =>
    `${obligorOf(action)}\n${action.instrument}\n${action.kinds.join()}`;
  const inOrder = actions.toSorted((a, b) => compareText(a.date, b.date));
  const steps = groupRows(inOrder, seriesOf).flatMap((series) => {
    const repeats = groupRows(series, ({ date, rating, actionClass, watch, cusip }) =>
      [date, rating, actionClass, watch, cusip].join('\n'),
    );
    for (let extra = series.length - repeats.length; extra > 0; extra--) sink.skip();
    return stepsOf([series[0], ...repeats.slice(1).map(([action]) => action)], seriesOf(series[0]), sink);
  });

  for (const step of steps) {
    const securityId = realId(step.action.cusip);
    // An underlying rating is what the security would have without its guarantee.
    if (securityId && !/underlying/i.test(kindOf(step.action)))
      emitStep(step, step.action.date, sink, securityId);
  }
  for (const ofClass of groupRows(
    steps,
    ({ action, ratingClass, term }) => `${obligorOf(action)}\n${ratingClass}\n${term}`,
  ))
    emitObligorRatings(ofClass, sink);

  const offScale = steps.filter(
    ({ rating, action }) => isOffScale({ rating, agency: action.agency }) && rating !== WITHDRAWN,
  );
  if (offScale.length === 0) return;
  const symbols = [...new Set(offScale.map(({ rating }) => quote(rating)))];
  sink.warn(
    `${offScale.length} ratings are on a national scale or an agency's own; they are kept, and count as unrated: ${listSome(symbols)}`,
  );
}
