import { printable, printableJson } from '@notchwatch/events';
import Papa from 'papaparse';

export const CSV_TYPE = 'text/csv; charset=utf-8';
/** Without it, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = '\ufeff';
/** What a spreadsheet would take for a formula, full-width forms included. It gets a leading apostrophe. */
export const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

type Rows = readonly (readonly unknown[])[];

function cellOf(value: unknown): unknown {
  if (typeof value === 'string') return printable(value);
  return typeof value === 'object' && value !== null ? printableJson(JSON.stringify(value)) : value;
}

export function csvLines(rows: Rows): string {
  const cells = rows.map((row) => row.map(cellOf));
  return rows.length > 0 ? `${Papa.unparse(cells, { escapeFormulae: FORMULA })}\r\n` : '';
}

/** The start of a file, with its header as the first row. */
export const csvFile = (rows: Rows): string => BYTE_ORDER_MARK + csvLines(rows);

/** The CSV for programs: its headings are the names of the JSON fields, and a nested value stays JSON. */
export async function* releasedCsvOf(
  keys: readonly string[],
  chunks: AsyncIterable<readonly Readonly<Record<string, unknown>>[]>,
) {
  yield csvFile(keys.length > 0 ? [keys] : []);
  for await (const rows of chunks) yield csvLines(rows.map((row) => keys.map((key) => row[key])));
}
