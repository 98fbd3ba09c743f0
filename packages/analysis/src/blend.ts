import {
  borrowerOf,
  byEffect,
  daysBetween,
  filingKeysOf,
  isEvent,
  leadsOf,
  traitsOf,
  type Holding,
  type IsoDate,
  type Key,
  type Naming,
  type Loan,
  type PrintedRating,
  type RecordedEvent,
} from '@notchwatch/events';
import {
  CreditBook,
  firstKeys,
  groupBy,
  labelOf,
  mentionsIn,
  printedReports,
  PrintHistory,
  type Inputs,
  type MethodologyResult,
} from '@notchwatch/methodologies';
import { dated, latestReport, scaled, securityOf, valueOf, type Report } from './portfolio.ts';
import { runRedated } from './run-facts.ts';

/**
 * What can differ between two assessments. "holdings" is a fund's purchases and sales, "performance" a deal's
 * or REIT's new report, and "terms" any other fact of the subject's own.
 */
export const FACTORS = [
  'holdings',
  'rating-changes',
  'time',
  'flows',
  'performance',
  'terms',
  'parameters',
] as const;
export type Factor = (typeof FACTORS)[number];

const isReport = ({ type }: RecordedEvent): boolean =>
  Boolean(traitsOf(type).period ?? traitsOf(type).snapshot);
export const isAdoption = isEvent('parameters.adopted');

export const sameEvents = (a: readonly RecordedEvent[], b: readonly RecordedEvent[]): boolean =>
  a.length === b.length && a.every(({ id }, index) => id === b[index]?.id);

/** One assessment's inputs, sorted by the factor that they belong to. */
function sideOf(inputs: Inputs) {
  return {
    inputs,
    reports: inputs.own.filter(isReport),
    terms: inputs.own.filter((event) => !isReport(event)),
    adoptions: inputs.shared.filter(isAdoption),
    credit: inputs.shared.filter((event) => !isAdoption(event)),
    /** The report in which ratings are printed. */
    listing: latestReport(inputs) ?? inputs.own.findLast(isEvent('loans.reported')),
  };
}
type Side = ReturnType<typeof sideOf>;

const holdingsOf = (side: Side) => latestReport(side.inputs)?.data.holdings ?? [];
const loansOf = ({ listing }: Side) => (listing?.type === 'loans.reported' ? listing.data.loans : []);

/** The factors in which two sets of inputs may differ. It takes no run of the methodology. */
export function factorsBetween(earlier: Inputs, later: Inputs): Factor[] {
  const [before, after] = [sideOf(earlier), sideOf(later)];
  const differs = (part: 'reports' | 'terms' | 'adoptions' | 'credit') =>
    !sameEvents(before[part], after[part]);
  const [was, is] = [latestReport(earlier), latestReport(later)];
  const isFund = Boolean(was ?? is);
  const printsRatings =
    isFund || [before, after].some((side) => loansOf(side).some(({ ratings }) => ratings));
  const changed: Record<Factor, boolean> = {
    holdings: isFund && differs('reports'),
    'rating-changes':
      differs('credit') ||
      (earlier.reached !== later.reached && after.credit.some(isEvent('ratings.printed'))) ||
      (printsRatings && before.listing?.id !== after.listing?.id),
    time:
      was?.effectiveDate !== is?.effectiveDate ||
      (later.reached !== undefined && later.reached !== earlier.reached),
    flows: was?.id !== is?.id,
    performance: !isFund && differs('reports'),
    terms: differs('terms'),
    parameters: differs('adoptions'),
  };
  return FACTORS.filter((factor) => changed[factor]);
}

interface Rated {
  readonly ratings?: PrintedRating[] | undefined;
}

const printOf = ({ ratings }: Rated): string =>
  ratings?.reduce(
    (text, { rating, agency, term, watch }) => text + JSON.stringify([rating, agency, term, watch]),
    '|',
  ) ?? '';

