import { isCusip, isIsin } from '@notchwatch/events';
import { listSome, quote, Refusal } from '../findings.ts';
import type { ReadOptions } from '../reading.ts';
import { numberIn } from './column-samples.ts';
import { annexAt, findHeader, fits, meritOf, totalledOf, type Header } from './header.ts';
import { TABLE_KINDS } from './kinds.ts';
import { isAssetClass, isGrandTotalLabel, isNotesLabel } from './labels.ts';
import { isTotalLabel } from './outline.ts';
import { withContents } from './recognise.ts';
import { filledCells, isFigure, lineOf, textOf, type Cell, type Sheet } from './sheet.ts';
import { joinParts, type Part, type SheetTable } from './table-parts.ts';
import { datesWritten, isLabelledName, nameIn, titleLine } from './title.ts';

/** The tables of one sheet, and what was left out of them. */
export interface SheetPlan {
  readonly tables: SheetTable[];
  /** The lines of notes and other tables, such as "41 to 60". */
  readonly unread: string[];
  unreadRows: number;
  readonly warnings: { message: string; row: number }[];
}

/** A header and all that stands under it, up to the next one's title. */
interface Block {
  readonly header: Header;
  /** Where its title starts, where its rows start, and the row after its last. */
  start: number;
  readonly first: number;
  end: number;
}

const TITLE_ROWS = 30;
const EXCERPT =
  /\b(top|largest|summary|breakdown|allocation|default(ed)?|history|dividends?|distributions?)\b|上位/i;

const range = (start: number, end: number): number[] =>
  Array.from({ length: Math.max(end - start, 0) }, (_, offset) => start + offset);

/** Weights are fractions or percentages. */
const asShare = (weights: number): number => (weights > 2 ? weights / 100 : weights);

class TableFinder {
  readonly #sheet: Sheet;
  readonly #options: ReadOptions;
  readonly #plan: SheetPlan = { tables: [], unread: [], unreadRows: 0, warnings: [] };
  /** The rows that have no figure or may be totals. All others are taken for data without being cut into cells. */
  readonly #unusual: number[];

  constructor(sheet: Sheet, options: ReadOptions) {
    this.#sheet = sheet;
    this.#options = options;
    this.#unusual = [];
    for (let index = 0; index < sheet.rows.length; index++) {
      if (sheet.rows.isPlain?.(index)) continue;
      const cells = this.#at(index);
      const filled = filledCells(cells);
      if (filled.length > 0 && (!cells.some(isFigure) || filled.some(isTotalLabel)))
        this.#unusual.push(index);
    }
  }

