import { compareText, type IsoDate, type LearnedClass, type RecordedEvent } from '@notchwatch/events';
import { LOWEST_INVESTMENT_GRADE } from '@notchwatch/ratings';
import { groupBy } from '../core/arithmetic.ts';
import { isDefault, type Opinion } from '../credit/opinion.ts';
import {
  graverWatch,
  isRated,
  reaches,
  statementOf,
  type RatedStatement,
  type Statement,
} from '../credit/statements.ts';
import { isBelow } from './fund-prints.ts';
import { namingOf } from './pooled-prints.ts';

/** A rating that some fund printed. A series is those of one obligor, class, agency and term. */
export interface Seen extends RatedStatement {
  readonly ratingClass: LearnedClass;
  readonly naming: string;
  readonly expiresOn: IsoDate;
  readonly lapsesOn: IsoDate;
  readonly fund: string;
  readonly file?: string;
  readonly isNew?: boolean;
}

/** A withdrawal that some fund printed. It counts until it expires, whatever others still print. */
export interface Withdrawal extends Statement {
  readonly ratingClass: LearnedClass;
  readonly expiresOn: IsoDate;
}

/** A date, and the last deadline by then. Prints age only on deadlines, which are among an assessment's inputs. */
export interface Moment {
  readonly date: IsoDate;
  readonly aged: IsoDate;
}

/** An event's prints. `from` is the notch that the same fund printed before. */
export function seenIn(event: RecordedEvent & RecordedEvent<'ratings.printed'>): Seen[] {
  const { prints, expiresOn, lapsesOn } = event.data;
  return prints.flatMap(({ previous, ratingClass, fund, file, isNew, ...print }) => {
    const said = statementOf(print, 'printed', event.effectiveDate);
    if (!isRated(said)) return [];
    const seen = { ...said, ratingClass, naming: namingOf(event), expiresOn, lapsesOn, fund, file, isNew };
    const was = previous && statementOf({ ...print, rating: previous.rating }, 'printed', previous.date);
    return [{ ...seen, from: was && isRated(was) ? was.rating.notch : undefined }];
  });
}

export function withdrawalsSeenIn({ data, effectiveDate }: RecordedEvent<'ratings.printed'>): Withdrawal[] {
  return data.prints.flatMap((print) => {
    if (print.rating !== 'WR') return [];
    const said = statementOf(print, 'change', effectiveDate);
    return [{ ...said, ratingClass: print.ratingClass, expiresOn: data.expiresOn }];
  });
}

export const hasFallen = ({ from, rating }: Seen): boolean => from !== undefined && rating.notch > from;

/** Only a fund that has shown the low rating can show its end. Under another spelling, it must expire as well. */
const ends = (later: Seen, print: Seen, on: Moment): boolean =>
  later.date > print.date &&
  (later.from ?? 0) >= print.rating.notch &&
  later.rating.notch < print.rating.notch &&
  (later.naming === print.naming || print.expiresOn <= on.aged);

const outlasts = (later: Seen, print: Seen, on: Moment): boolean =>
  print.lapsesOn <= on.aged &&
  later.date <= on.date &&
  later.expiresOn > print.lapsesOn &&
  !isDefault({ ...print.rating, source: print.source });

/**
 * The prints of a series that count on a date: the lowest first, and of equals the latest. A sale ends none of them.
 * `ofClass` has those of the other agencies and the other term too, any of which can outlast one.
 */
export function standingOn(series: readonly Seen[], on: Moment, ofClass = series): Seen[] {
  const known = series.filter(({ date }) => date <= on.date);
  return known
    .filter((print) => !known.some((later) => ends(later, print, on)))
    .filter((print) => !ofClass.some((later) => outlasts(later, print, on)))
    .sort(
      (a, b) => b.rating.notch - a.rating.notch || compareText(b.date, a.date) || compareText(a.fund, b.fund),
    );
}

const monthOf = (date: IsoDate): string => date.slice(0, 7);

/**
 * One class's prints, with `from` also on each new print that is below all that stood for its agency, in either term.
 * So the book's prints can fall though no one fund's do. Funds that have always disagreed make no such print.
 */
export function withBookFalls(prints: readonly Seen[]): Seen[] {
  return prints.map((print) => {
    if (!print.isNew) return print;
    const earlier = prints.filter(({ source, date }) => source === print.source && date < print.date);
    if (
      !earlier.some(
        ({ date, rating }) => monthOf(date) < monthOf(print.date) && isBelow(print.rating, rating),
      )
    )
      return print;
    const on = { date: print.date, aged: print.date };
    const stood = [...groupBy(earlier, ({ term }) => term).values()].flatMap((series) =>
      standingOn(series, on, earlier),
    );
    return stood.length > 0 && stood.every(({ rating }) => isBelow(print.rating, rating))
      ? { ...print, from: Math.max(...stood.map(({ rating }) => rating.notch)) }
      : print;
  });
}

/** Whether an agency has the obligor below investment grade, in any class. Of subordinated debt only a default says so. */
export function isWeakOn(ofObligor: readonly Seen[], on: Moment): boolean {
  const isWeak = ({ ratingClass, rating, source }: Seen) =>
    ratingClass === 'subordinated'
      ? isDefault({ ...rating, source })
      : rating.bestNotch > LOWEST_INVESTMENT_GRADE;
  if (!ofObligor.some(isWeak)) return false;
  const all = groupBy(ofObligor, ({ ratingClass, source, term }) => `${ratingClass} ${source} ${term}`);
  return [...all.values()].some((series) => standingOn(series, on, ofObligor).some(isWeak));
}

/** The opinion, withdrawn if a fund has printed that and the print has yet to expire. */
export function afterWithdrawals(opinion: Opinion, withdrawals: readonly Withdrawal[], on: Moment): Opinion {
  const [withdrawnOn] = withdrawals
    .filter(({ date, expiresOn }) => date <= on.date && expiresOn > on.aged)
    .filter((said) => reaches(said, opinion.source) && (said.term ?? opinion.term) === opinion.term)
    .map(({ date }) => date)
    .sort();
  return withdrawnOn ? { ...opinion, watch: undefined, withdrawnOn, expired: undefined } : opinion;
}

export const citationOf = ({ fund, date, file }: Seen): Opinion['learned'] => ({ fund, date, file });

/** The rating that a series' standing prints give on a date, after what it was before. Once all its prints have expired, it counts as withdrawn. */
export function opinionOn(standing: readonly Seen[], on: Moment, before?: Opinion): Opinion | undefined {
  const [lowest] = standing;
  if (!lowest) return undefined;
  const { symbol, term, notch, bestNotch } = lowest.rating;
  const fresh = standing.filter(({ expiresOn }) => expiresOn > on.aged);
  const same = before?.notch === notch ? before : undefined;
  const fell = before !== undefined && notch > before.notch;
  const expiries = standing.map(({ expiresOn }) => expiresOn).sort();
  return {
    source: lowest.source,
    symbol,
    term,
    notch,
    bestNotch,
    shock: 0,
    watch: fresh
      .filter(({ rating }) => rating.notch === notch)
      .map(({ watch }) => watch)
      .reduce(graverWatch, undefined),
    origin: 'printed',
    date: lowest.date,
    since: same?.since ?? on.date,
    move: same ? same.move : before && (fell ? 'fell' : 'rose'),
    fellOn: before && !fell ? before.fellOn : on.date,
    withdrawnOn: fresh.length > 0 ? undefined : expiries.at(-1),
    expired: fresh.length === 0 || undefined,
    learned: citationOf(lowest),
  };
}
