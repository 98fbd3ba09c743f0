import { compareText, type IsoDate, type PrintedRating } from '@notchwatch/events';
import {
  isAgency,
  notchDown,
  parseRating,
  parseSource,
  type Notch,
  type Rating,
  type RatingSource,
  type Term,
  type WatchDirection,
} from '@notchwatch/ratings';

/** "unattributed" is a rating in plain letters whose agency is not stated. */
export type OpinionSource = RatingSource | 'unattributed';

/** One source's rating in force. */
export interface Opinion {
  readonly source: OpinionSource;
  readonly symbol: string;
  readonly term: Term;
  /** On the common long-term scale, after any shock. */
  readonly notch: Notch;
  /** The notches of a hypothetical move that `notch` includes; 0 in a real assessment. */
  readonly shock: number;
  readonly watch?: WatchDirection;
  readonly date: IsoDate;
  readonly origin: Statement['origin'];
}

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
}

export function statementOf(
  said: Partial<PrintedRating>,
  origin: Statement['origin'],
  date: IsoDate,
  revision = 0,
): Statement {
  const rating = said.rating === undefined ? undefined : parseRating(said.rating, said.agency, said.term);
  const evident = rating?.status === 'rated' ? rating.agency : undefined;
  const source = said.agency ? parseSource(said.agency) : (evident ?? 'unattributed');
  return { origin, date, revision, source, rating, term: said.term, watch: said.watch ?? rating?.watch };
}

const ORIGIN_ORDER = { reference: 0, printed: 1, change: 2 } as const;
const WATCH_ORDER = { none: 0, positive: 1, developing: 2, negative: 3 } as const;

/** Within a day: a withdrawal, then ratings from best to worst, then a watch. The last one applied stands. */
const dayOrder = ({ rating }: Statement): number =>
  !rating ? 100 : rating.status === 'rated' ? rating.notch : 0;

/** Arrival plays no part, so the same statements always end in the same ratings. */
const inOrder = (a: Statement, b: Statement): number =>
  compareText(a.date, b.date) ||
  ORIGIN_ORDER[a.origin] - ORIGIN_ORDER[b.origin] ||
  a.revision - b.revision ||
  dayOrder(a) - dayOrder(b) ||
  WATCH_ORDER[a.watch ?? 'none'] - WATCH_ORDER[b.watch ?? 'none'] ||
  compareText(a.source ?? '', b.source ?? '');

interface Standing extends Opinion {
  readonly bestNotch: Notch;
}

/** Whether a newer statement from `newer` replaces what `older` had said. */
function replaces(newer: OpinionSource, older: OpinionSource): boolean {
  if (newer === older) return true;
  if (older === 'unattributed') return isAgency(newer);
  // Plain letters could be any agency's but Moody's.
  return newer === 'unattributed' && isAgency(older) && older !== 'moodys';
}

function apply(standing: readonly Standing[], statement: Statement): readonly Standing[] {
  const { source, rating, origin, date } = statement;
  if (!source) return standing;
  // Ratings printed side by side do not replace each other.
  const sideBySide = (held: Standing) =>
    origin === 'printed' && held.origin === 'printed' && held.source !== source;
  // A watch or a withdrawal has no spelling to tell its agency by, so with none named it reaches Moody's too.
  const unspelt = source === 'unattributed' && origin === 'change' && rating?.status !== 'rated';
  const affected = standing.filter(
    (held) => (replaces(source, held.source) || (unspelt && held.source === 'moodys')) && !sideBySide(held),
  );

  if (!rating)
    return standing.map((held) => (affected.includes(held) ? { ...held, watch: statement.watch } : held));
  // A change to "NR" is how some agencies withdraw; in a report it says only that none was found.
  if (rating.status === 'withdrawn' || (rating.status === 'not-rated' && origin === 'change')) {
    return standing.filter((held) => !affected.includes(held) || (statement.term ?? held.term) !== held.term);
  }
  if (rating.status !== 'rated') return standing;

  const { symbol, term, notch, bestNotch } = rating;
  const replaced = affected.filter(
    (held) =>
      held.term === term || (held.source === 'unattributed' && term === 'long' && origin === 'change'),
  );
  // Reports seldom print a watch, so one that repeats the announced rating does not lift it.
  const carried = origin === 'printed' ? replaced.find((held) => held.notch === notch)?.watch : undefined;
  const watch = statement.watch ?? carried;
  const kept = standing.filter((held) => !replaced.includes(held));
  return [...kept, { source, symbol, term, notch, bestNotch, shock: 0, watch, date, origin }];
}

/** The long-term rating, unless a newer short-term one shows that it can no longer hold. */
function oneOf(long: Standing | undefined, short: Standing | undefined): Standing | undefined {
  if (!long || !short) return long ?? short;
  if (short.date > long.date && short.bestNotch > long.notch) return short;
  return short.date >= long.date && short.watch && !long.watch ? { ...long, watch: short.watch } : long;
}

/** Watches announced with no rating beside them, which no later announcement has ended. */
function openWatches(statements: readonly Statement[]): Statement[] {
  const ends = (later: Statement, watch: Statement) =>
    later.origin === 'change' &&
    (later.source === watch.source || watch.source === 'unattributed' || later.source === 'unattributed') &&
    inOrder(watch, later) < 0;
  return statements
    .filter((watch) => !watch.rating && !statements.some((later) => ends(later, watch)))
    .sort(inOrder);
}

/** Each source's rating once all these statements have been made, in the order of the sources' names. */
export function opinionsAfter(statements: readonly Statement[]): Opinion[] {
  let standing = statements.toSorted(inOrder).reduce(apply, []);
  // A watch announced before any rating was known is on the rating that a report prints afterwards.
  for (const watch of openWatches(statements)) {
    const knownBefore = (source: OpinionSource) =>
      statements.some((said) => said.source === source && said.rating && inOrder(said, watch) < 0);
    const first = standing.filter(
      (held) => held.origin === 'printed' && !held.watch && !knownBefore(held.source),
    );
    standing = [...standing.filter((held) => !first.includes(held)), ...apply(first, watch)];
  }
  const sources = [...new Set(standing.map(({ source }) => source))].sort();
  return sources.flatMap((source) => {
    const onTerm = (term: Term) => standing.find((held) => held.source === source && held.term === term);
    return oneOf(onTerm('long'), onTerm('short')) ?? [];
  });
}

/** The watch that matters more to a holder. */
export const graverWatch = (
  a: WatchDirection | undefined,
  b: WatchDirection | undefined,
): WatchDirection | undefined => (WATCH_ORDER[b ?? 'none'] > WATCH_ORDER[a ?? 'none'] ? b : a);

/** A watch announced by a source whose rating we do not have. */
export function watchWithoutRating(
  statements: readonly Statement[],
  opinions: readonly Opinion[],
): WatchDirection | undefined {
  return openWatches(statements)
    .filter((watch) => !opinions.some(({ source }) => source === watch.source))
    .map(({ watch }) => watch)
    .reduce(graverWatch, undefined);
}

/** The opinion after a hypothetical move. The move settles a watch, but an upward one leaves a negative watch. */
export function shocked(opinion: Opinion, shock: number): Opinion {
  if (shock === 0) return opinion;
  const watch = shock < 0 && opinion.watch === 'negative' ? opinion.watch : undefined;
  return { ...opinion, notch: notchDown(opinion.notch, shock), shock, watch };
}