  #at(index: number): readonly Cell[] {
    return this.#sheet.rows.at(index) ?? [];
  }

  #unusualIn(start: number, end: number): number[] {
    let [low, high] = [0, this.#unusual.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#unusual[middle] ?? 0) < start) low = middle + 1;
      else high = middle;
    }
    for (high = low; (this.#unusual[high] ?? end) < end;) high++;
    return this.#unusual.slice(low, high);
  }

  #cell(index: number, header: Header, column: string | undefined): Cell | undefined {
    return this.#at(index)[header.positions.get(column ?? '')?.[0] ?? -1];
  }

  #amount(index: number, header: Header): number | undefined {
    return numberIn(this.#cell(index, header, totalledOf(header.kind)));
  }

  /** The label of a row that has a figure, and no other text than the label and its subject and date. */
  #totalLabel(index: number, header: Header): string | undefined {
    const cells = this.#at(index).slice(0, header.headings.length);
    const words = filledCells(cells).filter((text) => /\p{L}/u.test(text));
    const most = header.positions.has('fund_id') ? 3 : 2;
    return cells.some(isFigure) && words.length <= most ? words.find(isTotalLabel) : undefined;
  }

  /** Whether a row has an amount, and words where the table has its names and ratings. */
  #isRow(index: number, header: Header): boolean {
    if (this.#amount(index, header) === undefined || this.#totalLabel(index, header)) return false;
    return [...header.positions.keys()].every((name) => {
      const { type, required } = header.kind.columns[name] ?? {};
      const text = textOf(this.#cell(index, header, name));
      if (type !== 'text' || (!required && name !== 'rating')) return true;
      return required ? text !== '' && !text.endsWith(':') : numberIn(text) === undefined;
    });
  }

  #weights(rows: readonly number[], header: Header): number | undefined {
    if (!header.positions.has('weight')) return undefined;
    return rows.reduce(
      (sum, index) =>
        sum + (this.#isRow(index, header) ? (numberIn(this.#cell(index, header, 'weight')) ?? 0) : 0),
      0,
    );
  }

  /** The header of a table of the same kind that starts at this row, on one row or two. */
  #headerAt(index: number, like: Header): Header | undefined {
    const cells = this.#at(index);
    if (filledCells(cells).length < 2 || cells.some(isFigure)) return undefined;
    const depth = like.index - like.top;
    const repeats = range(0, depth + 1).every(
      (offset) =>
        filledCells(this.#at(index + offset)).join() === filledCells(this.#at(like.top + offset)).join(),
    );
    if (repeats && cells.findIndex(textOf) === this.#at(like.top).findIndex(textOf))
      return { ...like, top: index, index: index + depth };
    if (annexAt(this.#sheet, index, cells, TABLE_KINDS)) return undefined;
    const found = findHeader(
      { rows: [cells] },
      [like.kind],
      (this.#options.mappings ?? []).filter(({ table }) => table === like.kind.name),
    );
    if (!found || found.positions.size < 2) return undefined;
    const header = withContents(this.#sheet, { ...found, top: index, index });
    return fits(header) ? header : undefined;
  }

  /** Where the title of the next table starts: after the last row of this one, and after its totals. */
  #titleStart({ header, first }: Block, next: number): number {
    let start = next;
    while (start > Math.max(first, next - TITLE_ROWS) && !this.#isRow(start - 1, header)) start--;
    for (const index of range(start, next)) {
      const cells = this.#at(index);
      if (nameIn([titleLine(cells)]) && !this.#totalLabel(index, header)) break;
      if (this.#totalLabel(index, header) || this.#amount(index, header) !== undefined) start = index + 1;
    }
    return start;
  }

  /** A fund's name among the rows starts a table under the same header, if it is labelled or follows a grand total. */
  #startsFund(index: number, block: Block, headedByName: boolean): boolean {
    const { header, first } = block;
    const cells = this.#at(index);
    const line = titleLine(cells);
    if (header.positions.has('fund_id') || filledCells(cells).length > 2 || !nameIn([line])) return false;
    const above = range(Math.max(first, index - 5), index).findLast(
      (at) => filledCells(this.#at(at)).length > 0,
    );
    const label = above === undefined ? undefined : this.#totalLabel(above, header);
    if (!isLabelledName(line)) {
      const follows = label !== undefined && (headedByName || isGrandTotalLabel(label));
      if (isAssetClass(line) || !(follows || (above === undefined && index - first < 5))) return false;
      if (!follows && nameIn(this.#title(block))) return false;
    }
    const below = range(index + 1, index + 8).find(
      (at) => filledCells(this.#at(at)).length > 1 && !datesWritten([titleLine(this.#at(at))], true),
    );
    return below !== undefined && this.#isRow(below, header);
  }

  #blocks(main: Header): Block[] {
    // Of stacked tables, the one with most known headings need not be the first.
    const earlier = this.#unusualIn(0, main.top)
      .flatMap((index) => this.#headerAt(index, main) ?? [])
      .find(
        (header) =>
          meritOf(header) > Math.max(3, meritOf(main) / 2) &&
          !header.weightsOnly &&
          range(header.index + 1, main.top).some((index) => this.#isRow(index, header)) &&
          !EXCERPT.test(titleLine(this.#at(header.top - 1))),
      );
    const header = earlier ?? main;
    const end = this.#sheet.rows.length;
    let block: Block = { header, start: 0, first: header.index + 1, end };
    const blocks = [block];
    let headedByName = false;
    for (const index of this.#unusualIn(block.first, end)) {
      if (index < block.first) continue;
      const next = this.#headerAt(index, block.header);
      if (next) {
        block.end = this.#titleStart(block, index);
        blocks.push((block = { header: next, start: block.end, first: next.index + 1, end }));
      } else if (this.#startsFund(index, block, headedByName)) {
        const first = range(index + 1, index + 8).find((at) => this.#isRow(at, block.header)) ?? index + 1;
        const isFirst = !range(block.first, index).some((at) => this.#isRow(at, block.header));
        headedByName ||= isFirst;
        block.end = index;
        const start = isFirst ? block.start : index;
        if (isFirst) blocks.pop();
        blocks.push((block = { header: block.header, start, first, end }));
      }
    }
    return blocks;
  }

  #titleRows({ start, first, header }: Block): number[] {
    return range(start, first).filter((index) => index < header.top || index > header.index);
  }

  #title(block: Block): string[] {
    return this.#titleRows(block)
      .map((index) => titleLine(this.#at(index)))
      .filter(Boolean);
  }

  /** The row after the total that ends the portfolio, if there is one. */
  #closing({ header, first, end }: Block): number | undefined {
    const totals = this.#unusualIn(first, end).filter((index) => this.#totalLabel(index, header));
    if (totals.length === 0) return undefined;
    const rows = range(first, end).filter((index) => this.#isRow(index, header));
    const own = ['fund_id', 'deal_id', 'as_of'].find((name) => header.positions.has(name));
    const lastWith = (column: string | undefined) =>
      rows.findLast((index) => textOf(this.#cell(index, header, column)) !== '') ?? 0;
    // Rows that name their own fund or date go on after any total.
    const from = Math.max(rows[0] ?? end, lastWith(own));
    const later = totals.filter((index) => index > from);
    const lastWeighed = lastWith('weight');
    const nextFilled = (index: number) =>
      range(index + 1, Math.min(index + 6, end)).find((at) => filledCells(this.#at(at)).length > 0);
    const isWhole = (index: number) =>
      index > lastWeighed &&
      Math.abs(asShare(numberIn(this.#cell(index, header, 'weight')) ?? 0) - 1) < 0.001;
    const precedesNotes = (index: number) =>
      index === later.at(-1) && isNotesLabel(filledCells(this.#at(nextFilled(index) ?? -1 - end))[0] ?? '');
    let closing =
      later.find((index) => isGrandTotalLabel(this.#totalLabel(index, header) ?? '')) ??
      later.find((index) => isWhole(index) || precedesNotes(index));
    if (closing === undefined) return undefined;
    // Net assets may follow the total of the investments, with cash between them.
    const last = closing;
    const net = later.find(
      (index) => index > last && index < last + 6 && isGrandTotalLabel(this.#totalLabel(index, header) ?? ''),
    );
    if (
      net !== undefined &&
      range(last, net).every(
        (index) => this.#at(index).some(isFigure) || filledCells(this.#at(index)).length === 0,
      )
    )
      closing = net;
    return closing + 1;
  }

  /** Whether a row is the header of some other table: it follows a gap or a total, and has words over figures. */
  #startsOtherTable(index: number, { header, first, end }: Block): boolean {
    const cells = this.#at(index);
    const filled = filledCells(cells);
    if (filled.length < 2 || cells.some(isFigure) || filled.some((text) => text.length > 80)) return false;
    const own = ['fund_id', 'deal_id'].map((name) => textOf(this.#cell(index, header, name)));
    const above = range(Math.max(first, index - 6), index).findLast(
      (at) => filledCells(this.#at(at)).length > 1,
    );
    if (above === undefined || own.some((text) => text && filledCells(this.#at(above)).includes(text)))
      return false;
    const afterTotal = this.#totalLabel(above, header) !== undefined;
    const below = range(index + 1, Math.min(index + 4, end));
    if (!afterTotal && above === index - 1) return false;
    if (!below.some((at) => this.#at(at).some(isFigure) && !this.#totalLabel(at, header))) return false;
    return (
      !below.some((at) => this.#isRow(at, header)) || (afterTotal && filled.length > 2 && above < index - 1)
    );
  }

  /** The rows of a block that belong to its table or to an annex. `closed` if a grand total ends them. */
  #body(block: Block): { rows: number[]; closed: boolean } {
    const { header, first, end } = block;
    const unusual = this.#unusualIn(first, end);
    const annex = unusual.find((index) => annexAt(this.#sheet, index, this.#at(index), TABLE_KINDS)) ?? end;
    const closing = this.#closing({ ...block, end: annex });
    const last = closing ?? annex;
    const rows: number[] = [];
    let from = first;
    for (const index of unusual) {
      if (index < from || index >= last || !this.#startsOtherTable(index, block)) continue;
      let stop = index + 1;
      while (
        stop < last &&
        filledCells(this.#at(stop)).length > 0 &&
        !isGrandTotalLabel(this.#totalLabel(stop, header) ?? '')
      )
        stop++;
      for (const kept of range(from, index)) rows.push(kept);
      this.#leaveOut(index, stop, (at) => this.#isRow(at, header));
      from = stop;
    }
    this.#leaveOut(last, annex, (at) => this.#isRow(at, header) && this.#namesSecurity(at, header));
    return { rows: rows.concat(range(from, last), range(annex, end)), closed: closing !== undefined };
  }

  #namesSecurity(index: number, header: Header): boolean {
    const particulars = ['rating', 'maturity_date', 'instrument_type'].map((name) =>
      textOf(this.#cell(index, header, name)),
    );
    return (
      particulars.some(Boolean) || filledCells(this.#at(index)).some((text) => isIsin(text) || isCusip(text))
    );
  }

  /** `isDoubtful` tells the rows that could be holdings, which are never left out in silence. */
  #leaveOut(start: number, end: number, isDoubtful: (index: number) => boolean): void {
    const filled = range(start, end).filter((index) => this.#at(index).some((cell) => textOf(cell) !== ''));
    if (filled.length === 0) return;
    const line = (index = 0) => lineOf(this.#sheet, index);
    this.#plan.unread.push(
      filled.length > 1 ? `${line(filled[0])} to ${line(filled.at(-1))}` : `${line(filled[0])}`,
    );
    this.#plan.unreadRows += filled.length;
    const doubtful = filled.filter(isDoubtful).map(line);
    if (doubtful[0] !== undefined)
      this.#plan.warnings.push({
        row: doubtful[0],
        message: `${doubtful.length > 1 ? 'rows' : 'row'} ${listSome(doubtful)}: not read, as part of another table than the portfolio, or after its grand total`,
      });
  }

  find(main: Header): SheetPlan {
    const { length } = this.#sheet.rows;
    if (this.#unusual.every((index) => index >= main.top && index <= main.index))
      return { ...this.#plan, tables: [{ sheet: this.#sheet, header: main }] };

    const funds: {
      title: number[];
      name?: string;
      label?: string;
      date?: string;
      parts: Part[];
      closed: boolean;
      weights: number;
    }[] = [];
    const blocks = this.#blocks(main);
    for (const block of blocks) {
      const { header } = block;
      const title = this.#title(block);
      const fund = funds.at(-1);
      const hasOwn = (fallback: string) =>
        [...header.positions.keys()].some((name) => header.kind.columns[name]?.fallback === fallback);
      const named = hasOwn('subject')
        ? undefined
        : nameIn(fund ? title.filter((line) => isLabelledName(line) || !isAssetClass(line)) : title);
      const date = hasOwn('asOf') ? undefined : datesWritten(title, true);
      const label = title.findLast(
        (line) =>
          line.length < 100 && !/\t|:/.test(line) && !isAssetClass(line) && !datesWritten([line], false),
      );
      const weights =
        blocks.length > 1
          ? (this.#weights(range(block.first, this.#closing(block) ?? block.end), header) ?? 0)
          : 0;
      // Two tables that each hold a whole fund are not parts of one.
      const overflows =
        fund !== undefined &&
        asShare(fund.weights) > 0.9 &&
        asShare(fund.weights + weights) > 1.1 * Math.max(asShare(fund.weights), 1);
      const isSame = fund?.parts[0]?.header.headings.join() === header.headings.join();
      const apart = fund !== undefined && !hasOwn('subject') && (fund.closed || overflows);
      const unnamed =
        fund !== undefined &&
        !fund.name &&
        fund.label !== undefined &&
        !this.#options.subject &&
        !hasOwn('subject');
      const byLabel =
        !named &&
        isSame &&
        (apart || unnamed) &&
        label !== undefined &&
        label !== fund?.label &&
        !EXCERPT.test(label);
      const isNew =
        !fund ||
        byLabel ||
        (named !== undefined &&
          named !== fund.name &&
          (isSame || !fund.closed || date !== undefined || isLabelledName(title.join('\n')))) ||
        (date !== undefined && fund.date !== undefined && date !== fund.date && isSame);
      const isExcerpt =
        !isSame &&
        (EXCERPT.test(title.at(-1) ?? '') || header.weightsOnly !== fund?.parts[0]?.header.weightsOnly);
      if (!isNew && (apart || isExcerpt || (fund.closed && !isSame))) {
        if (isSame && fund.closed && !overflows && this.#closing(block) !== undefined)
          throw new Refusal(
            'ambiguous',
            'starts a second portfolio, and no title tells it from the first; put its name above it, as in "Fund: Harbor Prime"',
            { row: lineOf(this.#sheet, header.top) },
          );
        this.#leaveOut(block.start, block.end, (index) => this.#isRow(index, header));
        continue;
      }
      const { rows, closed } = this.#body(block);
      if (isNew) {
        // What a later title leaves out, such as the date or the unit, is said once at the top of the sheet.
        const name = named ?? (byLabel ? undefined : fund?.name);
        if (byLabel && !fund.name && fund.label && funds.length === 1)
          this.#plan.warnings.push({
            row: lineOf(this.#sheet, header.top),
            message: `the tables under ${quote(fund.label)} and ${quote(label)} are read as different funds; if they are one, give --subject`,
          });
        funds.push({
          title: this.#titleRows(block),
          name,
          label: name ? undefined : label,
          date: date ?? fund?.date,
          parts: [{ header, rows }],
          closed,
          weights,
        });
      } else {
        fund.parts.push({ header, rows, headings: this.#titleRows(block) });
        fund.closed = closed;
        fund.weights += weights;
      }
    }
    const [only] = funds;
    const isWholeSheet =
      blocks.length === 1 &&
      this.#plan.unreadRows === 0 &&
      blocks[0]?.first === main.index + 1 &&
      blocks[0].end === length;
    if (only && isWholeSheet) return { ...this.#plan, tables: [{ sheet: this.#sheet, header: main }] };
    const tables = funds.map(({ title, parts, name, label }) => ({
      ...joinParts(this.#sheet, title, parts),
      name: funds.length > 1 ? (name ?? label) : undefined,
    }));
    return { ...this.#plan, tables };
  }
}

/**
 * Divides a sheet into its tables, given its best header. Tables under different names or dates are different reports;
 * others are parts of one, until a grand total ends it.
 */
export function findTables(sheet: Sheet, header: Header, options: ReadOptions): SheetPlan {
  if (header.kind.isPortfolio) return new TableFinder(sheet, options).find(header);
  return { tables: [{ sheet, header }], unread: [], unreadRows: 0, warnings: [] };
}
