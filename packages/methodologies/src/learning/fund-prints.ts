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
import { isAgency, parseRating } from '@notchwatch/ratings';
import { groupBy } from '../core/arithmetic.ts';
import { inOrder, isRated, statementOf, type RatedStatement } from '../credit/statements.ts';

/** A print counts to the end of the third month after its own. Both periods are assumed. */
const FRESH_MONTHS = 3;
/** A lower print holds down later ones for a year, as an announcement does. */
const BINDING_MONTHS = 12;

export const expiryOf = (printedOn: IsoDate): IsoDate => addDays(endOfMonth(printedOn, FRESH_MONTHS), 1);
export const lapseOf = (printedOn: IsoDate): IsoDate => addDays(endOfMonth(printedOn, BINDING_MONTHS), 1);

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

interface Line {
  readonly obligor: Naming;
  readonly ratingClass: LearnedClass;
  readonly said: RatedStatement;
}

/** The ratings beside a holding that speak for its issuer itself. */
function linesOf(holding: Holding, date: IsoDate): Line[] {
  const { ratings, instrumentType, abcpSupport, collateral, defaulted } = holding;
  if (!ratings || !OWN_CREDIT.includes(instrumentType) || abcpSupport || collateral || defaulted) return [];
  const issuer = issuerOf(holding);
  if (!issuer) return [];
  const { name, obligorId, lei, cik, ratedAs: ratingClass = 'senior-unsecured' } = issuer;
  if (ratingClass !== 'senior-unsecured' && ratingClass !== 'deposit' && ratingClass !== 'subordinated')
    return [];
  // The United States and its agencies have shipped ratings, so there is no gap to fill.
  if (countryCodeOf(name) === 'US' || isUsAgency(name)) return [];
  return ratings
    .map((rating) => statementOf(rating, 'printed', date))
    .filter(isRated)
    .filter(({ source }) => isAgency(source) || source === 'unattributed')
    .filter(({ rating }) => !rating.structured && !rating.counterpartyAssessment)
    .map((said) => ({ obligor: { name, obligorId, lei, cik }, ratingClass, said }));
}

function seriesOf({ obligor, ratingClass, said }: Line): string {
  const { lei, form = '' } = distinctionsOf(obligor);
  return [lei ?? `${nameKey(obligor.name)} ${form}`, ratingClass, said.source, said.term].join('|');
}

const lowestFirst = (a: Line, b: Line): number =>
  inOrder(b.said, a.said) || compareText(a.obligor.name, b.obligor.name);

function printsOfSeries(
  series: string,
  lines: readonly Line[],
  last: FundPrint | undefined,
  filing: Pick<SharedPrint, 'fund' | 'file'>,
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
  const previous = before && !stays ? { rating: before.level, date: before.date } : undefined;
  const level = previous ? worst.rating.symbol : (before?.level ?? best.rating.symbol);
  const lowest = `${worst.rating.symbol} ${worst.watch ?? ''}`;
  // Daily reports repeat themselves, and a month's prints expire together.
  if (!previous && before?.lowest === lowest && expiryOf(before.date) === expiryOf(date)) return [];

  return [...groupBy(sorted, ({ obligor }) => namingKey(obligor)).values()].flatMap((alike) =>
    alike.slice(0, 1).map(({ obligor, ratingClass, said: { rating, watch } }) => {
      const moved = rating.notch === worst.rating.notch ? previous : undefined;
      const print = { ratingClass, agency, term, rating: rating.symbol, watch, previous: moved, ...filing };
      return { date, obligor, series, level, lowest, print };
    }),
  );
}

/** Gives the prints of a fund's reports, taken oldest first. `earlier` holds at least the latest print of each series. */
export function followPrints(fund: string, earlier: readonly FundPrint[] = []) {
  const latest = new Map(
    earlier.toSorted((a, b) => compareText(a.date, b.date)).map((print) => [print.series, print]),
  );
  return ({ data, effectiveDate }: EventOf<'holdings.reported'>, file?: string): FundPrint[] => {
    // A pro forma portfolio holds nothing yet.
    const lines = data.model ? [] : data.holdings.flatMap((holding) => linesOf(holding, effectiveDate));
    const prints = [...groupBy(lines, seriesOf)].flatMap(([series, alike]) =>
      printsOfSeries(series, alike, latest.get(series), { fund, file }),
    );
    for (const print of prints) latest.set(print.series, print);
    return prints;
  };
}
