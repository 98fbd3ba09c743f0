import { isCusip, isIsin } from '@notchwatch/events';
import { parseRating, parseSource, splitRatings } from '@notchwatch/ratings';
import { quote } from '../findings.ts';
import { ColumnFinder, isVaried, says } from '../table/column-finder.ts';
import { isDateText, shareThat } from '../table/column-samples.ts';
import type { ColumnSample, Recognition } from '../table/table-kind.ts';
import { isPercentHeading } from '../table/units.ts';
import { wordsOf } from '../text/words.ts';
import { typeOfLabel } from './instrument-types.ts';
import { findFurtherNames, findIssuer } from './recognise-names.ts';
import { findMarketValue, findPar, findWeight } from './recognise-values.ts';

const NO_CREDIT_RATING =
  /\b(esg|msci|sustain\w*|class|tranche|series|prior|previous|old|implied|purchase|ticker|symbol|group|risk|type|code|outlook)\b/;

function findIdentifiers(table: ColumnFinder): void {
  if (['isin', 'cusip', 'security_id'].some((name) => table.column(name))) return;
  for (const [name, isValid] of [
    ['isin', isIsin],
    ['cusip', isCusip],
  ] as const) {
    // One number of nine digits in ten passes for a CUSIP.
    const coded = table.free.filter(
      (column) =>
        shareThat(column, isValid) > 0.6 && isVaried(column) && (!column.numbers || column.texts.length > 4),
    );
    table.take(name, coded.filter((column) => !says(/\b(fund|etf|underlying|class)\b/)(column)).slice(0, 1));
  }
}

function findRatings(table: ColumnFinder): void {
  const statusesIn = (text: string) =>
    splitRatings(text.slice(0, 100)).map((part) => parseRating(part).status);
  const rated = table.free.filter(
    (column) =>
      !column.numbers &&
      !says(NO_CREDIT_RATING)(column) &&
      shareThat(column, (text) => !statusesIn(text).includes('unknown-scale')) >= 0.7 &&
      // Single letters also name classes and categories.
      column.texts.some(
        (text) => text.length > 1 && /^(rated|national-scale)$/.test(statusesIn(text)[0] ?? ''),
      ),
  );
  const unattributed = rated.filter((column) => {
    const words = wordsOf(column.heading.replace(/s&p/i, 'snp').replace(/r&i/i, 'randi')).split(' ');
    const source = words.map(parseSource).find(Boolean);
    const name = `${source}_${says(/\b(short|st)\b/)(column) ? 'short_' : ''}rating`;
    if (source && !table.column(name)) table.take(name, [column]);
    return !source;
  });
  if (![...table.found.positions.keys()].some((name) => /^(\w+_)?rating$/.test(name)))
    table.take('rating', unattributed);
}

/** Funds are never merged for want of a known heading over their codes. */
function findFund(table: ColumnFinder): void {
  if (table.column('fund_id')) return;
  const headed = table.free.filter(
    says(
      /^(\d+ )?(sub ?)?(fund|fonds?|portfolio|port|acct|account|scheme|etf|mandate?|compartment|teilfonds|investment option|option(?= ?(code|name))) ?(no|num|nbr|number|id|identifier|identifying data|code|cd|name|nm|symbol|ticker|ref|reference)?$/,
    ),
  );
  table.take(
    'fund_id',
    headed.filter((column) => !isPercentHeading(column.heading) && column.varies()).slice(0, 1),
  );
}

/** Under any heading, a column whose values each list the same securities again may tell funds apart. */
function warnOfRepeatedLists(table: ColumnFinder): void {
  const names = (table.column('isin') ?? table.column('cusip') ?? table.column('security_id'))?.texts ?? [];
  const count = new Set(names).size;
  if (table.column('fund_id') || count < 3 || count > names.length * 0.75) return;
  const divider = table.free.find(({ texts }) => {
    const runs = texts.filter((text, row) => text !== texts[row - 1]).length;
    const pairs = new Set(texts.map((text, row) => `${text}\n${names[row]}`));
    return texts.length === names.length && runs * 3 <= texts.length && pairs.size === names.length;
  });
  if (divider)
    table.found.warnings.push(
      `the same securities are listed under each value of ${quote(divider.heading)}, and are read as one fund; if it names funds, give it as fund_id with --mapping`,
    );
}

/** "Long" and "Short" also describe a term, and then the heading says so. */
function findSide(table: ColumnFinder): void {
  if (table.column('long_short')) return;
  const sides = table.free.filter(
    (column) =>
      !says(/term|matur|tenor|duration|horizon|bucket|rating|gain|period|\b(lt|st)\b/)(column) &&
      shareThat(
        column,
        (text) =>
          /^(long|short)$/i.test(text) ||
          (/^[ls]$/i.test(text) && says(/side|position|direction|long/)(column)),
      ) > 0.8,
  );
  table.take('long_short', sides);
}

function findMaturity(table: ColumnFinder): void {
  if (table.column('maturity_date')) return;
  const headed = table.free.filter(says(/\b(mat|maturity|maturities|redemption)\b/));
  table.take('maturity_date', headed.filter((column) => shareThat(column, isDateText) === 1).slice(0, 1));
}

function findType(table: ColumnFinder): void {
  if (table.column('instrument_type')) return;
  const headed = table.free.filter(says(/\b(class|classe|type|typ|tipo|categor\w+|kind)\b|klass/));
  const typed = headed.filter(
    (column) =>
      !says(/\b(fund|account|collateral|coupon|rate|issuer|benchmark)\b/)(column) &&
      shareThat(column, (text) => typeOfLabel(text) !== undefined) >= 0.8,
  );
  table.take('instrument_type', typed.slice(0, 1));
}

/** A broker's "Type" is that of the account, cash or margin, whatever it holds. */
function dropAccountType(table: ColumnFinder): void {
  const [type, issuer] = [table.column('instrument_type'), table.column('issuer')];
  if (!type || !issuer || !says(/^type$/)(type) || table.found.mapped.has('instrument_type')) return;
  const hasSecurities = table.columns.some(
    (column) =>
      says(/\b(symbol|ticker)\b/)(column) || shareThat(column, (text) => isCusip(text) || isIsin(text)) > 0.5,
  );
  if (hasSecurities && shareThat(type, (text) => /^(cash|margin)$/i.test(text)) === 1)
    table.found.positions.delete('instrument_type');
}

/** A "Trade Date" that every row shares is the day of the list, and not of each purchase. */
function dropCommonTradeDate(table: ColumnFinder): void {
  const date = table.column('purchase_date');
  if (
    date &&
    !table.column('as_of') &&
    says(/^trade/)(date) &&
    date.texts.length > 2 &&
    !date.varies() &&
    !table.found.mapped.has('purchase_date')
  )
    table.found.positions.delete('purchase_date');
}

/** Finds, by their cells, the columns of a holdings table that their headings did not settle. */
export function recogniseHoldings(columns: readonly ColumnSample[], found: Recognition): void {
  const table = new ColumnFinder(columns, found);
  findIdentifiers(table);
  // Funds coded F1 and F2 would pass for short-term ratings.
  findFund(table);
  findRatings(table);
  findWeight(table);
  findIssuer(table);
  findFurtherNames(table);
  findMarketValue(table);
  findPar(table);
  findMaturity(table);
  findSide(table);
  warnOfRepeatedLists(table);
  findType(table);
  dropAccountType(table);
  dropCommonTradeDate(table);
}
