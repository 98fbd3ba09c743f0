import { isCloHeading, isLoanHeading } from '../deals/recognise-tape.ts';
import type { ColumnMapping } from '../reading.ts';
import { isVaried } from './column-finder.ts';
import { sampleColumns } from './column-samples.ts';
import { findHeader, ROWS_SEARCHED } from './find-header.ts';
import { fits, headerOf, missingFrom, type Header } from './header.ts';
import { TABLE_KINDS } from './kinds.ts';
import { ignoredAmong } from './mappings.ts';
import { filledCells, isFigure, rowsBetween, textOf, type Sheet } from './sheet.ts';
import type { Recognition } from './table-kind.ts';

/** The header, with the columns that its kind can tell by their cells. */
export function withContents(sheet: Sheet, header: Header): Header {
  const { kind, headings, index, mapping } = header;
  const unused = headings.filter(Boolean).length - [...header.positions.values()].flat().length;
  const isPlain = unused === 0 && fits(header) && headings.includes('issuer');
  if (!kind.recognise || (isPlain && kind.isPortfolio)) return header;
  const found: Recognition = {
    positions: new Map(header.positions),
    ties: new Map(header.ties),
    mapped: new Set(Object.keys(mapping?.columns ?? {})),
    byContents: new Set(),
    warnings: [],
  };
  const ignored = ignoredAmong(headings, mapping);
  const columns = sampleColumns(sheet, index, headings).map((column) =>
    ignored.includes(column.position)
      ? { position: column.position, heading: '', texts: [], varies: () => false, cells: () => [] }
      : column,
  );
  kind.recognise(columns, found);
  return { ...header, ...found, missing: missingFrom(found.positions, kind, mapping) };
}

/** The first row of text that is about as wide as the rows of figures beneath it. */
export function likelyHeaderIndex(sheet: Sheet): number {
  const rows = rowsBetween(sheet, 0, ROWS_SEARCHED);
  const widths = rows.map((cells) => filledCells(cells).length);
  const widest = Math.max(...widths);
  return rows.findIndex(
    (cells, index) => (widths[index] ?? 0) > Math.max(widest * 0.7, 1) && !cells.some(isFigure),
  );
}

/** What only a portfolio has. */
const OF_A_PORTFOLIO = [
  'fund_id',
  'fund_name',
  'market_value',
  'par_value',
  'weight',
  'maturity_date',
  'instrument_type',
];

const CODE_OR_YEAR =
  /#|(^|[^a-z])(id|no|number|code|year|score|notch\w*|numeric|rank|class)([^a-z]|$)|permid|cik|naic|gvkey/i;

/** Dated ratings with no amount, fund or maturity are a feed, though a holdings table knows more of their headings. */
function asFeed(sheet: Sheet, named: Header | undefined): Header | undefined {
  const kind = TABLE_KINDS.find(({ mayBeHoldings }) => mayBeHoldings);
  const isKnown = named !== undefined && named.positions.size > 1;
  const isOther =
    isKnown && named.kind !== kind && named.kind.name !== 'holdings' && named.positions.size > 2;
  if (!kind || isOther || OF_A_PORTFOLIO.some((name) => named?.positions.has(name))) return undefined;
  const index = isKnown ? named.index : likelyHeaderIndex(sheet);
  if (index < 0) return undefined;
  const headings = isKnown ? named.headings : (sheet.rows.at(index) ?? []).map(textOf);
  const feed = withContents(sheet, headerOf(headings, index, kind));
  const used = new Set([...feed.positions.values()].flat());
  const columns = sampleColumns(sheet, index, headings);
  const date = columns[feed.positions.get('date')?.[0] ?? -1];
  // A portfolio's rows share their date, so figures beside many dates are not its values.
  const isHistory =
    date !== undefined && date.texts.length > 2 && isVaried(date) && feed.positions.has('agency');
  const hasAmounts =
    !isHistory &&
    columns.some(
      ({ numbers, position, heading }) => numbers && !used.has(position) && !CODE_OR_YEAR.test(heading),
    );
  const isFeed = fits(feed) || feed.positions.size > 2;
  return isFeed && (feed.positions.has('date') || feed.positions.has('agency')) && !hasAmounts
    ? feed
    : undefined;
}

const OF_A_FUND = ['fund_id', 'fund_name', 'weight', 'net_assets'];

/** A CLO's tape has issuers and market values as holdings do, and a tape in unknown words still speaks of loans. */
function asTape(sheet: Sheet, named: Header | undefined): Header | undefined {
  const kind = TABLE_KINDS.find(({ name }) => name === 'loan-tape');
  const isKnown = named !== undefined && named.positions.size > 1;
  const isOther = isKnown && named.kind.name !== 'holdings';
  if (!kind || (isOther && (named.missing.length === 0 || named.kind === kind))) return undefined;
  const index = isKnown ? named.index : likelyHeaderIndex(sheet);
  if (index < 0 || OF_A_FUND.some((name) => named?.positions.has(name))) return undefined;
  const headings = isKnown ? named.headings : (sheet.rows.at(index) ?? []).map(textOf);
  const isOfLoans = !named?.positions.has('market_value') && headings.some(isLoanHeading);
  if (!isOfLoans && !headings.some(isCloHeading)) return undefined;
  const tape = withContents(sheet, { ...headerOf(headings, index, kind), top: isKnown ? named.top : index });
  return fits(tape) || (isOfLoans && !isOther) ? tape : undefined;
}

/** A sheet's first header, by its headings and then by what stands under them. It may lack a column: see `fits`. */
export function recogniseHeader(sheet: Sheet, mappings: readonly ColumnMapping[]): Header | undefined {
  const named = findHeader(sheet, TABLE_KINDS, mappings);
  const tape = named?.mapping ? undefined : asTape(sheet, named);
  if (fits(tape)) return tape;
  if (named?.mapping || (fits(named) && !named.kind.mayBeHoldings)) return withContents(sheet, named);

  const indices = fits(named) ? [named.index] : [named?.index ?? -1, likelyHeaderIndex(sheet)];
  for (const kind of TABLE_KINDS.filter(({ recognise }) => recognise).slice(0, 1)) {
    // A tape or a REIT's table that lacks a column is not a portfolio.
    if (
      named &&
      named.kind.totalled !== kind.totalled &&
      !named.kind.mayBeHoldings &&
      named.positions.size > 2
    )
      break;
    for (const index of new Set(indices.filter((at) => at >= 0))) {
      const row = index === named?.index ? named.headings : (sheet.rows.at(index) ?? []).map(textOf);
      const top = index === named?.index ? named.top : index;
      const header = withContents(sheet, { ...headerOf(row, index, kind), top });
      if (fits(header)) return header;
    }
  }
  return tape ?? (fits(named) ? undefined : asFeed(sheet, named)) ?? (named && withContents(sheet, named));
}
