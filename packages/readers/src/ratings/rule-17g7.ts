import {
  compareText,
  type IsoDate,
  type ObligorRecord,
  type RatingChange,
  type RatingClass,
} from '@notchwatch/events';
import { parseRating, parseSource } from '@notchwatch/ratings';
import { ALWAYS } from '../book/obligors-table.ts';
import { listSome, quote } from '../findings.ts';
import { isOffScale } from '../holdings/printed-ratings.ts';
import { realId } from '../holdings/security-ids.ts';
import { groupRows } from '../table/table-kind.ts';
import { wordsOf } from '../text/words.ts';
import { obligorsIn, ownPrefixes } from './history-identifiers.ts';
import { obligorRatings } from './obligor-rating.ts';
import { isDefault, WITHDRAWN, type RatingAction, type Step } from './rating-action.ts';
import { isPdDefault, ratingClassOf, termOf, watchOf } from './rating-classes.ts';

export interface HistorySink {
  emit(
    event: { type: string; effectiveDate: IsoDate; data: RatingChange | ObligorRecord },
    line: number,
  ): void;
  skip(): void;
  warn(message: string): void;
}

const kindOf = ({ kinds }: RatingAction): string =>
  kinds.filter((kind) => kind && !/^(program|instrument|organization)$/i.test(kind)).join(' ');

const ONLY_A_TERM =
  /^((long|short|term|lt|st|ratings?|credit|issue|debt|bonds?|notes?|local|foreign|currency)( |$))*$/;
/** Debt that rests on a pool, a project or a guarantor says little of its issuer. */
const STANDS_APART =
  /\b(class|cl|tranche|rev|revenue|project|backed|guaranteed|gtd|insured|[cr]?mbs|abs|abcp|clo|cdo|structured|public|other)\b/i;

function classOf(action: RatingAction): RatingClass {
  const kind = kindOf(action);
  const named = ratingClassOf(kind);
  if (named && named !== 'senior-unsecured') return named;
  if (/senior|unsec|commercial paper|other short term/i.test(kind)) return 'senior-unsecured';
  if (action.instrument === undefined) return 'issuer';
  // A type that gives only the term leaves the class to the instrument's name.
  const title = action.title ?? '';
  const isPlain = ONLY_A_TERM.test(wordsOf(kind)) && !STANDS_APART.test(`${title} ${action.category ?? ''}`);
  if (!isPlain || parseRating(action.rating?.slice(0, 100) ?? '').structured) return 'other';
  return (
    ratingClassOf(title) ??
    (/\b(notes?|bonds?|debentures?)\b/i.test(`${title} ${kind}`) ? 'senior-unsecured' : 'other')
  );
}

/** The action class WD is "withdrawn on default". In the rating cell, "WD" is only Fitch's word for withdrawn. */
function ratingAfter({ actionClass = '', rating, agency }: RatingAction): string | undefined {
  if (/^WD$/i.test(actionClass)) return 'D';
  if (isDefault(rating)) return rating;
  const status = rating && parseRating(rating.slice(0, 100), agency).status;
  return /^W[EO]$/i.test(actionClass) || status === 'withdrawn' || status === 'not-rated'
    ? WITHDRAWN
    : rating;
}

function stepsOf(
  actions: readonly [RatingAction, ...RatingAction[]],
  series: string,
  sink: HistorySink,
): Step[] {
  const [first] = actions;
  // "D" is on both scales, so it says nothing of the term.
  const evident = actions
    .filter(({ rating }) => !isDefault(rating))
    .map(({ rating, agency }) => parseRating(rating?.slice(0, 100) ?? '', agency))
    .find((rating) => rating.status === 'rated');
  const term = termOf(kindOf(first)) ?? evident?.term ?? 'long';
  const ratingClass = classOf(first);
  const backed = /backed|guaranteed|insured/i.test(kindOf(first));
  let last: string | undefined;
  // From a default on, probability-of-default grades count as the obligor's, so that a later one can end it.
  let followsPd = false;
  return actions.flatMap((action) => {
    // An announcement of a watch or outlook may leave the rating out.
    followsPd ||= isPdDefault(action.rating);
    const given = ratingAfter(action);
    const rating = (followsPd && !isDefault(given) ? given?.replace(/-PD$/, '') : given) ?? last;
    if (rating === undefined || (rating === WITHDRAWN && isDefault(last))) {
      sink.skip();
      return [];
    }
    last = rating;
    const watch = rating === WITHDRAWN || isDefault(rating) ? undefined : watchOf(action.watch);
    const apart = isOffScale({ rating, agency: action.agency });
    return [
      {
        action,
        series,
        ratingClass: apart ? 'other' : followsPd ? 'issuer' : ratingClass,
        term,
        backed,
        rating,
        watch,
      },
    ];
  });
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

/** Turns a history into the ratings of each security that has a CUSIP, and of each obligor in each class. */
export function emitHistory(actions: readonly RatingAction[], sink: HistorySink): void {
  const issuerOf = obligorsIn(actions);
  const obligorOf = (action: RatingAction) =>
    `${parseSource(action.agency) ?? action.agency}\n${issuerOf(action)}`;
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
  )) {
    // Holdings may know an issuer by any of the names that the history gives it.
    const names = new Set(ofClass.map(({ action }) => action.name));
    for (const { step, date } of obligorRatings(ofClass))
      for (const name of names) emitStep({ ...step, action: { ...step.action, name } }, date, sink);
  }
  for (const { action, prefixes } of ownPrefixes(actions, issuerOf)) {
    const data = { name: action.name, lei: action.lei, cusipPrefixes: prefixes };
    sink.emit({ type: 'obligor.registered', effectiveDate: ALWAYS, data }, action.line);
  }

  const offScale = steps.filter(
    ({ rating, action }) => isOffScale({ rating, agency: action.agency }) && rating !== WITHDRAWN,
  );
  if (offScale.length === 0) return;
  const symbols = [...new Set(offScale.map(({ rating }) => quote(rating)))];
  sink.warn(
    `${offScale.length} ratings are on a national scale or an agency's own; they are kept but not used, so any earlier rating stands: ${listSome(symbols)}`,
  );
}
