import {
  securityKeys,
  sovereignKey,
  type IsoDate,
  type Key,
  type Mention,
  type RatingClass,
  type RecordedEvent,
} from '@notchwatch/events';
import { US_SOVEREIGN_RATINGS, type WatchDirection } from '@notchwatch/ratings';
import { groupBy } from '../core/arithmetic.ts';
import { ObligorRegister, type Obligor } from './obligor-register.ts';
import {
  graverWatch,
  opinionsAfter,
  shocked,
  statementOf,
  watchWithoutRating,
  type Opinion,
  type Statement,
} from './rating-history.ts';

/** Hypothetical moves in notches (down is positive), by `Obligor.key`. */
export type Shocks = ReadonlyMap<Key, number>;

export interface RatingQuery {
  /** The date of the report or terms in which the mention's own `ratings` are printed. */
  readonly printedOn: IsoDate;
  /**
   * The classes of the obligor's ratings that apply, in order of preference; each source's first one is used.
   * Senior unsecured, then issuer, when absent. Empty for a security that stands on its own basis.
   */
  readonly classes?: readonly RatingClass[];
}

export interface Standing {
  /** At most one for each source. */
  readonly opinions: readonly Opinion[];
  /** Symbols on a national or unknown scale, which count as no rating. */
  readonly offScale: readonly string[];
  /** The gravest watch from any source, including one whose rating is not known. */
  readonly watch?: WatchDirection;
}

export const SENIOR_CLASSES: readonly RatingClass[] = ['senior-unsecured', 'issuer'];

interface Announcement extends Statement {
  readonly ratingClass: RatingClass;
}

function announcementOf({ data, effectiveDate, revision }: RecordedEvent<'rating.changed'>): Announcement {
  const statement = statementOf(data, 'change', effectiveDate, revision);
  const evident = statement.rating?.counterpartyAssessment ? 'counterparty-assessment' : 'senior-unsecured';
  return { ...statement, ratingClass: data.ratingClass ?? evident };
}

/** Each source's announcements in its first class that still carries a rating, or else its withdrawals. */
function inPreferredClass(
  announcements: readonly Announcement[],
  classes: readonly RatingClass[],
): Announcement[] {
  return [...groupBy(announcements, ({ source }) => source).values()].flatMap((ofSource) => {
    const series = classes.map((wanted) => ofSource.filter(({ ratingClass }) => ratingClass === wanted));
    const rated = series.map((ofClass) => opinionsAfter(ofClass)[0]?.term);
    const preferred = rated.includes('long') ? rated.indexOf('long') : rated.indexOf('short');
    return series[preferred] ?? series.flat();
  });
}

/** Answers filed under the parts of their question, which spares building a string key for every holding. */
class Answers {
  standing: Standing | undefined;
  #blank: Answers | undefined;
  #named: Map<string, Answers> | undefined;

  next(part: string | undefined): Answers {
    if (part === undefined) return (this.#blank ??= new Answers());
    this.#named ??= new Map();
    let answers = this.#named.get(part);
    if (!answers) this.#named.set(part, (answers = new Answers()));
    return answers;
  }
}

/** Who each party is, and how it is rated, given the shared facts in force. */
export class CreditBook {
  readonly #register: ObligorRegister;
  readonly #announcements = new Map<Key, Announcement[]>();
  readonly #shocks: Shocks;
  readonly #answers = new Answers();
  readonly #sovereigns = new Answers();
  readonly #hasSecurityRatings: boolean;

