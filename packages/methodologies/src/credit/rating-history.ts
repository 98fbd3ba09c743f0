import type { IsoDate } from '@notchwatch/events';
import { isAgency, type Term, type WatchDirection } from '@notchwatch/ratings';
import { isDefault, type Opinion } from './opinion.ts';
import {
  graverWatch,
  inOrder,
  isRated,
  isWithdrawal,
  reaches,
  type RatedStatement,
  type Statement,
} from './statements.ts';

/** After a year (assumed), an announcement that is not a default gives way to what reports print. */
const hasLapsed = (announcedOn: IsoDate, by: IsoDate): boolean =>
  by > `${Number(announcedOn.slice(0, 4)) + 1}${announcedOn.slice(4)}`;

interface State {
  /** One for each source and term. */
  readonly held: readonly Opinion[];
  /** Announced watches and withdrawals, which also apply to a rating that is first printed later. */
  readonly open: readonly Statement[];
  /** The rated announcements so far. */
  readonly announced: readonly RatedStatement[];
}

const asStatement = ({ source, origin, symbol }: Opinion) =>
  ({ source, origin, rating: { status: 'rated', symbol } }) as const;

const eitherReaches = (statement: Statement, other: Statement): boolean =>
  reaches(statement, other.source) || reaches(other, statement.source);

const inTerm = ({ term }: Statement, other: Term | undefined): boolean =>
  term === undefined || other === undefined || term === other;

function opinionFrom(said: RatedStatement, replaced: readonly Opinion[]): Opinion {
  const { source, origin, date, watch } = said;
  const { symbol, term, notch, bestNotch } = said.rating;
  const before = replaced.find((held) => held.source === source && held.term === term) ?? replaced[0];
  const same = before?.notch === notch ? before : undefined;
  const fell = before !== undefined && notch > before.notch;
  const isUpheld =
    origin === 'change' ? !fell && watch !== 'negative' : before !== undefined && notch < before.notch;
  return {
    source,
    symbol,
    term,
    notch,
    bestNotch,
    shock: 0,
    watch,
    origin,
    date,
    since: same?.since ?? date,
    move: same ? same.move : before && (fell ? 'fell' : 'rose'),
    fellOn: before && !fell ? before.fellOn : date,
    announcedOn: origin === 'change' ? date : before?.announcedOn,
    upheldOn: isUpheld ? date : before?.upheldOn,
    withdrawnOn: undefined,
    stalePrint: undefined,
    shortTerm: undefined,
  };
}

function withdraw(state: State, said: Statement): State {
  const { origin, date, news } = said;
  // A rating that a report no longer prints takes nothing from an announced one.
  const isReached = (held: Opinion) =>
    inTerm(said, held.term) &&
    (news === 'gone' ? held.origin === 'printed' && held.source === said.source : reaches(said, held.source));
  const held = state.held.map((opinion) => {
    if (!isReached(opinion)) return opinion;
    const withdrawn = { ...opinion, watch: undefined, withdrawnOn: opinion.withdrawnOn ?? date };
    return origin === 'change' ? { ...withdrawn, origin, announcedOn: date } : withdrawn;
  });
  if (news === 'gone') return { ...state, held };
  const open = state.open.filter((earlier) => !(eitherReaches(said, earlier) && inTerm(said, earlier.term)));
  return { ...state, held, open: origin === 'change' ? [...open, said] : open };
}

function announce(state: State, said: RatedStatement): State {
  const { term, notch } = said.rating;
  const replaced = state.held.filter(
    (held) =>
      reaches(said, held.source) &&
      (held.term === term || (held.source === 'unattributed' && term === 'long')),
  );
  const last = state.announced.findLast(
    ({ source, rating }) => source === said.source && rating.term === term,
  );
  const isCut = last !== undefined && notch > last.rating.notch;
  // Plain letters may be another agency's, so a cut that stops short of them is no reason to raise them.
  const wouldLift = isCut && replaced.some((held) => held.source !== said.source && held.notch > notch);
  const others = state.held.filter((held) => !replaced.includes(held));
  return {
    held: wouldLift ? state.held : [...others, opinionFrom(said, replaced)],
    open: state.open.filter((earlier) => !(eitherReaches(said, earlier) && inTerm(said, earlier.term))),
    announced: [...state.announced, said],
  };
}

