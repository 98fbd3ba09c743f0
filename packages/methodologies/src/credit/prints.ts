import {
  addMonths,
  isPlaceholder,
  mentionsOf,
  nameKey,
  type IsoDate,
  type Key,
  type Mention,
  type PrintedRating,
  type RatedAs,
  type RecordedEvent,
} from '@notchwatch/events';
import { parseRating } from '@notchwatch/ratings';
import { groupBy } from '../core/arithmetic.ts';

/** What reports said of a security from a date on. */
export interface Print {
  readonly date: IsoDate;
  readonly ratings?: readonly PrintedRating[];
  readonly defaulted?: boolean;
}

/** Securities of one party that have had the same prints. There is a print for each change, oldest first. */
interface Series {
  readonly ratedAs?: RatedAs;
  readonly securities: readonly string[];
  readonly prints: readonly Print[];
}

interface PartyPrints {
  /** The first of the unbroken run of reports that name it. */
  readonly since: IsoDate;
  /** The first report that no longer named it. */
  readonly leftOn?: IsoDate;
  readonly series: readonly Series[];
}

/** All that a subject's reports of one type have printed, up to the one of this date. */
export interface PrintRecord {
  readonly date: IsoDate;
  readonly parties: ReadonlyMap<Key, PartyPrints>;
}

/** A fund goes in and out of names, so one that it has left is remembered this long. */
const REMEMBERED_MONTHS = 12;

type Said = Omit<Print, 'date'>;
const NO_RATINGS: readonly PrintedRating[] = [];

function saysTheSame({ ratings = NO_RATINGS, defaulted }: Said, other: Said | undefined): boolean {
  const others = other?.ratings ?? NO_RATINGS;
  return (
    defaulted === other?.defaulted &&
    ratings.length === others.length &&
    ratings.every(({ rating, agency, term, watch }, at) => {
      const like = others[at];
      return rating === like?.rating && agency === like.agency && term === like.term && watch === like.watch;
    })
  );
}

function securityOf({ securityId, isin }: Mention): string | undefined {
  return [securityId, isin].find((id) => id !== undefined && !isPlaceholder(id));
}

function worstNotch({ prints }: Series): number {
  const parsed = prints.at(-1)?.ratings?.map(({ rating, agency, term }) => parseRating(rating, agency, term));
  return Math.max(0, ...(parsed ?? []).map((rating) => (rating.status === 'rated' ? rating.notch : 0)));
}

/** Finds the series that a mention belongs to: its security's, or else one of its class that prints the same. */
function finderAmong(series: readonly Series[]): (mention: Mention) => Series | undefined {
  const bySecurity = new Map<string | undefined, Series[]>();
  for (const one of series)
    for (const id of one.securities) bySecurity.set(id, [...(bySecurity.get(id) ?? []), one]);
  return (mention) => {
    const own = bySecurity.get(securityOf(mention));
    const same = ({ prints, ratedAs }: Series) =>
      (own !== undefined || ratedAs === mention.ratedAs) && saysTheSame(mention, prints.at(-1));
    return own ? (own.find(same) ?? own[0]) : series.find(same);
  };
}

function continued(before: readonly Series[], mentions: readonly Mention[], date: IsoDate): Series[] {
  const [only] = before;
  // Most parties have one print, and it stays the same.
  if (
    only &&
    before.length === 1 &&
    mentions.every((one) => one.ratedAs === only.ratedAs && saysTheSame(one, only.prints.at(-1)))
  )
    return [
      {
        ratedAs: only.ratedAs,
        securities: mentions.flatMap((one) => securityOf(one) ?? []),
        prints: only.prints,
      },
    ];
  const found = mentions.map(before.length > 0 ? finderAmong(before) : () => undefined);
  // New paper follows on from paper that has gone, as when commercial paper is rolled over. Tranches do not.
  const gone = before
    .filter((one) => one.ratedAs !== 'structured' && !found.includes(one))
    .sort((a, b) => worstNotch(b) - worstNotch(a));
  const rolledInto = (mention: Mention) =>
    gone.find(
      ({ ratedAs, prints, securities }) =>
        ratedAs === mention.ratedAs && !(securities.length > 0 && prints.some(({ defaulted }) => defaulted)),
    );

  const next: (Series & { readonly from: Series | undefined; readonly securities: string[] })[] = [];
  mentions.forEach((mention, at) => {
    const { ratings, defaulted, ratedAs } = mention;
    const from = found[at] ?? rolledInto(mention);

    let series = next.find(
      (one) => one.from === from && one.ratedAs === ratedAs && saysTheSame(mention, one.prints.at(-1)),
    );
    if (!series) {
      const earlier = from?.prints ?? [];
      const unchanged = from && saysTheSame(mention, earlier.at(-1));
      const prints = unchanged
        ? earlier
        : [...earlier.filter((print) => print.date < date), { date, ratings, defaulted }];
      next.push((series = { from, ratedAs, securities: [], prints }));
    }
    const security = securityOf(mention);
    if (security) series.securities.push(security);
  });
  return next.map(({ ratedAs, securities, prints }) => ({ ratedAs, securities, prints }));
}

