import {
  addDays,
  compareText,
  countryCodeOf,
  distinctionsOf,
  endOfMonth,
  issuerOf,
  isUsAgency,
  nameKey,
  namingKey,
  type EventOf,
  type Holding,
  type InstrumentType,
  type IsoDate,
  type LearnedClass,
  type Naming,
  type SharedPrint,
} from '@notchwatch/events';
import { isAgency, LOWEST_INVESTMENT_GRADE, parseRating, type ScaledRating } from '@notchwatch/ratings';
import { groupBy } from '../core/arithmetic.ts';
import {
  inOrder,
  isRated,
  isWithdrawal,
  reaches,
  statementOf,
  type RatedStatement,
  type Statement,
} from '../credit/statements.ts';

/** A print counts to the end of the third month after its own. Both periods are assumed. */
const FRESH_MONTHS = 3;
/** A lower print holds down later ones for a year, as an announcement does. */
const BINDING_MONTHS = 12;

export const expiryOf = (printedOn: IsoDate): IsoDate => addDays(endOfMonth(printedOn, FRESH_MONTHS), 1);
export const lapseOf = (printedOn: IsoDate): IsoDate => addDays(endOfMonth(printedOn, BINDING_MONTHS), 1);

/** The agencies' bands overlap: Baa2 goes with P-2, and A3 may with P-1. So across terms one notch is no fall (assumed). */
export const isBelow = (rating: ScaledRating, other: ScaledRating): boolean =>
  rating.bestNotch > other.notch + Number(rating.term !== other.term);

/** The lowest rating that one fund's report printed for an obligor, in one class and term and by one agency. */
export interface FundPrint {
  readonly date: IsoDate;
  readonly obligor: Naming;
  /** The obligor, class, agency and term: what follows a print from report to report. */
  readonly series: string;
  /** The rating that the series stands at. It moves only when no line prints it any more. */
  readonly level: string;
  /** The lowest rating of the series, with its watch. */
  readonly lowest: string;
  readonly print: SharedPrint;
}

/** The rating of any other paper may rest on collateral, a pool, a sponsor or the revenue of one project. */
const OWN_CREDIT: readonly InstrumentType[] = [
  'cash',
  'call-account',
  'deposit',
  'commercial-paper',
  'bond',
  'government',
  'agency',
  'supranational',
];

/** Forms have no category for secured paper, so only its title tells. SOFR's full name is no such title. */
const BACKED = /\b(collaterali[sz]ed|secured(?! overnight)|covered|(asset|mortgage).backed|guaranteed|gtd)\b/;

function isBacked({
  abcpSupport,
  collateral,
  unnamedSupport,
  description = '',
  issuer = '',
}: Holding): boolean {
  const title = description.toLowerCase().replace(issuer.toLowerCase(), '');
  return Boolean(abcpSupport ?? collateral ?? unnamedSupport) || BACKED.test(title);
}

interface Line<Said extends Statement = RatedStatement> {
  readonly obligor: Naming;
  readonly ratingClass: LearnedClass;
  readonly said: Said;
}

type Filing = Pick<SharedPrint, 'fund' | 'file'>;

/** The ratings and withdrawals beside a holding that speak for its issuer itself. */
function linesOf(holding: Holding, date: IsoDate): Line<Statement>[] {
  const { ratings, instrumentType, defaulted } = holding;
  if (!ratings || !OWN_CREDIT.includes(instrumentType) || defaulted || isBacked(holding)) return [];
  const issuer = issuerOf(holding);
  if (!issuer) return [];
  const { name, obligorId, lei, cik, ratedAs: ratingClass = 'senior-unsecured' } = issuer;
  if (ratingClass !== 'senior-unsecured' && ratingClass !== 'deposit' && ratingClass !== 'subordinated')
    return [];
  // The United States and its agencies have shipped ratings, so there is no gap to fill.
  if (countryCodeOf(name) === 'US' || isUsAgency(name)) return [];
  return ratings
    .map((rating) => statementOf(rating, 'printed', date))
    .filter(
      (said) =>
        isWithdrawal(said) ||
        (isRated(said) && !said.rating.structured && !said.rating.counterpartyAssessment),
    )
    .filter(({ source }) => isAgency(source) || source === 'unattributed')
    .map((said) => ({ obligor: { name, obligorId, lei, cik }, ratingClass, said }));
}

function claimOf({ obligor, ratingClass }: Line<Statement>): string {
  const { lei, form = '' } = distinctionsOf(obligor);
  return [lei ?? `${nameKey(obligor.name)} ${form}`, ratingClass].join('|');
}

const seriesOf = (line: Line<Statement>, term = line.said.term): string =>
  [claimOf(line), line.said.source, term].join('|');

const lowestFirst = (a: Line, b: Line): number =>
  inOrder(b.said, a.said) || compareText(a.obligor.name, b.obligor.name);

/** What the same fund printed in its earlier reports. */
interface Earlier {
  readonly last?: FundPrint;
  /** The last print of the other term, if the report no longer has one. */
  readonly otherTerm?: FundPrint;
  /** Whether it has printed this agency's rating for anyone. */
  readonly hasAgency: boolean;
}

