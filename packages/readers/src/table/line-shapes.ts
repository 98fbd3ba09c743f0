import { isDateText, numberIn } from './column-samples.ts';
import type { TableParts } from './fallbacks.ts';
import type { Field } from './fields.ts';
import { isAssetClass, isEnumerator, ratingInLabel } from './labels.ts';
import { isSectionLabel } from './outline.ts';
import { filledCells, isEmpty, isFigure, rowsBetween, textOf, type Cell } from './sheet.ts';

const SENTENCE = /^(\S+ ){7,}\p{Ll}+\.$/u;

function shapeOf(cell: Cell = ''): 'empty' | 'date' | 'figure' | 'text' {
  const text = textOf(cell);
  return isEmpty(text)
    ? 'empty'
    : isDateText(text)
      ? 'date'
      : numberIn(cell) === undefined
        ? 'text'
        : 'figure';
}

/** Tells a note, a heading or a shifted row from the shape of its line. */
export class LineShapes {
  readonly #parts: TableParts;
  readonly #fields: readonly Field[];
  readonly #width: number;
  #firstWidths: number[] | undefined;
  #firstRows: (readonly Cell[])[] | undefined;
  #columnShapes: Set<string>[] | undefined;

  constructor(parts: TableParts, fields: readonly Field[], width: number) {
    this.#parts = parts;
    this.#fields = fields;
    this.#width = width;
  }

  /** A spare empty cell is harmless when most rows have one; alone, it means that cells have shifted. */
  overflows(cells: readonly Cell[]): boolean {
    const { header, sheet } = this.#parts;
    if (cells.length <= header.headings.length) return false;
    if (cells.slice(header.headings.length).some((cell) => textOf(cell) !== '')) return true;
    const peers = (this.#firstWidths ??= rowsBetween(sheet, header.index + 1, header.index + 50)
      .map((row) => row.length)
      .filter((width) => width >= this.#width));
    return peers.filter((width) => width === cells.length).length * 2 <= peers.length;
  }

  /**
   * Whether a short row lacks only its last cells. Had it lost one in the middle, the others would not all look like
   * their columns, or its last would look like the table's last. One short row alone is more likely damaged.
   */
  endsEarly(cells: readonly Cell[], index: number): boolean {
    const { header, sheet } = this.#parts;
    const needed = this.#fields.filter(({ column }) => column.required).map(({ position }) => position);
    if (cells.length <= Math.max(...needed) || (sheet.endsAbruptly && index === sheet.rows.length - 1))
      return false;
    const rows = (this.#firstRows ??= rowsBetween(sheet, header.index + 1, header.index + 200).filter(
      (row) => row.length > Math.max(...needed) && row.some(isFigure),
    ));
    const whole = rows.filter((row) => row.length >= this.#width);
    const shapes = (this.#columnShapes ??= header.headings.map(
      (_, position) => new Set((whole.length > 0 ? whole : rows).map((row) => shapeOf(row[position]))),
    ));
    return (
      rows.length - whole.length > 1 &&
      cells.some(isFigure) &&
      cells.every((cell, position) => shapeOf(cell) === 'empty' || shapes[position]?.has(shapeOf(cell))) &&
      (whole.length === 0
        ? rows.every((row) => row.length === cells.length) &&
          this.#fields.every(({ position }) => position < cells.length)
        : shapeOf(cells.at(-1)) !== 'empty' && !shapes[this.#width - 1]?.has(shapeOf(cells.at(-1))))
    );
  }

  /** The filled cells, less a letter or an internal code that stands before a section's heading. */
  labelsIn(cells: readonly Cell[]): string[] {
    const filled = filledCells(cells);
    const [first = '', second = ''] = filled;
    const weight = textOf(cells[this.#parts.header.positions.get('weight')?.[0] ?? -1]);
    // A section's heading may give its share of the fund.
    if (filled.length === 2 && second === weight && !this.#parts.header.weightsOnly && ratingInLabel(first))
      return [first];
    // What stands beside a section's heading or a note in a column that is not read does not make it a row.
    const read =
      filled.length > 1 ? filledCells(this.#fields.map(({ position }) => cells[position] ?? '')) : [];
    const [only = ''] = read;
    if (read.length === 1 && (ratingInLabel(only) ?? (isAssetClass(only) && !cells.some(isFigure))))
      return read;
    if (read.every((text) => text === first) && SENTENCE.test(first) && !cells.some(isFigure)) return [first];
    const isUnheaded = this.#parts.header.headings[cells.findIndex(textOf)] === '';
    return filled.length === 2 && (isEnumerator(first) || (isUnheaded && isSectionLabel(second)))
      ? [second]
      : filled;
  }

  /** One cell of text, or prose that its commas have cut up, or a short remark after a gap. */
  isNote(cells: readonly Cell[], index: number, afterGap: boolean): boolean {
    const filled = this.labelsIn(cells);
    if (filled.length <= 1) return !/^[-\d.,]+$/.test(filled[0] ?? '');
    const { sheet } = this.#parts;
    if (sheet.separator && /^(#|\/\/)\s/.test(textOf(cells[0]))) return true;
    const hasFigure = (type?: string) =>
      this.#fields.some(({ column, position, read }) => {
        if (
          column.type === 'text' ||
          column.type === 'country' ||
          column.type === 'currency' ||
          (type && column.type !== type)
        )
          return false;
        const value = read(cells[position] ?? '', index);
        return value !== undefined && typeof value !== 'object';
      });
    if (filled.length === 2 && (afterGap || /^[^\d]+:$/.test(filled[0] ?? '')) && this.#width > 3)
      return !hasFigure('amount');
    const prose =
      sheet.separator &&
      cells.slice(1).every((cell) => typeof cell === 'string' && /^($| |\d{3}\b)/.test(cell));
    return Boolean(prose) && (filled[0] ?? '').includes(' ') && !hasFigure();
  }
}
