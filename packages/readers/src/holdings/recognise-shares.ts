import { quote } from '../findings.ts';
import { isVaried, says, type ColumnFinder } from '../table/column-finder.ts';
import { shareThat } from '../table/column-samples.ts';
import { typeOfName } from './instrument-types.ts';
import { hasDebtTerms } from './security-names.ts';

const OF_DEBT = /\b(maturity|coupon|ytm|ytw|duration|par|face|rating)\b/;
/** A listing's symbol, with or without its exchange's code: "ALD", "ALD.B", "7001 JP". */
const TICKER = /^[A-Z\d][A-Z\d./]{0,5}( [A-Z][A-Z\d])?$/;
/** What data vendors put after a company's name: the kind of share, or its nominal value. */
const OF_A_SHARE = /\b(common stock|npv|ord|adr|gdr|reit|(cl|class) [a-c])\b|\b[A-Z]{3} ?\d*\.\d+$/i;

/** A list with no types is one of bonds, unless it has nothing that debt has, and something that only shares have. */
export function findShares(table: ColumnFinder): void {
  const names = table.column('issuer');
  const hasTerms =
    [...table.found.positions.keys()].some((name) =>
      /^(instrument_type|maturity_date|par_value)$|rating$/.test(name),
    ) || table.columns.some((column) => column.texts.length > 0 && says(OF_DEBT)(column));
  if (!names || hasTerms) return;
  if (shareThat(table.column('description') ?? names, hasDebtTerms) > 0.2) return;
  const securities = names.texts.filter((name) => typeOfName(name) !== 'cash').length;
  const counted = table.columns.some(says(/\bshares\b/));
  const symbols = table.columns.find(
    (column) =>
      says(/ticker|symbol|\bcode\b/)(column) &&
      !column.numbers &&
      column.texts.length * 2 > securities &&
      isVaried(column) &&
      shareThat(column, (text) => TICKER.test(text)) > 0.7,
  );
  const sign =
    counted && symbols ? symbols : shareThat(names, (name) => OF_A_SHARE.test(name)) > 0.5 && names;
  if (!sign) return;
  table.found.ofShares = true;
  table.found.warnings.push(
    `no column gives types or maturities, and ${quote(sign.heading)} is that of shares, so holdings of no known type are read as equity; if they are debt, add an instrument_type column`,
  );
}