function withReport(before: PrintRecord | undefined, report: RecordedEvent): PrintRecord {
  const date = report.effectiveDate;
  const named = groupBy(mentionsOf(report), ({ name }) => nameKey(name));
  const parties = new Map<Key, PartyPrints>();
  const formerNames = new Map<string | undefined, PartyPrints>();
  const forgetBefore = addMonths(date, -REMEMBERED_MONTHS);
  for (const [key, party] of before?.parties ?? []) {
    if (named.has(key) || party.series.length === 0 || (party.leftOn ?? date) < forgetBefore) continue;
    parties.set(key, party.leftOn ? party : { ...party, leftOn: date });
    for (const { securities } of party.series) for (const id of securities) formerNames.set(id, party);
  }

  for (const [key, mentions] of named) {
    // A party that has been renamed is known by its securities.
    const renamed = () => mentions.map((mention) => formerNames.get(securityOf(mention))).find(Boolean);
    const known = before?.parties.get(key) ?? (formerNames.size > 0 ? renamed() : undefined);
    const unrated =
      !known?.series.length && mentions.every(({ ratings, defaulted }) => !ratings && !defaulted);
    parties.set(key, {
      since: known && !known.leftOn ? known.since : date,
      series: unrated ? [] : continued(known?.series ?? [], mentions, date),
    });
  }
  return { date, parties };
}

const LAST_ADDED = Symbol();
type Remembering = RecordedEvent & { [LAST_ADDED]?: readonly [PrintRecord | undefined, PrintRecord] };

/** The record once one more report is in it. Every run on a subject asks for the same, so the report keeps the answer. */
export function recordAfter(before: PrintRecord | undefined, report: Remembering): PrintRecord {
  let added = report[LAST_ADDED];
  if (!added || added[0] !== before) {
    added = [before, withReport(before, report)];
    Object.defineProperty(report, LAST_ADDED, { value: added, configurable: true });
  }
  return added[1];
}

/** A report, and the record up to and including it. A subject's only report needs none for most questions. */
export interface PrintedReport {
  readonly date: IsoDate;
  readonly isFirst: boolean;
  record(): PrintRecord;
}

/** Answers what a subject's reports and terms have printed about a party over time. */
export class PrintHistory {
  readonly #latestFirst: readonly PrintedReport[];
  readonly #finders = new Map<PartyPrints, ReturnType<typeof finderAmong>>();

  constructor(reports: readonly PrintedReport[] = []) {
    this.#latestFirst = reports.toSorted((a, b) => Number(a.date < b.date) - Number(a.date > b.date));
  }

  #find<Answer>(
    name: string,
    on: IsoDate,
    answer: (party: PartyPrints) => Answer | undefined,
    firstToo = false,
  ): Answer | undefined {
    for (const report of this.#latestFirst) {
      if (report.date > on || (report.isFirst && !firstToo)) continue;
      const party = report.record().parties.get(nameKey(name));
      const given = party && !party.leftOn && (firstToo || report.date === on) ? answer(party) : undefined;
      if (given) return given;
    }
    return undefined;
  }

  #finderOf(party: PartyPrints): ReturnType<typeof finderAmong> {
    let finder = this.#finders.get(party);
    if (!finder) this.#finders.set(party, (finder = finderAmong(party.series)));
    return finder;
  }

  /** Each change in what was printed for the mention, up to what the report of that date prints. */
  of(mention: Mention, printedOn: IsoDate): readonly Print[] {
    const { ratings, defaulted } = mention;
    const earlier = this.#find(mention.name, printedOn, (party) => {
      const prints = (party.series.length > 1 ? this.#finderOf(party)(mention) : party.series[0])?.prints;
      return prints && saysTheSame(mention, prints.at(-1)) ? prints : undefined;
    });
    return earlier ?? [{ date: printedOn, ratings, defaulted }];
  }

  /** Since when the party has been named without a break, by the report of that date and those before it. */
  namedSince(name: string, printedOn: IsoDate): IsoDate {
    return this.#find(name, printedOn, ({ since }) => since) ?? printedOn;
  }

  /** What was printed for the party's senior debt, if the subject holds any. */
  ofSeniorDebt(name: string, printedOn: IsoDate): readonly Print[] {
    const senior = ({ series }: PartyPrints) => series.find(({ ratedAs }) => !ratedAs)?.prints;
    return this.#find(name, printedOn, senior, true) ?? [];
  }
}