/** Finds each row's like in the other report: one of the same obligor and kind, whose rating no longer appears here. */
function reratedAs<Row extends Rated>(
  own: readonly Row[],
  other: readonly Row[],
  kindOf: (row: Row) => string,
): (Row | undefined)[] {
  const described = (row: Row) => ({ row, kind: kindOf(row), print: printOf(row) });
  const [here, there] = [own.map(described), other.map(described)];
  const [hereByKind, thereByKind] = [groupBy(here, ({ kind }) => kind), groupBy(there, ({ kind }) => kind)];
  const likes = new Map<string, { prints: Set<string>; gone: Row | undefined }>();
  for (const [kind, rows] of thereByKind) {
    const stays = new Set(hereByKind.get(kind)?.map(({ print }) => print));
    const gone = rows.find(({ print }) => !stays.has(print))?.row;
    if (gone) likes.set(kind, { prints: new Set(rows.map(({ print }) => print)), gone });
  }
  return here.map(({ kind, print }) => {
    const like = likes.get(kind);
    return like?.prints.has(print) ? undefined : like?.gone;
  });
}

/** What a side gives is the same in every run, so it is worked out once. */
function oncePerSide<Value>(compute: (side: Side) => Value): (side: Side) => Value {
  const known = new Map<Side, Value>();
  return (side) => {
    if (!known.has(side)) known.set(side, compute(side));
    return known.get(side) as Value;
  };
}

function withRatingsOf(holding: Holding, { ratings, defaulted, supports }: Holding): Holding {
  return {
    ...holding,
    ratings,
    defaulted,
    supports: holding.supports?.map((support) => {
      const same = supports?.find(({ provider }) => provider.name === support.provider.name);
      return same ? { ...support, provider: same.provider } : support;
    }),
  };
}

/** The obligor that a shared fact is about. */
function namingIn({ type, data }: RecordedEvent): Naming {
  if (type === 'rating.changed') return { ...data, name: data.issuer };
  if (type === 'obligors.decided' || type === 'ratings.printed') return data.obligor;
  if (type === 'namesakes.held') return { name: data.name };
  if (type === 'lei.related') return { name: `LEI ${data.lei}`, lei: data.lei };
  return type === 'obligor.registered' || type === 'lei.described' ? data : { name: '' };
}

/**
 * Runs the earlier inputs with some factors, or one obligor's part in a factor, as they are in the later ones.
 * An obligor that only one side knows keeps the rating that it has there, so buying it is a purchase and no more.
 */
