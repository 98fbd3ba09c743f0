import { listSome, quote, Refusal, type Findings } from '../findings.ts';
import type { ColumnMapping } from '../reading.ts';
import { isEmpty, rowsBetween, textOf, type Sheet } from '../table/sheet.ts';
import { cellsOf, eachRow, RowCutter, type Row } from './rows.ts';
import type { Text } from './text.ts';

/** A table whose publisher fixes its headings. A mapping names it, and gives the file's heading for any of its columns. */
export interface Layout<Column extends string = string> {
  readonly name: string;
  /** Each column's other headings. */
  readonly columns: Readonly<Record<Column, readonly string[]>>;
  /** A header that has all of these is this table's. */
  readonly hallmarks: readonly NoInfer<Column>[];
}

export const defineLayout = <Column extends string>(layout: Layout<Column>): Layout<Column> => layout;

/** Columns that have no other heading. */
export const plainColumns = <Column extends string>(...names: Column[]) =>
  Object.fromEntries(names.map((name): [Column, string[]] => [name, []])) as Record<Column, string[]>;

/** A row by its columns' names. Like a `Row`, it is valid only until the next is read. */
export interface Fields<Column extends string> {
  readonly line: number;
  /** None for a cell that is empty or "N/A", and for a column that the table lacks. */
  get(column: Column): string | undefined;
}

export interface OpenTable<Column extends string> {
  readonly separator?: string;
  has(column: Column): boolean;
  /** Says that these columns are missing, and how a mapping supplies them. */
  lacking(columns: readonly Column[]): string;
  require(...columns: Column[]): void;
  /** Goes through the rows below the header. It may be called again. */
  each(findings: Findings, take: (fields: Fields<Column>) => void): Promise<void>;
}

/** A title or a note may stand above the header. */
const HEADER_WITHIN = 30;
const SEPARATORS = [',', '\t', ';', '|'];

const keyOf = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\d]/gu, '');

interface Header<Column extends string> {
  readonly line: number;
  readonly headings: readonly string[];
  readonly positions: ReadonlyMap<Column, number>;
  readonly mapping: ColumnMapping | undefined;
}

function headerOf<Column extends string>(
  layout: Layout<Column>,
  row: Row,
  mappings: readonly ColumnMapping[],
): Header<Column> | undefined {
  const headings = cellsOf(row);
  const keys = headings.map(keyOf);
  const find = (heading: string) => keys.indexOf(keyOf(heading));
  const mapping = mappings.find(
    ({ table, columns }) => table === layout.name && Object.values(columns).every((one) => find(one) >= 0),
  );
  const positions = new Map<Column, number>();
  for (const column of Object.keys(layout.columns) as Column[]) {
    const names = [mapping?.columns[column] ?? column, ...layout.columns[column]];
    const position = names.map(find).find((at) => at >= 0);
    if (position !== undefined) positions.set(column, position);
  }
  const fits = layout.hallmarks.every((column) => positions.has(column));
  return fits ? { line: row.line, headings, positions, mapping } : undefined;
}

