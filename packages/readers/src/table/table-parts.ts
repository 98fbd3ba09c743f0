import { quote, Refusal } from '../findings.ts';
import { totalledOf, type Header } from './header.ts';
import { cellIn, lineOf, type Cell, type Sheet } from './sheet.ts';
import { unitOf } from './units.ts';

/** One table, as a sheet that holds nothing but its title, its header and its rows. */
export interface SheetTable {
  readonly sheet: Sheet;
  readonly header: Header;
  /** What tells it from the other tables of its sheet. */
  readonly name?: string;
}

/** The rows under one header, by their indices in the sheet. */
export interface Part {
  readonly header: Header;
  readonly rows: readonly number[];
  /** The lines above a later part, which head its section. */
  readonly headings?: readonly number[];
}

const valueHeadingOf = ({ headings, positions, kind }: Header): string =>
  headings[positions.get(totalledOf(kind) ?? '')?.[0] ?? -1] ?? '';

/** The first part's header, with the columns that only later parts have. */
function unionOf(sheet: Sheet, first: Header, parts: readonly Part[]): Header {
  const [headings, positions] = [[...first.headings], new Map(first.positions)];
  for (const { header } of parts) {
    const [ours, theirs] = [valueHeadingOf(first), valueHeadingOf(header)];
    if (unitOf(ours) !== unitOf(theirs))
      throw new Refusal(
        'ambiguous',
        `${quote(theirs)} is not in the unit of ${quote(ours)} above; give all parts of a portfolio in one unit`,
        { row: lineOf(sheet, header.index) },
      );
    for (const [column, [position = 0]] of header.positions)
      if (!positions.has(column)) positions.set(column, [headings.push(header.headings[position] ?? '') - 1]);
  }
  return { ...first, headings, positions };
}

/** Puts the parts of a table under one header, with each part's columns moved to their places in it. */
export function joinParts(sheet: Sheet, title: readonly number[], parts: readonly Part[]): SheetTable {
  const first = parts[0]?.header;
  if (!first) throw new Error('a table has at least one part');
  const header = unionOf(sheet, first, parts);
  const rows: (readonly Cell[])[] = [];
  const lines: number[] = [];
  const faults = new Map<number, string>();
  const add = (index: number, cells = sheet.rows.at(index) ?? []) => {
    const fault = sheet.faults?.get(index);
    if (fault) faults.set(rows.length, fault);
    rows.push(cells);
    lines.push(lineOf(sheet, index));
  };

  for (const index of title) add(index);
  add(first.index, header.headings);
  for (const part of parts) {
    const own = part.header;
    const inPlace = own.headings.join('\n') === header.headings.join('\n');
    const width = own.headings.findLastIndex(Boolean) + 1;
    for (const index of part.headings ?? [])
      add(index, (sheet.rows.at(index) ?? []).filter(Boolean).slice(0, 1));
    for (const index of part.rows) {
      const cells = sheet.rows.at(index) ?? [];
      const misfits =
        sheet.separator && (cells.length < width || cells.slice(own.headings.length).some(Boolean));
      if (inPlace || cells.filter(Boolean).length < 2) add(index, inPlace ? cells : cells.filter(Boolean));
      else if (misfits) {
        faults.set(rows.length, `has ${cells.length} cells where its header has ${width}`);
        add(index);
      } else {
        const moved: Cell[] = header.headings.map(() => '');
        for (const [column, from] of own.positions)
          moved[header.positions.get(column)?.[0] ?? 0] = cellIn(cells, from) ?? '';
        // A total's label may stand in a column that is not read.
        if (!moved.some((cell) => typeof cell === 'string' && /\p{L}/u.test(cell)))
          moved[header.positions.get('issuer')?.[0] ?? 0] =
            cells.find((cell) => typeof cell === 'string' && /\p{L}/u.test(cell)) ?? '';
        add(index, moved);
      }
    }
  }
  const reachesEnd = parts.at(-1)?.rows.at(-1) === sheet.rows.length - 1;
  return {
    sheet: { ...sheet, rows: reachesEnd ? rows : [...rows, [], []], lines, faults },
    header: { ...header, top: title.length, index: title.length },
  };
}
