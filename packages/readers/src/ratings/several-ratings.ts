import { parseRating, parseSource, type Term } from '@notchwatch/ratings';
import { wordsOf } from '../text/words.ts';
import { newRatingIn, newsIn, type FeedCells } from './feed-rows.ts';

// A feed's row may hold several ratings and one watch or action, which is seldom about them all.

export interface RatedCells extends FeedCells {
  readonly agency?: string;
  readonly term?: string;
  /** The watch in a column that is this rating's alone, or empty if that column's cell is. */
  readonly ownWatch?: string;
}

const TERM_WORDS = { long: /\b(long term|lt)\b|長期/, short: /\b(short term|st|cp|commercial paper)\b|短期/ };

const parse = ({ rating = '', agency, term }: RatedCells) =>
  parseRating(
    newRatingIn(rating).slice(0, 100),
    agency && parseSource(agency),
    term === 'short' ? term : undefined,
  );

function termOf(one: RatedCells): Term {
  const rating = parse(one);
  return one.term === 'short' || (rating.status === 'rated' && rating.term === 'short') ? 'short' : 'long';
}

const agenciesNamedIn = (words: string): string[] =>
  (words.match(/\b(moody ?s?|s (and )?p|sp|fitch|dbrs|kbra|jcr|r (and )?i)\b/g) ?? []).flatMap(
    (name) => parseSource(name.replace(/ (and )?/, '')) ?? [],
  );

/** The part of a cell such as "LT downgraded; ST affirmed" that is about this rating. Undefined if it names no rating. */
function clauseFor(text: string | undefined, one: RatedCells): { text?: string } | undefined {
  const clauses = (text?.slice(0, 500).split(/[;,]|\. /) ?? []).map((clause) => {
    const words = wordsOf(clause);
    const terms = (['long', 'short'] as const).filter((term) => TERM_WORDS[term].test(words));
    return { words, terms, agencies: agenciesNamedIn(words) };
  });
  if (clauses.every(({ terms, agencies }) => terms.length + agencies.length === 0)) return undefined;
  const agency = one.agency && parseSource(one.agency);
  const own = clauses.filter(
    ({ terms, agencies }) =>
      (terms.length === 0 || terms.includes(termOf(one))) &&
      (agencies.length === 0 || !agency || agencies.includes(agency)),
  );
  const subject =
    /^((long|short) term|lt|st|cp|and|moody ?s?|s (and )?p|fitch|dbrs|kbra|jcr|ratings?|\s)+(?<= )/;
  return { text: own.map(({ words }) => words.replace(subject, '')).join(' ') || undefined };
}

/** Whether the watch would take the long-term rating out of the short-term grade's band, were it to move one notch. */
function reachesShort(long: RatedCells, short: RatedCells, watch: string): boolean {
  const [notch, band] = [parse(long), parse(short)];
  if (notch.status !== 'rated' || band.status !== 'rated') return true;
  const mayFall = watch !== 'positive' && notch.notch >= band.notch;
  return mayFall || (watch !== 'negative' && band.bestNotch > 1 && notch.notch <= band.bestNotch);
}

/** What the rating's own cell says beside the symbol, as in "P-1 *-", "Affirmed" or "WR". */
function saysItself(one: RatedCells) {
  const { watch, unchanged } = newsIn({ rating: one.rating });
  return { watch: watch ?? parse(one).watch, unchanged, isWithdrawn: parse(one).status === 'withdrawn' };
}

/**
 * Gives each of a row's ratings the part of its watch, outlook and action that is about that rating. `agency` is the
 * one that the row says has acted. `isInDoubt` if a watch or a withdrawal went to several agencies, for want of a sign.
 */
export function shareOutNews<One extends RatedCells>(
  ratings: readonly One[],
  agency: string | undefined,
): { ratings: One[]; isInDoubt: boolean } {
  if (ratings.length === 1)
    return {
      ratings: ratings.map((one) => ({ ...one, watch: one.ownWatch || one.watch })),
      isInDoubt: false,
    };
  const sourceOf = (name: string | undefined) => name && (parseSource(name) ?? name);
  const hasActor = ratings.some((one) => agency && sourceOf(one.agency) === sourceOf(agency));
  const isMarked = ratings.some((one) => saysItself(one).watch);
  const isOneWithdrawn = ratings.some((one) => saysItself(one).isWithdrawn);
  const reached = new Set<string | undefined>();

  const shared = ratings.map((one): One => {
    const own = saysItself(one);
    const alone = { ...one, watch: one.ownWatch || undefined, outlook: undefined, action: undefined };
    if (own.unchanged || (hasActor && sourceOf(one.agency) !== sourceOf(agency))) return alone;
    const [watch, outlook, action] = [one.watch, one.outlook, one.action].map((text) => {
      const clause = clauseFor(text, one);
      if (clause) return clause.text;
      const news = newsIn({ rating: one.rating, [text === one.watch ? 'watch' : 'action']: text });
      if (news.rating === 'WR' && !own.isWithdrawn) {
        if (!isOneWithdrawn) reached.add(one.agency);
        return isOneWithdrawn ? undefined : text;
      }
      if (!news.watch || own.watch) return text;
      if (isMarked || one.ownWatch !== undefined) return undefined;
      const long = ratings.find((other) => other.agency === one.agency && termOf(other) === 'long');
      if (long && termOf(one) === 'short' && !reachesShort(long, one, news.watch)) return undefined;
      reached.add(one.agency);
      return text;
    });
    return { ...one, watch: one.ownWatch || watch, outlook, action };
  });
  return { ratings: shared, isInDoubt: reached.size > 1 };
}