/** A print that has moved to a rating announced since it last changed is catching up, and is no news. */
const hasChanged = ({ news, after = '', rating }: RatedStatement, { announced }: State): boolean =>
  (news === 'rose' || news === 'fell') &&
  !announced.some((earlier) => earlier.date >= after && earlier.rating.notch === rating.notch);

/** Reports carry old ratings forward, so a later print replaces an announcement only on these terms. */
function overcomes(print: RatedStatement, announcement: Opinion, state: State): boolean {
  // A print that never showed the default says nothing of its end.
  if (isDefault(announcement)) return print.news === 'rose' && (print.from ?? 0) >= announcement.notch;
  return (
    (print.rating.notch > announcement.notch && !announcement.withdrawnOn) ||
    hasChanged(print, state) ||
    hasLapsed(announcement.announcedOn ?? announcement.date, print.date)
  );
}

/** The announcement, once a print that does not replace it has been made. */
function prevailingOver(announcement: Opinion, print: RatedStatement): Opinion {
  const { symbol, notch, bestNotch } = print.rating;
  if (notch === announcement.notch && !announcement.withdrawnOn) {
    // Reports seldom print a watch, so only a change in the printed one counts.
    const { watch } = print.news === 'watch' || (print.news && print.watch) ? print : announcement;
    return { ...announcement, watch, date: print.date, stalePrint: undefined };
  }
  const lower = notch > announcement.notch ? { symbol, notch, bestNotch } : {};
  return { ...announcement, ...lower, stalePrint: { symbol, date: print.date } };
}

function applyPrint(state: State, print: RatedStatement): State {
  const rivals = state.held.filter(({ term }) => term === print.rating.term);
  const prevailing = rivals.filter(
    (held) =>
      held.origin === 'change' && reaches(asStatement(held), print.source) && !overcomes(print, held, state),
  );
  const replaced = rivals.filter((held) => {
    if (prevailing.includes(held) || !reaches(print, held.source)) return false;
    if (held.origin === 'change') return overcomes(print, held, state);
    // Ratings printed side by side do not replace each other.
    return held.source === print.source || (held.withdrawnOn !== undefined && print.news !== undefined);
  });
  const moved = print.news === 'rose' || print.news === 'fell' || (print.news === 'watch' && !print.watch);
  const open = state.open.filter(
    (earlier) =>
      !(reaches(print, earlier.source) && inTerm(print, earlier.term)) ||
      !(moved || hasLapsed(earlier.date, print.date)),
  );
  const held = state.held
    .filter((opinion) => !replaced.includes(opinion))
    .map((opinion) => (prevailing.includes(opinion) ? prevailingOver(opinion, print) : opinion));
  if (prevailing.length > 0 && replaced.length === 0) return { ...state, held, open };

  let opinion = opinionFrom(print, replaced);
  const withdrawal = open.findLast(
    (earlier) => isWithdrawal(earlier) && reaches(earlier, print.source) && inTerm(earlier, print.term),
  );
  if (withdrawal && replaced.length === 0) {
    const { date } = withdrawal;
    const withdrawn = {
      ...opinion,
      watch: undefined,
      origin: 'change',
      announcedOn: date,
      withdrawnOn: date,
    } as const;
    opinion = prevailingOver(withdrawn, print);
  }
  return { ...state, held: [...held, opinion], open };
}

function apply(state: State, said: Statement): State {
  if (!said.source) return state;
  if (!said.rating) {
    const open = state.open.filter((earlier) => earlier.rating || !reaches(said, earlier.source));
    return { ...state, open: [...open, said] };
  }
  if (isWithdrawal(said)) return withdraw(state, said);
  if (!isRated(said)) return state;
  if (said.origin === 'change') return announce(state, said);
  if (said.origin === 'printed') return applyPrint(state, said);
  const replaced = state.held.filter(({ source, term }) => source === said.source && term === said.term);
  return {
    ...state,
    held: [...state.held.filter((held) => !replaced.includes(held)), opinionFrom(said, replaced)],
  };
}

const NOTHING_SAID: State = { held: [], open: [], announced: [] };

