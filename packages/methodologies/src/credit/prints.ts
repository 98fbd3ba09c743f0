import {
  addMonths,
  areDistinct,
  distinctionsOf,
  isPlaceholder,
  nameKey,
  type Distinctions,
  type IsoDate,
  type Key,
  type Mention,
  type PrintedRating,
  type RatedAs,
  type RecordedEvent,
} from '@notchwatch/events';
import { parseRating } from '@notchwatch/ratings';
import { groupBy } from '../core/arithmetic.ts';
import { mentionsBy } from '../core/per-report.ts';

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

interface PartyPrints extends Distinctions {
  /** The first of the unbroken run of reports that name it. */
  readonly since: IsoDate;
  /** The first report that no longer named it. */
  readonly leftOn?: IsoDate;
  readonly series: readonly Series[];
}

/** All that a subject's reports of one type have printed, up to the one of this date. */
export interface PrintRecord {
  readonly date: IsoDate;
  /** By the name's key. Namesakes with different LEIs or legal forms each have their own. */
  readonly parties: ReadonlyMap<Key, readonly PartyPrints[]>;
}

/** A fund goes in and out of names, so one that it has left is remembered this long. */
const REMEMBERED_MONTHS = 12;

type Said = Omit<Print, 'date'>;
const NO_RATINGS: readonly PrintedRating[] = [];

export function saysTheSame(said: Said, other: Said | undefined): boolean {
  const ratings = said.ratings ?? NO_RATINGS;
  const others = other?.ratings ?? NO_RATINGS;
  if (said.defaulted !== other?.defaulted || ratings.length !== others.length) return false;
  for (let at = 0; at < ratings.length; at++) {
    const one = ratings[at] as PrintedRating;
    const like = others[at] as PrintedRating;
    if (one.rating !== like.rating || one.agency !== like.agency) return false;
    if (one.term !== like.term || one.watch !== like.watch) return false;
  }
  return true;
}

const areSame = <Item>(a: readonly Item[], b: readonly Item[], isSame: (a: Item, b: Item) => boolean) =>
  a === b || (a.length === b.length && a.every((item, at) => isSame(item, b[at] as Item)));

const isSamePrint = (a: Print, b: Print): boolean => a.date === b.date && saysTheSame(a, b);

export const areSamePrints = (a: readonly Print[], b: readonly Print[]): boolean =>
  areSame(a, b, isSamePrint);

function securityOf({ securityId, isin }: Mention): string | undefined {
  if (securityId !== undefined && !isPlaceholder(securityId)) return securityId;
  return isin !== undefined && !isPlaceholder(isin) ? isin : undefined;
}

function securitiesOf(mentions: readonly Mention[]): string[] {
  const securities = mentions.map(securityOf);
  return securities.includes(undefined)
    ? securities.filter((id) => id !== undefined)
    : (securities as string[]);
}

function worstNotch({ prints }: Series): number {
  const parsed = prints.at(-1)?.ratings?.map(({ rating, agency, term }) => parseRating(rating, agency, term));
  return Math.max(0, ...(parsed ?? []).map((rating) => (rating.status === 'rated' ? rating.notch : 0)));
}

/** Searching this many securities is quicker than indexing them. */
const FEW_SECURITIES = 16;

/** Gives the series that list a security. */
function listingAmong(series: readonly Series[]): (security: string) => readonly Series[] | undefined {
  if (series.reduce((count, { securities }) => count + securities.length, 0) <= FEW_SECURITIES)
    return (security) => series.filter(({ securities }) => securities.includes(security));
  const bySecurity = new Map<string, Series[]>();
  for (const one of series) {
    for (const id of one.securities) {
      const listing = bySecurity.get(id);
      if (!listing) bySecurity.set(id, [one]);
      else if (listing.at(-1) !== one) listing.push(one);
    }
  }
  return (security) => bySecurity.get(security);
}

