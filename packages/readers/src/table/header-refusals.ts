import { isLoanHeading } from '../deals/recognise-tape.ts';
import { listSome, quote, Refusal } from '../findings.ts';
import type { ColumnMapping } from '../reading.ts';
import { ROWS_SEARCHED } from './find-header.ts';
import type { Header } from './header.ts';
import { filledCells, isFigure, lineOf, rowsBetween, textOf, type Cell, type Sheet } from './sheet.ts';
import { holdsTheRest } from './table-above.ts';
import type { TableKind } from './table-kind.ts';
import { headingKey } from './units.ts';

export const aTable = ({ name }: TableKind): string => `${/^[aeiou]/.test(name) ? 'an' : 'a'} ${name} table`;

/** A mapping to copy and edit: the columns that were found, and a place for each that is wanted. */
function mappingAdvice(header: Header | undefined, wanted: readonly string[]): string {
  const found = [...(header?.positions ?? [])].map(([column, [at = 0]]) => [column, header?.headings[at]]);
  const columns = Object.fromEntries([
    ...found.slice(0, 30),
    ...wanted.map((column) => [column, 'ITS HEADING']),
  ]) as object;
  const mapping = { name: 'my-layout', table: header?.kind.name ?? 'holdings', columns };
  return `save this as a file, put the right heading for ITS HEADING, and give it with --mapping: ${JSON.stringify(mapping)}`;
}

const isTape = ({ kind, headings }: Header): boolean =>
  kind.name === 'loan-tape' && headings.some(isLoanHeading);

/** Says why a sheet cannot be read, and what would settle it. */
export function unrecognised(
  sheet: Sheet,
  nearest: Header | undefined,
  mappings: readonly ColumnMapping[],
): Refusal {
  const widths = rowsBetween(sheet, 0, ROWS_SEARCHED).map((row) => row.filter((cell) => textOf(cell)).length);
  const known = nearest && (nearest.positions.size > 1 || isTape(nearest)) ? nearest : undefined;
  const widest = Math.max(...widths);
  const index = known?.index ?? widths.findIndex((width) => width > widest * 0.7);
  const headings = (known?.headings ?? sheet.rows.at(index) ?? []).map(textOf).filter(Boolean);
  if (headings.length < 2)
    return new Refusal(
      'unknown-format',
      'is not in a format that can be read: no table with a header row, XML filing, JSON or YAML events',
    );

  const keys = new Set(headings.map(headingKey));
  const misses = mappings.flatMap(({ name, columns }) => {
    const absent = Object.values(columns).filter((wanted) => !keys.has(headingKey(wanted)));
    const close = mappings.length === 1 || absent.length * 2 <= Object.keys(columns).length;
    return close && absent.length > 0
      ? [`. The mapping ${quote(name)} does not apply: no heading is ${listSome(absent.map(quote))}`]
      : [];
  });
  const cause = known
    ? `looks like ${aTable(known.kind)}, but has no column for ${known.missing.join(', nor for ')}`
    : 'has no header that is recognised (holdings need at least issuer and market_value; the table loan-tape needs obligor, balance and pd, and rating-changes needs date, issuer and rating)';
  const advice = mappingAdvice(
    known,
    known?.missing.map((group) => group.split(' ')[0] ?? '') ?? ['issuer', 'market_value'],
  );
  return new Refusal(
    known ? 'missing-column' : 'unknown-format',
    `${cause}${misses.join('')}. Its headings are ${listSome(headings.map(quote), 30)}. Rename them, or ${advice}`,
    {
      row: lineOf(sheet, index),
    },
  );
}

/** Two headings for one column are harmless only if their cells are the same. */
export function refuseTies(sheet: Sheet, header: Header): void {
  for (const [column, positions] of header.ties) {
    const differ = rowsBetween(sheet, header.index + 1, Infinity).some(
      (row) => new Set(positions.map((at) => textOf(row[at]))).size > 1,
    );
    if (!differ) continue;
    const headings = positions.map((at) => quote(header.headings[at] ?? ''));
    throw new Refusal(
      'ambiguous',
      `${column} is ambiguous: it could be ${listSome(headings)}. Rename one, or ${mappingAdvice(header, [column])}`,
      { row: lineOf(sheet, header.index), column: header.headings[positions[0] ?? 0] },
    );
  }
}

/** Rows above a header are its title, so a like table there, under headings that are not known, would be lost. */
export function refuseTableAbove(sheet: Sheet, header: Header): void {
  const { top, headings, kind } = header;
  const rows = rowsBetween(sheet, 0, kind.isPortfolio ? top : 0);
  const own = headings.filter(Boolean);
  const isData = (cells: readonly Cell[] = [], width: number) =>
    cells.some(isFigure) && filledCells(cells).length > width * 0.7;
  const index = rows.findIndex((cells, at) => {
    const texts = filledCells(cells);
    const isAlike = texts.length === own.length || texts.filter((text) => own.includes(text)).length > 1;
    return (
      texts.length >= 3 &&
      !cells.some(isFigure) &&
      [1, 2].every((offset) => isData(rows[at + offset], texts.length)) &&
      ((texts.length >= own.length && isAlike) || holdsTheRest(sheet, header, at))
    );
  });
  if (index < 0) return;
  throw new Refusal(
    'missing-column',
    `has a table above the one in row ${lineOf(sheet, top)} whose headings are not understood: ${listSome(filledCells(rows[index] ?? []).map(quote), 30)}. Give it the headings of the other, or remove it`,
    { row: lineOf(sheet, index) },
  );
}
