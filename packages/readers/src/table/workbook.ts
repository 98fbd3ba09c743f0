import { read, SSF, type CellObject, type WorkBook } from '@e965/xlsx';
import { figure, Refusal } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import { bufferOf } from '../text/decode.ts';
import { dateOfSerial } from './dates.ts';
import type { Cell, Sheet } from './sheet.ts';

/** The code of the error #N/A, which a lookup gives for a value that does not exist. */
const NOT_AVAILABLE = 0x2a;

const isDateFormat = (format: string): boolean =>
  (SSF as { is_date(format: string): boolean }).is_date(format);

/** Dates are worked out from their serial numbers, so that the machine's time zone plays no part. */
function cellOf(cell: CellObject | undefined, from1904: boolean): Cell {
  if (cell?.t === 'e') return cell.v === NOT_AVAILABLE ? '#N/A' : '#VALUE!';
  if (cell?.v === undefined) return '';
  if (typeof cell.v !== 'number') return cell.v instanceof Date ? cell.v.toISOString() : String(cell.v);
  const format = typeof cell.z === 'string' ? cell.z : 'General';
  if (format === 'General') return cell.v;
  if (isDateFormat(format)) return dateOfSerial(cell.v, from1904) ?? cell.v;
  return format.replace(/"[^"]*"|\\./g, '').includes('%') ? { fraction: cell.v } : cell.v;
}

function open(source: Uint8Array | string): WorkBook {
  const options = {
    dense: true,
    cellNF: true,
    cellText: false,
    cellHTML: false,
    cellFormula: false,
    UTC: true,
  };
  try {
    // `raw` keeps the cells of an HTML table as text, for our own rules on numbers and dates.
    return typeof source === 'string'
      ? read(source, { ...options, type: 'string', raw: true })
      : read(bufferOf(source), { ...options, type: 'buffer' });
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw /password|encrypt/i.test(cause)
      ? new Refusal('unknown-format', 'is a workbook protected by a password; save a copy without one')
      : new Refusal(
          'malformed',
          `is a damaged workbook, or not a workbook (${cause.slice(0, 100)}); save it again as xlsx or CSV`,
        );
  }
}

/** The lines of a web page above its first table, which a spreadsheet shows as the table's title. */
function linesAboveTable(source: Uint8Array | string): Cell[][] {
  const start = typeof source === 'string' ? source.search(/<table[\s>]/i) : -1;
  if (typeof source !== 'string' || start < 0 || /<(\w+:)?workbook/i.test(source.slice(0, start))) return [];
  return source
    .slice(Math.max(start - 5000, source.search(/<body/i), 0), start)
    .replace(/<(style|script|head)\b.*?<\/\1>|<\/?(b|i|u|a|em|strong|font)\b[^<>]*>/gis, '')
    .split(/<[^<>]*>/)
    .map((text) =>
      text
        .replaceAll('&amp;', '&')
        .replace(/(&nbsp;|\s)+/g, ' ')
        .trim(),
    )
    .filter((text) => text && !/[<>{}]/.test(text))
    .slice(-10)
    .map((text) => [text]);
}

export interface WorkbookSheet extends Sheet {
  readonly name: string;
  readonly hidden: boolean;
}

export function readWorkbook(source: Uint8Array | string): WorkbookSheet[] {
  const book = open(source);
  const from1904 = Boolean(book.Workbook?.WBProps?.date1904);
  let cells = 0;
  return book.SheetNames.map((name, index) => {
    const grid: (CellObject[] | undefined)[] = book.Sheets[name]?.['!data'] ?? [];
    if (grid.length > LIMITS.rows)
      throw new Refusal('over-limit', `has more than ${figure(LIMITS.rows)} rows, the limit`);
    const rows = Array.from(grid, (row = []) => {
      cells += row.length;
      if (cells > LIMITS.cells)
        throw new Refusal('over-limit', `has more than ${figure(LIMITS.cells)} cells, the limit`);
      return Array.from(row, (cell) => cellOf(cell, from1904));
    });
    if (index === 0) rows.unshift(...linesAboveTable(source));
    return { name, rows, from1904, hidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden) };
  });
}