export function blender(earlier: Inputs, later: Inputs) {
  const [before, after] = [sideOf(earlier), sideOf(later)];
  const otherThan = (side: Side) => (side === before ? after : before);
  const register = new CreditBook(mentionsIn(earlier.own).concat(mentionsIn(later.own)), [
    ...before.credit,
    ...after.credit,
  ]);
  const prints = new PrintHistory([...printedReports(later), ...printedReports(earlier)]);
  const keyOf = ({ name, obligorId, lei, cik }: Naming): Key =>
    register.obligor({ name, obligorId, lei, cik }).key;
  const obligorOf = (holding: Holding) =>
    keyOf({ name: labelOf(holding), obligorId: holding.obligorId, lei: holding.lei, cik: holding.cik });
  const knowledgeOf = ({ inputs, listing }: Side) => ({
    lookups: new Set([...firstKeys(inputs.own, inputs.methodology), ...inputs.shared.flatMap(leadsOf)]),
    listed: new Set(mentionsIn(listing ? [listing] : []).map(keyOf)),
  });
  const knowledge = [knowledgeOf(before), knowledgeOf(after)] as const;
  const known = (side: Side) => knowledge[side === before ? 0 : 1];
  type RatingsFrom = (obligor: Key) => Side;

  function creditFacts(ratingsFrom: RatingsFrom): RecordedEvent[] {
    const facts = [before, after].flatMap((side) =>
      side.credit.filter((event) => {
        const { lookups } = known(otherThan(side));
        if (!filingKeysOf(event).some((key) => lookups.has(key))) return true;
        return ratingsFrom(keyOf(namingIn(event))) === side;
      }),
    );
    return [...new Map(facts.map((event) => [event.id, event])).values()];
  }

  /** Each of a side's holdings, with the same security on the other side and the row that has its ratings there. */
  const pairsOf = oncePerSide((side) => {
    const [own, other] = [holdingsOf(side), holdingsOf(otherThan(side))];
    const rerated = reratedAs(
      own,
      other,
      (row) => `${obligorOf(row)}|${row.instrumentType}|${row.basis ?? ''}`,
    );
    const lines = groupBy(other, securityOf);
    return own.map((holding, at) => {
      const same = lines.get(securityOf(holding));
      // A security that is on several lines, perhaps with different ratings, has no single like.
      const like = same?.length === 1 ? same[0] : rerated[at];
      const differs =
        like &&
        (holding.supports || like.defaulted !== holding.defaulted || printOf(like) !== printOf(holding));
      return { holding, twin: same?.at(-1), rated: differs ? like : undefined };
    });
  });

  /** `side`'s holdings on its own date, at the ratings, remaining lives and fund size that the others give. */
  function holdingsAt(side: Side, ratingsFrom: RatingsFrom, time: Side, flows: Side): Holding[] {
    const days = daysBetween(time.listing?.effectiveDate ?? '', side.listing?.effectiveDate ?? '');
    const growth = valueOf(holdingsOf(flows)) / valueOf(holdingsOf(side));
    return pairsOf(side).map(({ holding, twin, rated }) => {
      let blended = holding;
      if (rated && ratingsFrom(obligorOf(holding)) !== side) blended = withRatingsOf(blended, rated);
      // A deposit that is rolled over under one identifier has a new maturity, and is a purchase.
      if (twin && time !== side && twin.maturityDate === holding.maturityDate)
        blended = dated(blended, twin, days);
      return scaled(blended, growth > 0 && Number.isFinite(growth) ? growth : 1);
    });
  }

  const reratedLoans = oncePerSide((side) =>
    reratedAs(loansOf(side), loansOf(otherThan(side)), (loan) => keyOf(borrowerOf(loan))),
  );

  function loansAt(side: Side, ratingsFrom: RatingsFrom): Loan[] {
    const rerated = reratedLoans(side);
    return loansOf(side).map((loan, at) => {
      const like = ratingsFrom(keyOf(borrowerOf(loan))) === side ? undefined : rerated[at];
      return like ? { ...loan, ratings: like.ratings } : loan;
    });
  }

  function reportAt(report: Report, holdings: Holding[], flows: Side): Report {
    const { netAssets, investors, investorThreshold } = latestReport(flows.inputs)?.data ?? report.data;
    return { ...report, data: { ...report.data, holdings, netAssets, investors, investorThreshold } };
  }

  function run(moved: readonly Factor[], obligor?: Key): MethodologyResult {
    const from = (factor: Factor) => (moved.includes(factor) && obligor === undefined ? after : before);
    const ratingsFrom: RatingsFrom = (key) =>
      moved.includes('rating-changes') && (obligor ?? key) === key ? after : before;
    const reporting = from('holdings') === after ? after : from('performance');

    let listing = reporting.listing;
    if (listing?.type === 'loans.reported') {
      listing = { ...listing, data: { ...listing.data, loans: loansAt(reporting, ratingsFrom) } };
    } else if (listing) {
      let holdings = holdingsAt(reporting, ratingsFrom, from('time'), from('flows'));
      if (obligor !== undefined && moved.includes('holdings')) {
        const days = daysBetween(after.listing?.effectiveDate ?? '', listing.effectiveDate);
        const traded = holdingsAt(after, ratingsFrom, before, before).filter(
          (row) => obligorOf(row) === obligor,
        );
        holdings = holdings.filter((row) => obligorOf(row) !== obligor);
        holdings = holdings.concat(traded.map((row) => dated(row, row, days)));
      }
      listing = reportAt(listing, holdings, from('flows'));
    }

    function printedOn(named: Naming, stated: IsoDate): IsoDate {
      const key = keyOf(named);
      const sides = [ratingsFrom(key), otherThan(ratingsFrom(key))];
      const printer = stated === listing?.effectiveDate && sides.find((side) => known(side).listed.has(key));
      return (printer && printer.listing?.effectiveDate) || stated;
    }
    const reports = reporting.reports.map((event) =>
      listing && event === reporting.listing ? listing : event,
    );
    return runRedated(
      {
        ...earlier,
        reached: (reporting === after ? after : from('time')).inputs.reached,
        own: [...reports, ...from('terms').terms].sort(byEffect),
        shared: [...creditFacts(ratingsFrom), ...from('parameters').adoptions].sort(byEffect),
      },
      {
        printedOn,
        prints,
        agedOn: from('rating-changes').inputs.reached ?? '',
        sovereignsOn: latestReport(from('rating-changes').inputs)?.effectiveDate,
      },
    );
  }

  return { run, keyOf };
}