/** Finds the series that a mention belongs to: its security's, or else one of its class that prints the same. */
function finderAmong(series: readonly Series[]): (mention: Mention) => Series | undefined {
  const listing = listingAmong(series);
  return (mention) => {
    const security = securityOf(mention);
    const own = security === undefined ? undefined : listing(security);
    if (own?.length === 1) return own[0];
    if (own?.length) return own.find(({ prints }) => saysTheSame(mention, prints.at(-1))) ?? own[0];
    return series.find(
      ({ prints, ratedAs }) => ratedAs === mention.ratedAs && saysTheSame(mention, prints.at(-1)),
    );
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
    return [{ ratedAs: only.ratedAs, securities: securitiesOf(mentions), prints: only.prints }];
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
  // An array that has grown has room to spare, which a copy has not.
  return next.map(({ ratedAs, securities, prints }) => ({ ratedAs, securities: securities.slice(), prints }));
}

/** The one of these namesakes that is meant, if there is no doubt. */
function meantAmong(parties: readonly PartyPrints[] = [], wanted: Distinctions): PartyPrints | undefined {
  const possible = parties.filter((party) => !areDistinct(party, wanted));
  if (possible.length < 2) return possible[0];
  const { lei, form } = wanted;
  return (
    possible.find((party) => party.lei === lei && (lei !== undefined || party.form === form)) ??
    possible.find((party) => form !== undefined && party.form === form)
  );
}

/** Mentions of one name are one party, unless they differ in their LEIs or legal forms. */
function namesakesIn(mentions: readonly Mention[]): (Distinctions & { mentions: readonly Mention[] })[] {
  const [first] = mentions;
  if (first && mentions.every(({ name, lei }) => name === first.name && lei === first.lei)) {
    const { lei, form } = distinctionsOf(first);
    return [{ lei, form, mentions }];
  }
  const all = mentions.map(distinctionsOf);
  const shared = { lei: all.find(({ lei }) => lei)?.lei, form: all.find(({ form }) => form)?.form };
  if (!all.some((one) => areDistinct(one, shared))) return [{ ...shared, mentions }];
  const alike = groupBy(mentions, (mention) => distinctionsOf(mention).lei ?? distinctionsOf(mention).form);
  return [...alike.values()].flatMap((some) =>
    some[0] ? { ...distinctionsOf(some[0]), mentions: some } : [],
  );
}

function withReport(before: PrintRecord | undefined, report: RecordedEvent): PrintRecord {
  const date = report.effectiveDate;
  const named = [];
  for (const [key, mentions] of groupBy(mentionsBy(report), ({ name }) => nameKey(name))) {
    for (const party of namesakesIn(mentions))
      named.push({ key, party, last: meantAmong(before?.parties.get(key), party) });
  }
  const stillNamed = new Set(named.map(({ last }) => last));
  const parties = new Map<Key, PartyPrints[]>();
  const add = (key: Key, party: PartyPrints) => parties.get(key)?.push(party) ?? parties.set(key, [party]);
  const formerNames = new Map<string | undefined, PartyPrints>();
  const forgetBefore = addMonths(date, -REMEMBERED_MONTHS);
  for (const [key, namesakes] of before?.parties ?? []) {
    for (const party of namesakes) {
      if (stillNamed.has(party) || party.series.length === 0 || (party.leftOn ?? date) < forgetBefore)
        continue;
      add(key, party.leftOn ? party : { ...party, leftOn: date });
      for (const { securities } of party.series) for (const id of securities) formerNames.set(id, party);
    }
  }

  for (const { key, party, last } of named) {
    const { mentions, lei = last?.lei, form = last?.form } = party;
    // A party that has been renamed is known by its securities.
    const renamed = () => mentions.map((mention) => formerNames.get(securityOf(mention))).find(Boolean);
    const known = last ?? (formerNames.size > 0 ? renamed() : undefined);
    const unrated =
      !known?.series.length && mentions.every(({ ratings, defaulted }) => !ratings && !defaulted);
    add(key, {
      lei,
      form,
      since: known && !known.leftOn ? known.since : date,
      series: unrated ? [] : continued(known?.series ?? [], mentions, date),
    });
  }
  return { date, parties };
}

const isSameSeries = (a: Series, b: Series): boolean =>
  a.ratedAs === b.ratedAs &&
  areSame(a.securities, b.securities, Object.is) &&
  areSamePrints(a.prints, b.prints);

const isSameParty = (a: PartyPrints, b: PartyPrints): boolean =>
  a.lei === b.lei &&
  a.form === b.form &&
  a.since === b.since &&
  a.leftOn === b.leftOn &&
  areSame(a.series, b.series, isSameSeries);

/** A record that has been saved and read back is another object, and says the same. */
function isSameRecord(a: PrintRecord | undefined, b: PrintRecord | undefined): boolean {
  if (!a || !b || a === b) return a === b;
  return (
    a.date === b.date &&
    areSame(
      [...a.parties],
      [...b.parties],
      (one, other) => one[0] === other[0] && areSame(one[1], other[1], isSameParty),
    )
  );
}

const LAST_ADDED = new WeakMap<object, { before: PrintRecord | undefined; readonly after: PrintRecord }>();

/** The record once one more report is in it. Every run on a subject asks for the same, so the answer is kept. */
export function recordAfter(before: PrintRecord | undefined, report: RecordedEvent): PrintRecord {
  let added = LAST_ADDED.get(report.data);
  if (added?.after.date === report.effectiveDate && isSameRecord(added.before, before)) added.before = before;
  else LAST_ADDED.set(report.data, (added = { before, after: withReport(before, report) }));
  return added.after;
}

/** A report, and the record up to and including it. A subject's only report needs none for most questions. */
export interface PrintedReport {
  readonly date: IsoDate;
  readonly isFirst: boolean;
  record(): PrintRecord;
}

/** The party as the record's own report names it. */
function partyIn({ parties }: PrintRecord, mention: Mention): PartyPrints | undefined {
  const namesakes = parties.get(nameKey(mention.name));
  if (!namesakes) return undefined;
  const only = namesakes.length === 1 ? namesakes[0] : undefined;
  if (only && !only.leftOn && !only.lei && !only.form) return only;
  return meantAmong(
    namesakes.filter(({ leftOn }) => !leftOn),
    distinctionsOf(mention),
  );
}

/** Answers what a subject's reports and terms have printed about a party over time. */
export class PrintHistory {
  readonly #latestFirst: readonly PrintedReport[];
  readonly #finders = new Map<PartyPrints, ReturnType<typeof finderAmong>>();

  constructor(reports: readonly PrintedReport[] = []) {
    this.#latestFirst = reports.toSorted((a, b) => Number(a.date < b.date) - Number(a.date > b.date));
  }

  /** All that `of` reads for a date. */
  recordsOn(date: IsoDate): PrintRecord[] {
    return this.#latestFirst.filter((one) => one.date === date && !one.isFirst).map((one) => one.record());
  }

  #find<Answer>(
    mention: Mention,
    on: IsoDate,
    answer: (party: PartyPrints) => Answer | undefined,
    firstToo = false,
  ): Answer | undefined {
    for (const report of this.#latestFirst) {
      if (firstToo ? report.date > on : report.date !== on || report.isFirst) continue;
      const party = partyIn(report.record(), mention);
      const given = party && answer(party);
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
    const earlier = this.#find(mention, printedOn, (party) => {
      const prints = (party.series.length > 1 ? this.#finderOf(party)(mention) : party.series[0])?.prints;
      return prints && saysTheSame(mention, prints.at(-1)) ? prints : undefined;
    });
    return earlier ?? [{ date: printedOn, ratings, defaulted }];
  }

  /** Since when the party has been named without a break, by the report of that date and those before it. */
  namedSince(mention: Mention, printedOn: IsoDate): IsoDate {
    return this.#find(mention, printedOn, ({ since }) => since) ?? printedOn;
  }

  /** What was printed for the party's senior debt, if the subject holds any. */
  ofSeniorDebt(mention: Mention, printedOn: IsoDate): readonly Print[] {
    const senior = ({ series }: PartyPrints) => series.find(({ ratedAs }) => !ratedAs)?.prints;
    return this.#find(mention, printedOn, senior, true) ?? [];
  }
}