/** When the rating last told anything new. A print that has never changed may be of any age. */
const newsOn = ({ origin, announcedOn, move, since }: Opinion): IsoDate | undefined =>
  origin === 'change' ? announcedOn : move && since;

/** Whether a short-term grade shows that the long-term rating cannot hold, and no good news has come since. */
function contradicts(short: Opinion, long: Opinion): boolean {
  if (short.bestNotch <= long.notch) return false;
  if (isDefault(short)) return !(long.move === 'rose' && long.since > short.since);
  if (short.date > long.date) return true;
  const news = newsOn(short);
  if (!news || news < (long.upheldOn ?? '')) return false;
  return short.date === long.date || long.origin === 'change' || !hasLapsed(news, long.date);
}

/** A source's long-term rating, or its short-term grade where that says more. */
function ofBothTerms(long: Opinion | undefined, short: Opinion | undefined): Opinion[] {
  if (!long || !short) return long ? [long] : short ? [short] : [];
  if (contradicts(short, long)) return [short];
  if (short.withdrawnOn) return [long];
  if (long.withdrawnOn) {
    const superseded = !isDefault(long) && short.notch < long.notch && short.since > long.withdrawnOn;
    return superseded ? [short] : [long, short];
  }
  const watch = long.watch ?? (short.date >= (newsOn(long) ?? long.date) ? short.watch : undefined);
  return [{ ...long, watch, shortTerm: short }];
}

/** A withdrawn rating is forgotten once it is old and another stands in its place. An analyst's, at once. */
function isForgotten(opinion: Opinion, all: readonly Opinion[]): boolean {
  const { withdrawnOn, source } = opinion;
  if (!withdrawnOn || isDefault(opinion)) return false;
  return all.some(
    (other) =>
      !other.withdrawnOn &&
      other.source !== 'estimate' &&
      ((!isAgency(source) && source !== 'unattributed') ||
        (hasLapsed(withdrawnOn, other.date) && !(other.move === 'fell' && other.since === other.date))),
  );
}

/** A short-term default is kept apart so that no long-term cut replaces it, but it counts like any other. */
const onOneScale = (opinion: Opinion): Opinion =>
  opinion.term === 'short' && isDefault(opinion) ? { ...opinion, term: 'long' } : opinion;

export interface Ratings {
  /** In the order of the sources' names. A source has two only if its long-term rating has been withdrawn. */
  readonly opinions: readonly Opinion[];
  /** The gravest watch from any source, including one whose rating is not known. */
  readonly watch?: WatchDirection;
}

export interface RatingsInForce extends Ratings {
  /** Symbols on a national or unknown scale, which count as no rating. */
  readonly offScale: readonly string[];
  /** Whether a report has marked it as in default, and nothing has ended that since. */
  readonly reportedDefault: boolean;
  /** What other funds print for it. A fund's methodology turns to these only if it can use none of `opinions`. */
  readonly learned?: readonly Opinion[];
}

/** Each source's rating once all these statements have been made. */
export function ratingsAfter(statements: readonly Statement[]): Ratings {
  const { held, open } = statements.toSorted(inOrder).reduce(apply, NOTHING_SAID);
  const watches = open.filter(({ rating }) => !rating);
  if (held.length <= 1 && watches.length === 0)
    return { opinions: held.map(onOneScale), watch: held[0]?.watch };
  const find = (source: string, term: Term) =>
    held.find((opinion) => opinion.source === source && opinion.term === term);
  const plain = find('unattributed', 'long');
  const plainIsOverruled = held.some(
    (short) => plain && short.term === 'short' && isAgency(short.source) && contradicts(short, plain),
  );

  const all = [...new Set(held.map(({ source }) => source))]
    .sort()
    .filter((source) => source !== 'unattributed' || !plainIsOverruled)
    .flatMap((source) => ofBothTerms(find(source, 'long'), find(source, 'short')));
  const opinions = all
    .filter((opinion) => !isForgotten(opinion, all))
    .map((opinion) => {
      const watch = opinion.withdrawnOn
        ? undefined
        : watches.findLast((said) => reaches(said, opinion.source));
      return onOneScale(watch ? { ...opinion, watch: watch.watch } : opinion);
    });
  return {
    opinions,
    watch: [...opinions, ...watches].map(({ watch }) => watch).reduce(graverWatch, undefined),
  };
}
