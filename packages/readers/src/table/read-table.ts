import { figure, listSome, quote, Refusal, type Findings, type Place } from '../findings.ts';
import type { ReadOptions } from '../reading.ts';
import { CellReaders } from './cells.ts';
import { refuseTies, type Header } from './header.ts';
import { isNetAssetsLabel } from './outline.ts';
import { RowReader, type AnyRow, type TableParts } from './rows.ts';
import { lineOf, type Sheet } from './sheet.ts';
import type { Columns, Located, Row, Table, Total } from './table-kind.ts';
import { readTitle } from './title.ts';
import { currencyIn } from './units.ts';

/** Other assets and liabilities lie between a fund's holdings and its net assets. */
export const NET_ASSETS_TOLERANCE = 0.1;

function checkTotals(totals: readonly Total[], findings: Findings): Total[] {
  return totals.map((total) => {
    const { label, stated, computed, line } = total;
    const near =
      isNetAssetsLabel(label) && Math.abs(stated - computed) <= Math.abs(stated) * NET_ASSETS_TOLERANCE;
    const agrees = total.agrees || near;
    findings.record({ label, stated, computed, agrees });
    if (!agrees)
      findings.warn(
        `${quote(label)} is ${figure(stated)}, but the rows that it covers add up to ${figure(computed)}`,
        { code: 'totals-differ', row: line },
      );
    return { ...total, agrees };
  });
}

/** An option never overrides a column, and must not seem to. */
function warnOfUnusedOptions({ header, options, findings }: TableParts, rows: readonly AnyRow[]): void {
  for (const [name, { fallback }] of Object.entries(header.kind.columns)) {
    if (fallback !== 'subject' || !options.subject || rows.some((row) => row[name] === options.subject))
      continue;
    findings.warn(
      `--subject ${options.subject} is not used, since the file names its own subject in ${name}`,
    );
  }
}

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function tableOf(parts: TableParts, rows: readonly AnyRow[], totals: readonly Total[]): Table<Columns> {
  const { header, title, options, findings } = parts;
  const heading = (column: string | undefined) =>
    header.headings[header.positions.get(column ?? '')?.[0] ?? -1];
  const place = (row?: Located, column?: string): Place => ({
    row: row?.line,
    column: heading(column) ?? column,
  });
  const amountHeadings = [...header.positions.keys()].filter(
    (name) => header.kind.columns[name]?.type === 'amount',
  );
  const currency = currencyIn(heading(header.kind.totalled ?? amountHeadings[0]) ?? '') ?? title.currency;
  const netAssets = totals.filter(({ label }) => isNetAssetsLabel(label));
  return {
    rows: rows as unknown as Row<Columns>[],
    totals,
    title: {
      name: title.name,
      currency,
      netAssets: netAssets.length === 1 ? netAssets[0]?.stated : title.netAssets,
    },
    options,
    heading,
    emit(event, from) {
      const list = from === undefined ? [] : 'line' in from ? [from] : from;
      findings.emit(event, list[0]?.line, (path) => {
        const row = (from && !('line' in from) && list[Number(/\[(\d+)\]/.exec(path)?.[1])]) || list[0];
        const field = /(\w+)(\[\d+\])?$/.exec(path)?.[1] ?? '';
        return { row: row?.line, column: heading(snakeCase(field)) ?? path };
      });
    },
    error: (message, row, column) => findings.error(message, place(row, column)),
    warn: (message, row, column) => findings.warn(message, place(row, column)),
    check: (label, stated, computed, tolerance) =>
      findings.check(label, stated, computed, tolerance) === undefined,
    skip: (count = 1) => void (findings.rows.skipped += count),
  };
}

/** Reads the rows under a recognised header, and has their kind turn them into events. */
export function readTable(sheet: Sheet, header: Header, options: ReadOptions, findings: Findings): void {
  const { kind, headings, positions } = header;
  const headerLine = lineOf(sheet, header.index);
  findings.format = kind.name;
  findings.keepsGoodRows = kind.onBadRow === 'refuse-row';
  findings.layout['header row'] = String(headerLine);
  if (header.mapping) findings.layout.mapping = header.mapping;
  for (const [column, at] of positions)
    findings.layout[column] = listSome(at.map((position) => headings[position] ?? ''));
  const used = new Set([...positions.values()].flat());
  const unused = headings.filter((heading, position) => heading && !used.has(position));
  if (unused.length > 0) findings.layout['unused columns'] = listSome(unused, 50);
  refuseTies(sheet, header);

  const cells = new CellReaders(sheet, header, options, findings);
  const parts = { sheet, header, cells, options, findings, title: readTitle(sheet, header.index, cells) };
  const { rows, totals } = new RowReader(parts).read();
  if (cells.currencySigns.size > 1)
    findings.warn(
      `amounts are written in several currencies (${listSome([...cells.currencySigns])}), and are not converted`,
    );
  if (findings.hasErrors && (kind.onBadRow === 'refuse-file' || rows.length === 0)) return;
  if (rows.length === 0)
    throw new Refusal('no-data', `has the header of a ${kind.name} table, but no rows under it`, {
      row: headerLine,
    });
  warnOfUnusedOptions(parts, rows);
  kind.build(tableOf(parts, rows, checkTotals(totals, findings)));
}
