/** Text, a workbook's number, or a workbook's number that is shown as a percentage. Dates arrive as ISO text. */
export type Cell = string | number | { readonly fraction: number };

/** An array, or something that cuts each row into cells only when it is asked for. */
export interface Rows {
  readonly length: number;
  at(index: number): readonly Cell[] | undefined;
  /** True only of a row that has a figure and no word for a total. It is told without cutting the row into cells. */
  isPlain?(index: number): boolean;
}

export const rowsBetween = ({ rows }: Sheet, start: number, end: number): (readonly Cell[])[] =>
  Array.from({ length: Math.min(end, rows.length) - start }, (_, offset) => rows.at(start + offset) ?? []);

/** A grid of cells, from a text file or one sheet of a workbook. */
export interface Sheet {
  readonly name?: string;
  readonly rows: Rows;
  /** The line on which each row starts, where that is not its index plus one. */
  readonly lines?: readonly number[];
  /** Set for a text file, whose rows must be as wide as its header. */
  readonly separator?: string;
  /** A text file's last row has no line end, so it may have been cut off. */
  readonly endsAbruptly?: boolean;
  /** Rows that could not be split into cells, by index. */
  readonly faults?: ReadonlyMap<number, string>;
  /** A workbook that counts its days from 1904. */
  readonly from1904?: boolean;
}

export const lineOf = (sheet: Sheet, index: number): number => sheet.lines?.[index] ?? index + 1;

export function textOf(cell: Cell | undefined): string {
  if (typeof cell === 'string') return cell.trim();
  return cell === undefined ? '' : String(typeof cell === 'number' ? cell : cell.fraction);
}

const MARKER =
  /^([-‐–—―−－ー]+|#?n\/a( .*)?|n\.a\.?|na|nil|null|none|nan|nd[1-5]|nd4-[\d-]+|該当なし|なし)$/i;

/** "--", "N/A", ESMA's "ND5" and their like stand for an empty cell, never for zero. */
export const isEmpty = (text: string): boolean => text === '' || (text.length < 30 && MARKER.test(text));

export const filledCells = (row: readonly Cell[]): string[] =>
  row.map(textOf).filter((text) => !isEmpty(text));

const RULE = /^([-=_*~+:.─═ ]{3,})?$/;

/** An empty row, or a line drawn across the table. */
export const isBlankOrRule = (row: readonly Cell[]): boolean => row.every((cell) => RULE.test(textOf(cell)));

/** A row's cell for a column that may stand in several places: the first that is filled. */
export const cellIn = (row: readonly Cell[], positions: readonly number[] = []): Cell | undefined =>
  row[
    (positions.length > 1 ? positions.find((at) => !isEmpty(textOf(row[at]))) : undefined) ??
      positions[0] ??
      -1
  ];

const FIGURE = /^\s*[-+(▲△]?(?:[A-Z]{0,2}[$€£¥₹] ?)?[-(]?\.?[\d０-９]/u;

/** A cell that starts as a number or a date in digits does. "3M Company" and "1 Year Return" are words. */
export const isFigure = (cell: Cell): boolean =>
  typeof cell !== 'string' ||
  (FIGURE.test(cell) && !/\p{L}{2}/u.test(cell) && !/^\W*000\W*s?\W*$/.test(cell));