function tableOf<Column extends string>(
  layout: Layout<Column>,
  { line, headings, positions, mapping }: Header<Column>,
  rows: (take: (row: Row) => void) => Promise<boolean>,
  separator?: string,
): OpenTable<Column> {
  const lacking = (columns: readonly Column[]) => {
    const example = { name: 'mine', table: layout.name, columns: { [columns[0] ?? '']: 'its heading' } };
    return `has no column ${listSome(columns)}; if it has another heading, give that in a mapping, as in ${JSON.stringify(example)}`;
  };
  const first = Math.min(...positions.values());
  const translations = new Map(
    Object.entries(mapping?.values ?? {}).map(([column, words]) => [
      column,
      new Map(Object.entries(words).map(([theirs, ours]) => [theirs.toLowerCase(), ours])),
    ]),
  );
  let current: Row;
  const fields: Fields<Column> = {
    get line() {
      return current.line;
    },
    get(column) {
      const position = positions.get(column);
      if (position === undefined) return undefined;
      const written = current.cell(position);
      const text = translations.get(column)?.get(written.toLowerCase()) ?? written;
      return isEmpty(text) ? undefined : text;
    },
  };
  return {
    separator,
    has: (column) => positions.has(column),
    lacking,
    require(...columns) {
      const missing = columns.filter((column) => !positions.has(column));
      if (missing.length > 0)
        throw new Refusal('missing-column', lacking(missing), { row: line, column: missing[0] });
    },
    async each(findings, take) {
      if (mapping) findings.layout.mapping = mapping.name;
      const twice = [...positions.values()].find((at) => headings.lastIndexOf(headings[at] ?? '') !== at);
      if (twice !== undefined)
        throw new Refusal('ambiguous', `has two columns headed ${quote(headings[twice] ?? '')}`, {
          row: line,
        });
      const isAbrupt = await rows((row) => {
        if (row.line <= line) return;
        // Files that were joined repeat their header.
        const lead = row.cell(first);
        if (lead === '' ? cellsOf(row).join('') === '' : lead.replace('\ufeff', '') === headings[first])
          return;
        if (separator && row.width !== headings.length && !isOnlyPadded(row, headings))
          throw new Refusal(
            'malformed',
            `has ${row.width} cells where the header has ${headings.length}; the file is damaged or cut off`,
            { row: row.line },
          );
        current = row;
        take(fields);
      });
      if (isAbrupt) findings.layout['last line'] = 'has no line end, so check that the file is whole';
    },
  };
}

/** Some programs end every row with a separator, or only the header. */
const isOnlyPadded = (row: Row, headings: readonly string[]): boolean =>
  [...cellsOf(row).slice(headings.length), ...headings.slice(row.width)].every((cell) => cell === '');

/** The table, if the text is one of this layout. */
export function openTable<Column extends string>(
  layout: Layout<Column>,
  { head, stream }: Text,
  mappings: readonly ColumnMapping[] = [],
): OpenTable<Column> | undefined {
  const top = head.split(/\r\n?|\n/, HEADER_WITHIN);
  const hallmark = layout.hallmarks.at(-1);
  const words = [
    ...(hallmark ? [hallmark, ...layout.columns[hallmark]] : ['']),
    ...mappings.flatMap(({ table, columns }) => (table === layout.name ? Object.values(columns) : [])),
  ].map(keyOf);
  for (const [index, line] of top.entries()) {
    const key = keyOf(line);
    if (!words.some((word) => key.includes(word))) continue;
    for (const separator of SEPARATORS.filter((one) => line.includes(one))) {
      let header: Header<Column> | undefined;
      if (line.split(separator).length > 1000) continue;
      const cutter = new RowCutter(separator, (row) => (header = headerOf(layout, row, mappings)));
      cutter.line = index + 1;
      cutter.write(Buffer.from(`${line}\n`));
      if (header) return tableOf(layout, header, (take) => eachRow(stream, separator, take), separator);
    }
  }
  return undefined;
}

/** The table, if a workbook's sheet is one of this layout. */
export function openSheet<Column extends string>(
  layout: Layout<Column>,
  sheet: Sheet,
  mappings: readonly ColumnMapping[] = [],
): OpenTable<Column> | undefined {
  const rowAt = (index: number): Row => {
    const cells = sheet.rows.at(index) ?? [];
    return { line: index + 1, width: cells.length, cell: (at) => textOf(cells[at]) };
  };
  const [header] = rowsBetween(sheet, 0, HEADER_WITHIN).flatMap(
    (_, index) => headerOf(layout, rowAt(index), mappings) ?? [],
  );
  return (
    header &&
    tableOf(layout, header, async (take) => {
      for (let index = 0; index < sheet.rows.length; index++) take(rowAt(index));
      return false;
    })
  );
}
