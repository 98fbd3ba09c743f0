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
  const affected = standing.filter((held) => replaces(source, held.source) && !sideBySide(held));

  if (!rating) {
    // A watch has no spelling to tell its agency by, so with none named it is on Moody's rating too.
    const watched = (held: Standing) =>
      affected.includes(held) || (source === 'unattributed' && isAgency(held.source));
    return standing.map((held) => (watched(held) ? { ...held, watch: statement.watch } : held));
  }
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

/** Each source's rating once all these statements have been made, in the order of the sources' names. */
export function opinionsAfter(statements: readonly Statement[]): Opinion[] {
  const standing = statements.toSorted(inOrder).reduce(apply, []);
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

/** A watch announced by a source whose rating we do not have, and not ended by a later announcement. */
export function watchWithoutRating(
  statements: readonly Statement[],
  opinions: readonly Opinion[],
): WatchDirection | undefined {
  const changes = statements.filter(({ origin }) => origin === 'change');
  const ended = (watch: Statement) =>
    changes.some(
      (later) =>
        (later.source === watch.source || watch.source === 'unattributed') && inOrder(watch, later) < 0,
    );
  return changes
    .filter((change) => !change.rating && !opinions.some(({ source }) => source === change.source))
    .filter((change) => !ended(change))
    .map(({ watch }) => watch)
    .reduce(graverWatch, undefined);
}

/** The opinion after a hypothetical move. The move settles a watch, but an upward one leaves a negative watch. */
export function shocked(opinion: Opinion, shock: number): Opinion {
  if (shock === 0) return opinion;
  const watch = shock < 0 && opinion.watch === 'negative' ? opinion.watch : undefined;
  return { ...opinion, notch: notchDown(opinion.notch, shock), shock, watch };
}