/** The rating of the other term that a fund has left for a lower one in this. */
function leftFor({ rating, date }: RatedStatement, other: FundPrint | undefined): FundPrint | undefined {
  if (!other || date >= lapseOf(other.date)) return undefined;
  const was = parseRating(other.level, other.print.agency, other.print.term);
  return was.status === 'rated' && isBelow(rating, was) ? other : undefined;
}

function printsOfSeries(
  series: string,
  lines: readonly Line[],
  { last, otherTerm, hasAgency }: Earlier,
  filing: Filing,
): FundPrint[] {
  const sorted = lines.toSorted(lowestFirst);
  const [worst, best] = [sorted[0]?.said, sorted.at(-1)?.said];
  if (!worst || !best) return [];
  const { date, source, term } = worst;
  const agency = source === 'unattributed' ? undefined : source;
  const before = last && date < lapseOf(last.date) ? last : undefined;
  const was = before && parseRating(before.level, agency, term);
  // Buying or selling one of several lines with different ratings is no move.
  const stays = was?.status === 'rated' && lines.some(({ said }) => said.rating.notch === was.notch);
  const left = before ? (stays ? undefined : before) : leftFor(best, otherTerm);
  const previous = left && { rating: left.level, date: left.date };
  // A fund that joins the book may always have disagreed with it. Only a grade below investment grade is news even then.
  const isNew =
    !before &&
    !previous &&
    worst.rating.notch === best.rating.notch &&
    (hasAgency || worst.rating.bestNotch > LOWEST_INVESTMENT_GRADE);
  const level = previous ? worst.rating.symbol : (before?.level ?? best.rating.symbol);
  const lowest = `${worst.rating.symbol} ${worst.watch ?? ''}`;
  // Daily reports repeat themselves, and a month's prints expire together.
  if (!previous && before?.lowest === lowest && expiryOf(before.date) === expiryOf(date)) return [];

  return [...groupBy(sorted, ({ obligor }) => namingKey(obligor)).values()].flatMap((alike) =>
    alike.slice(0, 1).map(({ obligor, ratingClass, said: { rating, watch } }) => {
      const moved = rating.notch === worst.rating.notch ? previous : undefined;
      const print = {
        ratingClass,
        agency,
        term,
        rating: rating.symbol,
        watch,
        previous: moved,
        ...(isNew && { isNew }),
        ...filing,
      };
      return { date, obligor, series, level, lowest, print };
    }),
  );
}

/** A withdrawal speaks for the obligor only if no other line of the report has that agency's rating. */
function withdrawalsIn(lines: readonly Line<Statement>[], filing: Filing): FundPrint[] {
  const withdrawn = lines.filter(({ said }) => isWithdrawal(said));
  if (withdrawn.length === 0) return [];
  const rated = groupBy(
    lines.filter(({ said }) => isRated(said)),
    claimOf,
  );
  const prints = withdrawn.flatMap((line): FundPrint[] => {
    const {
      obligor,
      ratingClass,
      said: { source, term, date },
    } = line;
    const isRatedStill = ({ said }: Line<Statement>) =>
      reaches({ source, origin: 'change' }, said.source) && (term ?? said.term) === said.term;
    if (rated.get(claimOf(line))?.some(isRatedStill)) return [];
    const print = {
      ratingClass,
      agency: isAgency(source) ? source : undefined,
      term,
      rating: 'WR',
      ...filing,
    };
    return [{ date, obligor, series: `${seriesOf(line)}|WR`, level: 'WR', lowest: 'WR', print }];
  });
  return [...new Map(prints.map((print) => [print.series + namingKey(print.obligor), print])).values()];
}

/** Gives the prints of a fund's reports, taken oldest first. `earlier` holds at least the latest print of each series. */
export function followPrints(fund: string, earlier: readonly FundPrint[] = []) {
  const latest = new Map(
    earlier.toSorted((a, b) => compareText(a.date, b.date)).map((print) => [print.series, print]),
  );
  return ({ data, effectiveDate }: EventOf<'holdings.reported'>, file?: string): FundPrint[] => {
    // A pro forma portfolio holds nothing yet.
    const lines = data.model ? [] : data.holdings.flatMap((holding) => linesOf(holding, effectiveDate));
    const agencies = new Set([...latest.values()].map(({ print }) => print.agency ?? 'unattributed'));
    const bySeries = groupBy(
      lines.filter((line): line is Line => isRated(line.said)),
      (line) => seriesOf(line),
    );
    const prints = [...bySeries].flatMap(([series, alike]) => {
      const [line] = alike;
      if (!line) return [];
      const other = seriesOf(line, line.said.term === 'long' ? 'short' : 'long');
      const otherTerm = bySeries.has(other) ? undefined : latest.get(other);
      const before = { last: latest.get(series), otherTerm, hasAgency: agencies.has(line.said.source) };
      return printsOfSeries(series, alike, before, { fund, file });
    });
    const withdrawals = withdrawalsIn(lines, { fund, file }).filter(({ series, date }) => {
      const last = latest.get(series);
      return !last || expiryOf(last.date) !== expiryOf(date);
    });
    prints.push(...withdrawals);
    for (const print of prints) latest.set(print.series, print);
    return prints;
  };
}
