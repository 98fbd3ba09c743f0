import {
  addMonths,
  type IsoDate,
  type Key,
  type LearnedClass,
  type Mention,
  type Naming,
  type RatingClass,
  type RecordedEvent,
} from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import type { Opinion } from '../credit/opinion.ts';
import {
  afterWithdrawals,
  citationOf,
  hasFallen,
  isWeakOn,
  opinionOn,
  seenIn,
  standingOn,
  withBookFalls,
  withdrawalsSeenIn,
  type Seen,
  type Withdrawal,
} from './print-series.ts';

/** The one class whose prints apply to a claim that these classes reach. */
export function learnedClassFor(classes: readonly RatingClass[]): LearnedClass | undefined {
  const [first] = classes;
  if (first === 'deposit' || first === 'subordinated') return first;
  return classes.includes('senior-unsecured') ? 'senior-unsecured' : undefined;
}

/** Short-term grades speak of obligations of up to thirteen months. */
const SHORT_TERM_MONTHS = 13;

/** A deposit with no maturity is on demand. A guarantor or a dealer has no paper of its own to go by. */
export function isShortTerm({ maturityDate, ratedAs, role }: Mention, on: IsoDate): boolean {
  if (maturityDate) return maturityDate <= addMonths(on, SHORT_TERM_MONTHS);
  return ratedAs === 'deposit' || role !== 'issuer';
}

/** A source's long-term rating, unless its short-term grade shows that it cannot hold. */
function ofBothTerms(opinions: readonly Opinion[], shortTerm: boolean): Opinion[] {
  const [long, short] = (['long', 'short'] as const).map((wanted) =>
    opinions.find(({ term }) => term === wanted),
  );
  if (!long || !short) return long ? [long] : short && shortTerm ? [short] : [];
  if (short.bestNotch > long.notch) return [short];
  if (short.withdrawnOn || !shortTerm) return [long];
  return long.withdrawnOn ? [long, short] : [{ ...long, watch: long.watch ?? short.watch, shortTerm: short }];
}

const bySource = (opinions: readonly Opinion[], shortTerm: boolean): Opinion[] =>
  [...groupBy(opinions, ({ source }) => source).values()].flatMap((both) => ofBothTerms(both, shortTerm));

/** A print that fell, or has risen only part of the way back since. */
export interface LearnedFall {
  readonly said: Seen;
  readonly learned: Opinion['learned'];
}

/** What the book's funds have printed for one obligor in one class. */
export class LearnedPrints {
  readonly #series: readonly (readonly Seen[])[];
  /** Each series' rating after each date on which it could change, up to the latest. */
  readonly #history: { readonly date: IsoDate; readonly opinions: Opinion[] }[] = [];
  readonly falls: readonly LearnedFall[];
  /** Whether the prints of any class have the obligor below investment grade. */
  readonly isWeak: boolean;

  constructor(
    prints: readonly Seen[],
    withdrawals: readonly Withdrawal[],
    reached: IsoDate,
    isWeak: boolean,
  ) {
    this.isWeak = isWeak;
    const grouped = groupBy(prints, ({ source, term }) => `${source} ${term}`);
    this.#series = [...grouped.keys()].sort().map((key) => grouped.get(key) ?? []);
    let latest: (Opinion | undefined)[] = [];
    const dates = [...new Set([...[...prints, ...withdrawals].map((print) => print.date), reached])].sort();
    for (const date of dates) {
      const on = { date, aged: date < reached ? date : reached };
      latest = this.#series.map((series, at) => opinionOn(standingOn(series, on, prints), on, latest[at]));
      const opinions = latest.flatMap((opinion) =>
        opinion ? [afterWithdrawals(opinion, withdrawals, on)] : [],
      );
      this.#history.push({ date, opinions });
    }
    this.falls = this.#series.flatMap((series) => {
      const first = series.find(hasFallen)?.date;
      const moves = series.filter(({ from, date }) => first && from !== undefined && date >= first);
      return standingOn(moves, { date: dates.at(-1) ?? '', aged: reached })
        .slice(0, 1)
        .map((said) => ({ said, learned: citationOf(said) }));
    });
  }

  /** In the order of the sources' names. */
  opinions(shortTerm: boolean): Opinion[] {
    return bySource(this.#history.at(-1)?.opinions ?? [], shortTerm);
  }

  /** The ratings after each date. A fall counts as that day's announcement. */
  timeline(): { date: IsoDate; origin: 'printed' | 'change'; opinions: Opinion[] }[] {
    const fellOn = new Set(
      this.#series.flatMap((series) => series.filter(hasFallen).map(({ date }) => date)),
    );
    return this.#history.map(({ date, opinions }) => ({
      date,
      origin: fellOn.has(date) ? 'change' : 'printed',
      opinions: bySource(opinions, true),
    }));
  }

  /** The best and the worst notch that has been printed. */
  get range(): readonly [best: number, worst: number] {
    const all = this.#series.flat();
    return [
      Math.min(...all.map(({ rating }) => rating.bestNotch)),
      Math.max(...all.map(({ rating }) => rating.notch)),
    ];
  }
}

export type LearnedByClass = ReadonlyMap<LearnedClass, LearnedPrints>;

/** The prints among shared facts, by the key of the obligor that each means. They never change who is who. */
export function learnedByObligor(
  shared: readonly RecordedEvent[],
  reached: IsoDate | undefined,
  keyOf: (naming: Naming) => Key,
): Map<Key, LearnedByClass> {
  const events = shared.flatMap((event) => (event.type === 'ratings.printed' ? [event] : []));
  const learned = new Map<Key, LearnedByClass>();
  for (const [key, own] of groupBy(events, ({ data }) => keyOf(data.obligor))) {
    const [seen, aged] = [own.flatMap(seenIn), reached ?? ''];
    const withdrawals = groupBy(own.flatMap(withdrawalsSeenIn), ({ ratingClass }) => ratingClass);
    const date = seen.reduce((last, print) => (print.date > last ? print.date : last), aged);
    const isWeak = isWeakOn(seen, { date, aged });
    const byClass = new Map<LearnedClass, LearnedPrints>();
    for (const [name, prints] of groupBy(seen, ({ ratingClass }) => ratingClass))
      byClass.set(name, new LearnedPrints(withBookFalls(prints), withdrawals.get(name) ?? [], aged, isWeak));
    if (byClass.size > 0) learned.set(key, byClass);
  }
  return learned;
}
