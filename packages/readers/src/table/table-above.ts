import { isCusip, isIsin } from '@notchwatch/events';
import { numberIn } from './column-samples.ts';
import type { Header } from './header.ts';
import { isTotalLabel } from './outline.ts';
import { asShare } from './sheet-scan.ts';
import { filledCells, isFigure, rowsBetween, type Cell, type Sheet } from './sheet.ts';

type Rows = readonly (readonly Cell[])[];

const isListed = (cells: readonly Cell[]): boolean => !filledCells(cells).some(isTotalLabel);
const sumAt = (rows: Rows, position: number): number =>
  rows.reduce((sum, cells) => sum + (numberIn(cells[position]) ?? 0), 0);
const codesIn = (rows: Rows): string[] =>
  rows.flatMap((cells) =>
    filledCells(cells).filter((text) => /\D/.test(text) && (isIsin(text) || isCusip(text))),
  );

/**
 * Whether the table whose header is in this row, above the one that is understood, is a part of the portfolio: it has the
 * weights that the other lacks or, where there are none, securities that the other does not list. A summary has neither.
 */
export function holdsTheRest(sheet: Sheet, header: Header, index: number): boolean {
  const between = rowsBetween(sheet, index + 1, header.top);
  const end = between.findIndex((cells) => !cells.some(isFigure));
  const above = between.slice(0, end < 0 ? undefined : end).filter(isListed);
  const below = () => rowsBetween(sheet, header.index + 1, Infinity).filter(isListed);
  const [weight] = header.positions.get('weight') ?? [];
  if (weight !== undefined) {
    const own = sumAt(below(), weight);
    const isWhole = (_: Cell, position: number) =>
      Math.abs(asShare(own + sumAt(above, position)) - 1) < 0.005;
    return asShare(own) < 0.99 && (above[0] ?? []).some(isWhole);
  }
  const codes = codesIn(above);
  // The fund's own classes of shares have codes too.
  if (codes.length < 2 || /\b(class|nav)\b/i.test(filledCells(sheet.rows.at(index) ?? []).join(' ')))
    return false;
  const listed = new Set(codesIn(below()));
  return !codes.some((code) => listed.has(code));
}
