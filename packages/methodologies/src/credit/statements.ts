import { compareText, type IsoDate, type PrintedRating } from '@notchwatch/events';
import {
  DEFAULT_NOTCH,
  isAgency,
  parseRating,
  parseSource,
  type Rating,
  type RatingSource,
  type ScaledRating,
  type Term,
  type WatchDirection,
} from '@notchwatch/ratings';
import type { Print } from './prints.ts';

/** "unattributed" is a rating in plain letters whose agency is not stated. */
export type OpinionSource = RatingSource | 'unattributed';

/** Something said about a rating on a date: printed in a report, announced as a change, or shipped as reference. */
export interface Statement {
  readonly origin: 'reference' | 'printed' | 'change';
  readonly date: IsoDate;
  readonly revision: number;
  readonly source: OpinionSource | undefined;
  /** Absent when only the watch changes. */
  readonly rating: Rating | undefined;
  readonly term: Term | undefined;
  readonly watch: WatchDirection | undefined;
  /** How a print differs from the same source's before it. Absent if it does not. */
  readonly news?: 'first' | 'rose' | 'fell' | 'watch' | 'gone';
  /** For a print that rose or fell: since when the one before it had stood. */
  readonly after?: IsoDate;
  /** And that one's notch. */
  readonly from?: number;
}

export function statementOf(
  said: Partial<PrintedRating>,
  origin: Statement['origin'],
  date: IsoDate,
  revision = 0,
): Statement {
  const parsed = said.rating === undefined ? undefined : parseRating(said.rating, said.agency, said.term);
  const isShortDefault = said.term === 'short' && parsed?.status === 'rated' && parsed.notch >= DEFAULT_NOTCH;
  const rating = isShortDefault ? ({ ...parsed, term: 'short' } as const) : parsed;
  const evident = rating?.status === 'rated' ? rating.agency : undefined;
  // Of an agency that we do not know, only a default is on the scale.
  const ofUnknown = rating?.status === 'rated' ? 'unattributed' : undefined;
  const source = said.agency ? (parseSource(said.agency) ?? ofUnknown) : (evident ?? 'unattributed');
  const term = rating?.status === 'rated' ? rating.term : said.term;
  return {
    origin,
    date,
    revision,
    source,
    rating,
    term,
    watch: said.watch ?? rating?.watch,
    news: undefined,
    after: undefined,
    from: undefined,
  };
}

export type RatedStatement = Statement & { readonly rating: ScaledRating; readonly source: OpinionSource };

export const isRated = <Said extends Statement>(statement: Said): statement is Said & RatedStatement =>
  statement.rating?.status === 'rated' && statement.source !== undefined;

/** A change to "NR" is how some agencies withdraw; in a report it says only that none was found. */
export const isWithdrawal = ({ rating, origin }: Statement): boolean =>
  rating?.status === 'withdrawn' || (rating?.status === 'not-rated' && origin === 'change');

/** Whether what one source says can be about another's rating. Plain letters count as any agency's that spells so. */
export function reaches(
  {
    source,
    rating,
    origin,
  }: Pick<Statement, 'source' | 'origin'> & { rating?: Pick<Rating, 'status' | 'symbol'> },
  other: OpinionSource | undefined,
): boolean {
  if (source === other) return true;
  if (other === 'unattributed') return isAgency(source);
  if (source !== 'unattributed' || !isAgency(other)) return false;
  // C, D, a watch and an announced withdrawal are spelt alike by all, so they reach Moody's too.
  const alike =
    rating?.status === 'rated' ? /^(C|[SRL]?D+|DEFAULT)$/.test(rating.symbol) : origin === 'change';
  return other !== 'moodys' || alike;
}

const ORIGIN_ORDER = { reference: 0, printed: 1, change: 2 } as const;
const WATCH_ORDER = { none: 0, positive: 1, developing: 2, negative: 3 } as const;

/** The watch that matters more to a holder. */
export const graverWatch = (
  a: WatchDirection | undefined,
  b: WatchDirection | undefined,
): WatchDirection | undefined => (WATCH_ORDER[b ?? 'none'] > WATCH_ORDER[a ?? 'none'] ? b : a);

/** Within a day: a withdrawal, then ratings from best to worst, then a watch. The last one applied stands. */
const dayOrder = ({ rating }: Statement): number =>
  !rating ? 100 : rating.status === 'rated' ? rating.notch : 0;

/** A day's report comes before that day's announcements. */
export const byMoment = (
  a: Pick<Statement, 'date' | 'origin'>,
  b: Pick<Statement, 'date' | 'origin'>,
): number => compareText(a.date, b.date) || ORIGIN_ORDER[a.origin] - ORIGIN_ORDER[b.origin];

/** Arrival plays no part, so the same statements always end in the same ratings. */
export const inOrder = (a: Statement, b: Statement): number =>
  byMoment(a, b) ||
  a.revision - b.revision ||
  dayOrder(a) - dayOrder(b) ||
  WATCH_ORDER[a.watch ?? 'none'] - WATCH_ORDER[b.watch ?? 'none'] ||
  compareText(a.source ?? '', b.source ?? '');

const GONE: Rating = { status: 'withdrawn', symbol: 'WR' };

/** A statement for each change of print, and for the latest report. A rating that is no longer printed has "gone". */
export function printedStatements(prints: readonly Print[], printedOn: IsoDate): Statement[] {
  const latest = prints.at(-1);
  if (latest && prints.length === 1 && latest.ratings?.length === 1) {
    // The usual case: one rating, which has never changed.
    const said = statementOf(latest.ratings[0] ?? {}, 'printed', printedOn);
    const first = { ...said, date: latest.date, news: 'first' } as const;
    return latest.date < printedOn ? [first, said] : [first];
  }
  const dated = latest && latest.date < printedOn ? [...prints, { ...latest, date: printedOn }] : prints;
  const statements: Statement[] = [];
  const last = new Map<string, { said: RatedStatement; since: IsoDate; gone?: true }>();
  for (const { date, ratings = [] } of dated) {
    const cell = ratings.map((rating) => statementOf(rating, 'printed', date)).sort(inOrder);
    // Of two ratings by one source, the lower stands.
    const rated = new Map(cell.filter(isRated).map((said) => [`${said.source} ${said.term}`, said]));
    for (const [key, before] of last) {
      if (rated.has(key) || before.gone) continue;
      statements.push({ ...before.said, date, rating: GONE, watch: undefined, news: 'gone' });
      last.set(key, { ...before, gone: true });
    }
    for (const [key, said] of rated) {
      const before = last.get(key);
      const move = before ? said.rating.notch - before.said.rating.notch : 0;
      const same = before && before.said.watch !== said.watch ? 'watch' : undefined;
      const news = !before ? 'first' : move > 0 ? 'fell' : move < 0 ? 'rose' : same;
      statements.push({ ...said, news, after: before?.since, from: before?.said.rating.notch });
      last.set(key, { said, since: before && move === 0 ? before.since : date });
    }
    statements.push(...cell.filter((said) => !isRated(said)));
  }
  return statements;
}
