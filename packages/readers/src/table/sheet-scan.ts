import { isCusip, isIsin } from '@notchwatch/events';
import { numberIn } from './column-samples.ts';
import { totalledOf, type Header } from './header.ts';
import { isTotalLabel } from './outline.ts';
import { cellIn, filledCells, isFigure, textOf, type Cell, type Sheet } from './sheet.ts';

export const range = (start: number, end: number): number[] =>
  Array.from({ length: Math.max(end - start, 0) }, (_, offset) => start + offset);

/** Weights are fractions or percentages. */
export const asShare = (weights: number): number => (weights > 2 ? weights / 100 : weights);

/** A first look at a sheet's rows, which tells data from totals and text before any table is read. */
export class SheetScan {
  readonly sheet: Sheet;
  /** The rows that have no figure or may be totals. All others are taken for data without being cut into cells. */
  readonly #unusual: number[];

  constructor(sheet: Sheet) {
    this.sheet = sheet;
    this.#unusual = [];
    for (let index = 0; index < sheet.rows.length; index++) {
      if (sheet.rows.isPlain?.(index)) continue;
      const cells = this.at(index);
      const filled = filledCells(cells);
      if (filled.length > 0 && (!cells.some(isFigure) || filled.some(isTotalLabel)))
        this.#unusual.push(index);
    }
  }

  at(index: number): readonly Cell[] {
    return this.sheet.rows.at(index) ?? [];
  }

  unusualIn(start: number, end: number): number[] {
    let [low, high] = [0, this.#unusual.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#unusual[middle] ?? 0) < start) low = middle + 1;
      else high = middle;
    }
    for (high = low; (this.#unusual[high] ?? end) < end;) high++;
    return this.#unusual.slice(low, high);
  }

  cell(index: number, header: Header, column: string | undefined): Cell | undefined {
    return cellIn(this.at(index), header.positions.get(column ?? ''));
  }

  amount(index: number, header: Header): number | undefined {
    return numberIn(this.cell(index, header, totalledOf(header.kind)));
  }

  /** The label of a row that has a figure, and no other text than the label and its subject and date. */
  totalLabel(index: number, header: Header): string | undefined {
    const cells = this.at(index).slice(0, header.headings.length);
    const words = filledCells(cells).filter((text) => /\p{L}/u.test(text));
    const most = header.positions.has('fund_id') ? 3 : 2;
    return cells.some(isFigure) && words.length <= most ? words.find(isTotalLabel) : undefined;
  }

  /** Whether a row has an amount, and words where the table has its names and ratings. */
  isRow(index: number, header: Header): boolean {
    if (this.amount(index, header) === undefined || this.totalLabel(index, header)) return false;
    return [...header.positions.keys()].every((name) => {
      const { type, required } = header.kind.columns[name] ?? {};
      const text = textOf(this.cell(index, header, name));
      if (type !== 'text' || (!required && name !== 'rating')) return true;
      return required ? text !== '' && !text.endsWith(':') : numberIn(text) === undefined;
    });
  }

  weights(rows: readonly number[], header: Header): number | undefined {
    if (!header.positions.has('weight')) return undefined;
    return rows.reduce(
      (sum, index) =>
        sum + (this.isRow(index, header) ? (numberIn(this.cell(index, header, 'weight')) ?? 0) : 0),
      0,
    );
  }

  namesSecurity(index: number, header: Header): boolean {
    const particulars = ['rating', 'maturity_date', 'instrument_type'].map((name) =>
      textOf(this.cell(index, header, name)),
    );
    return (
      particulars.some(Boolean) || filledCells(this.at(index)).some((text) => isIsin(text) || isCusip(text))
    );
  }
}
