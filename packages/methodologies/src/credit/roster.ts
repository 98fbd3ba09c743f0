import type { HoldingsReport, IsoDate, Mention, PrintedRating, RatedAs } from '@notchwatch/events';
import { DEFAULT_NOTCH, parseRating } from '@notchwatch/ratings';
import { areOneParty, mentionsInReport } from '../core/per-report.ts';
import type { RatingsInForce } from './rating-history.ts';
import { areSamePrints, saysTheSame, type Print, type PrintHistory, type PrintRecord } from './prints.ts';

/** The best and the worst notch given. With none, they are Infinity and 0. */
export type Range = readonly [best: number, worst: number];

/** A mark of default is the worst. */
export function rangeOf(prints: readonly Print[]): Range {
  let [best, worst] = [Infinity, 0];
  for (const { ratings = [], defaulted } of prints) {
    for (const { rating: symbol, agency, term } of ratings) {
      const rating = parseRating(symbol, agency, term);
      if (rating.status !== 'rated') continue;
      best = Math.min(best, rating.bestNotch);
      worst = Math.max(worst, rating.notch);
    }
    if (defaulted) worst = DEFAULT_NOTCH;
  }
  return [best, worst];
}

/** One history of prints. All the rows of a report that have it share this object. */
export interface Printed {
  readonly prints: readonly Print[];
  readonly printedOn: IsoDate;
  readonly range: Range;
  /** What they come to where nothing else is known of the party. The first run that asks works it out. */
  alone: RatingsInForce | undefined;
}

/**
 * Stands for the rows of a report that name one party alike, rank alike and have had the same prints. It names no
 * security, amount or date, and answers only for the date of its prints. A copy of it is an ordinary mention.
 */
export class StandIn implements Mention {
  declare readonly name: string;
  declare readonly obligorId: string | undefined;
  declare readonly lei: string | undefined;
  declare readonly cik: string | undefined;
  declare readonly ratings: PrintedRating[] | undefined;
  declare readonly defaulted: boolean | undefined;
  declare readonly ratedAs: RatedAs | undefined;
  declare readonly party: Mention;
  declare readonly printed: Printed;
  /** Its place among its report's. */
  declare readonly place: number;

  constructor(party: Mention, { ratings, defaulted, ratedAs }: Mention, printed: Printed, place: number) {
    this.name = party.name;
    this.obligorId = party.obligorId;
    this.lei = party.lei;
    this.cik = party.cik;
    this.ratings = ratings;
    this.defaulted = defaulted;
    this.ratedAs = ratedAs;
    this.party = party;
    this.printed = printed;
    this.place = place;
  }
}

/** Whom to ask about in place of each of a portfolio's mentions, so that rows which are alike are rated once. */
export interface Roster {
  /** For each mention, in order. */
  readonly rows: readonly Mention[];
  /** Each of those once, in the order of their first rows. */
  readonly distinct: readonly Mention[];
  /** For each holding, its issuer's row. Cash at an unnamed bank has none. */
  readonly issuers: readonly (Mention | undefined)[];
}

/** Only an issuer's mention says what it is rated as, even where that is nothing special. */
const isIssuer = (mention: Mention): boolean => 'ratedAs' in mention;

/** The roster in which these rows stand for the report's mentions. */
export function rosterWith(
  report: HoldingsReport,
  rows: readonly Mention[],
  distinct: readonly Mention[] = [...new Set(rows)],
): Roster {
  const mentions = mentionsInReport(report);
  if (rows.length === report.holdings.length && mentions.every(isIssuer))
    return { rows, distinct, issuers: rows };
  const named = rows.filter((_, at) => isIssuer(mentions[at] as Mention));
  let next = 0;
  const issuers = report.holdings.map(({ issuer }) => (issuer === undefined ? undefined : named[next++]));
  return { rows, distinct, issuers };
}

export interface SharedRoster extends Roster {
  /** Each way in which the report names and places a party, in the order of their first rows. */
  readonly parties: readonly Mention[];
}

/** How many of one name or rating are compared. Beyond that, rows that are alike may go unnoticed, which only costs time. */
const MOST_COMPARED = 32;

interface Listed {
  readonly party: Mention;
  readonly printedOn: IsoDate;
  readonly standIns: StandIn[];
}

/** `dateFor` says when a party's ratings were printed. With no history, a row's only print is its own. */
export function drawUpRoster(
  report: HoldingsReport,
  dateFor: (party: Mention) => IsoDate,
  history: PrintHistory | undefined,
): SharedRoster {
  const byName = new Map<string, Listed[]>();
  const byRating = new Map<string | undefined, Printed[]>();
  const parties: Mention[] = [];
  const distinct: StandIn[] = [];

  function listed(mention: Mention): Listed {
    const namesakes = byName.get(mention.name);
    if (namesakes) for (const one of namesakes) if (areOneParty(one.party, mention)) return one;
    const { name, obligorId, lei, cik, parent, country } = mention;
    const party = { name, obligorId, lei, cik, parent, country };
    const added = { party, printedOn: dateFor(party), standIns: [] };
    if (!namesakes) byName.set(name, [added]);
    else if (namesakes.length < MOST_COMPARED) namesakes.push(added);
    parties.push(party);
    return added;
  }

  function printedAs(prints: readonly Print[], printedOn: IsoDate): Printed {
    const symbol = prints.at(-1)?.ratings?.[0]?.rating;
    let alike = byRating.get(symbol);
    if (!alike) byRating.set(symbol, (alike = []));
    for (const one of alike) if (one.printedOn === printedOn && areSamePrints(one.prints, prints)) return one;
    const printed = { prints, printedOn, range: rangeOf(prints), alone: undefined };
    if (alike.length < MOST_COMPARED) alike.push(printed);
    return printed;
  }

  const rows = mentionsInReport(report).map((mention) => {
    const { party, printedOn: date, standIns } = listed(mention);
    const prints = history?.of(mention, date);
    for (const one of standIns) {
      if (one.ratedAs !== mention.ratedAs) continue;
      if (prints ? areSamePrints(one.printed.prints, prints) : saysTheSame(one, mention)) return one;
    }
    const printed = printedAs(
      prints ?? [{ date, ratings: mention.ratings, defaulted: mention.defaulted }],
      date,
    );
    const standIn = new StandIn(party, mention, printed, distinct.length);
    if (standIns.length < MOST_COMPARED) standIns.push(standIn);
    distinct.push(standIn);
    return standIn;
  });
  return { ...rosterWith(report, rows, distinct), parties };
}

const ROSTERS = new WeakMap<
  HoldingsReport,
  { date: IsoDate; records: readonly PrintRecord[]; roster: SharedRoster }
>();

/** It rests on the report and on what had been printed by its date, so no rating change alters it. */
export function rosterOf(report: HoldingsReport, date: IsoDate, history: PrintHistory): SharedRoster {
  const records = history.recordsOn(date);
  const known = ROSTERS.get(report);
  if (
    known?.date === date &&
    known.records.length === records.length &&
    known.records.every((record, at) => record === records[at])
  )
    return known.roster;
  const roster = drawUpRoster(report, () => date, records.length > 0 ? history : undefined);
  ROSTERS.set(report, { date, records, roster });
  return roster;
}
