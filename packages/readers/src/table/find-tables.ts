import { listSome, quote, Refusal } from '../findings.ts';
import type { ReadOptions } from '../reading.ts';
import { closingOf, startsOtherTable } from './block-ends.ts';
import { blocksOf, EXCERPT, titleOf, titleRowsOf, type Block } from './blocks.ts';
import { annexAt } from './find-header.ts';
import type { Header } from './header.ts';
import { TABLE_KINDS } from './kinds.ts';
import { isAssetClass, isGrandTotalLabel } from './labels.ts';
import { looksThrough } from './look-through.ts';
import { asShare, range, SheetScan } from './sheet-scan.ts';
import { filledCells, lineOf, textOf, type Sheet } from './sheet.ts';
import { joinParts, type Part, type SheetTable } from './table-parts.ts';
import { datesWritten, isLabelledName, nameIn } from './title.ts';

/** The tables of one sheet, and what was left out of them. */
export interface SheetPlan {
  readonly tables: SheetTable[];
  /** The lines of notes and other tables, such as "41 to 60". */
  readonly unread: string[];
  unreadRows: number;
  readonly warnings: { message: string; row: number }[];
}

class TableFinder {
  readonly #sheet: Sheet;
  readonly #scan: SheetScan;
  readonly #options: ReadOptions;
  readonly #plan: SheetPlan = { tables: [], unread: [], unreadRows: 0, warnings: [] };

  constructor(sheet: Sheet, options: ReadOptions) {
    this.#sheet = sheet;
    this.#options = options;
    this.#scan = new SheetScan(sheet);
  }

  /** The rows of a block that belong to its table or to an annex. `closed` if a grand total ends them. */
  #body(block: Block): { rows: number[]; closed: boolean } {
    const { header, first, end } = block;
    const unusual = this.#scan.unusualIn(first, end);
    const annex =
      unusual.find((index) => annexAt(this.#sheet, index, this.#scan.at(index), TABLE_KINDS)) ?? end;
    const closing = closingOf(this.#scan, { ...block, end: annex });
    const last = closing ?? annex;
    const rows: number[] = [];
    let from = first;
    for (const index of unusual) {
      if (index < from || index >= last || !startsOtherTable(this.#scan, index, block)) continue;
      let stop = index + 1;
      while (
        stop < last &&
        filledCells(this.#scan.at(stop)).length > 0 &&
        !isGrandTotalLabel(this.#scan.totalLabel(stop, header) ?? '')
      )
        stop++;
      for (const kept of range(from, index)) rows.push(kept);
      this.#leaveOut(index, stop, (at) => this.#scan.isRow(at, header));
      from = stop;
    }
    this.#leaveOut(last, annex, (at) => this.#scan.isRow(at, header) && this.#scan.namesSecurity(at, header));
    return { rows: rows.concat(range(from, last), range(annex, end)), closed: closing !== undefined };
  }

  /** `isDoubtful` tells the rows that could be holdings, which are never left out in silence. */
  #leaveOut(start: number, end: number, isDoubtful: (index: number) => boolean): void {
    const filled = range(start, end).filter((index) =>
      this.#scan.at(index).some((cell) => textOf(cell) !== ''),
    );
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
    if (this.#scan.unusualIn(0, length).every((index) => index >= main.top && index <= main.index))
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
    const blocks = blocksOf(this.#scan, this.#options, main);
    for (const block of blocks) {
      const { header } = block;
      const title = titleOf(this.#scan, block);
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
          ? (this.#scan.weights(range(block.first, closingOf(this.#scan, block) ?? block.end), header) ?? 0)
          : 0;
      // Two tables that each hold a whole fund are not parts of one.
      const overflows =
        fund !== undefined &&
        ((asShare(fund.weights) > 0.9 &&
          asShare(fund.weights + weights) > 1.1 * Math.max(asShare(fund.weights), 1)) ||
          looksThrough(this.#scan, fund.parts, block));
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
        if (isSame && fund.closed && !overflows && closingOf(this.#scan, block) !== undefined)
          throw new Refusal(
            'ambiguous',
            'starts a second portfolio, and no title tells it from the first; put its name above it, as in "Fund: Harbor Prime"',
            { row: lineOf(this.#sheet, header.top) },
          );
        this.#leaveOut(block.start, block.end, (index) => this.#scan.isRow(index, header));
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
          title: titleRowsOf(block),
          name,
          label: name ? undefined : label,
          date: date ?? fund?.date,
          parts: [{ header, rows }],
          closed,
          weights,
        });
      } else {
        fund.parts.push({ header, rows, headings: titleRowsOf(block) });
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