  constructor(mentions: readonly Mention[], shared: readonly RecordedEvent[], shocks: Shocks = new Map()) {
    this.#register = new ObligorRegister(mentions, shared);
    this.#shocks = shocks;
    for (const event of shared) {
      if (event.type !== 'rating.changed') continue;
      const [key] = event.data.securityId
        ? securityKeys(event.data)
        : [this.#register.keyOf(event.data.issuer)];
      if (key) this.#announcements.set(key, [...(this.#announcements.get(key) ?? []), announcementOf(event)]);
    }
    this.#hasSecurityRatings = [...this.#announcements.keys()].some((key) => key.startsWith('security:'));
  }

  obligor(mention: Pick<Mention, 'name'>): Obligor {
    return this.#register.obligor(mention.name);
  }

  /** Whether any rating change, a withdrawal included, is on record for the obligor. */
  hasHistory(mention: Pick<Mention, 'name'>): boolean {
    return this.#announcements.has(this.#register.keyOf(mention.name));
  }

  /** The ratings in force for a party, or for the security that it is mentioned through. */
  standing(mention: Mention, { printedOn, classes = SENIOR_CLASSES }: RatingQuery): Standing {
    const { key } = this.#register.obligor(mention.name);
    const { ratings = [] } = mention;
    const ofSecurity = this.#hasSecurityRatings
      ? securityKeys(mention).flatMap((security) => this.#announcements.get(security) ?? [])
      : [];
    const resolve = () => {
      const printed = ratings.map((rating) => statementOf(rating, 'printed', printedOn));
      return this.#resolve(key, classes, [...printed, ...ofSecurity]);
    };
    if (ofSecurity.length > 0) return resolve();

    // Obligors about which nothing was announced differ only in what is printed, so they share an answer.
    let answer = this.#answers.next(printedOn);
    if (this.#announcements.has(key) || this.#shocks.has(key)) {
      answer = classes.reduce((step, name) => step.next(name), answer.next(key)).next(undefined);
    } else answer = answer.next(undefined);
    for (const { rating, agency, term, watch } of ratings) {
      answer = answer.next(rating).next(agency).next(term).next(watch);
    }
    return (answer.standing ??= resolve());
  }

  /** The notches by which this run moves the obligor; 0 in a real assessment. */
  shockOn(key: Key): number {
    return this.#shocks.get(key) ?? 0;
  }

  /** A government's ratings: the shipped reference ratings as of `date`, and every rating change on it. */
  sovereign(country: string, date: IsoDate): Standing {
    const answer = this.#sovereigns.next(country).next(date);
    if (!answer.standing) {
      const shipped = country === 'US' ? US_SOVEREIGN_RATINGS.filter(({ from }) => from <= date) : [];
      const statements = shipped.map((rating) => statementOf(rating, 'reference', rating.from));
      answer.standing = this.#resolve(this.#register.root(sovereignKey(country)), SENIOR_CLASSES, statements);
    }
    return answer.standing;
  }

  #resolve(key: Key, classes: readonly RatingClass[], own: readonly Statement[]): Standing {
    const statements = [...own, ...inPreferredClass(this.#announcements.get(key) ?? [], classes)];
    const shock = classes.length > 0 ? this.shockOn(key) : 0;
    const opinions = opinionsAfter(statements).map((opinion) => shocked(opinion, shock));
    const watch = opinions
      .map((opinion) => opinion.watch)
      .reduce(graverWatch, shock ? undefined : watchWithoutRating(statements, opinions));
    const offScale = statements.flatMap(({ rating }) =>
      rating?.status === 'national-scale' || rating?.status === 'unknown-scale' ? [rating.symbol] : [],
    );
    return { opinions, offScale: [...new Set(offScale)].sort(), watch };
  }
}

/** The first preferred source's opinion, or else the lowest of the agencies'. */
export function preferredOpinion(
  opinions: readonly Opinion[],
  preferred: readonly Opinion['source'][],
): Opinion | undefined {
  for (const source of preferred) {
    const opinion = opinions.find((candidate) => candidate.source === source);
    if (opinion) return opinion;
  }
  const agencies = opinions.filter(({ source }) => source !== 'analyst' && source !== 'estimate');
  const onNegativeWatch = (opinion: Opinion) => Number(opinion.watch === 'negative');
  // A short-term grade says less, so it counts only where no agency gives a long-term rating.
  const longTerm = agencies.filter(({ term }) => term === 'long');
  return (longTerm.length > 0 ? longTerm : agencies).sort(
    (a, b) => b.notch - a.notch || onNegativeWatch(b) - onNegativeWatch(a),
  )[0];
}
