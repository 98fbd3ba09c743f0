import { typeOfName } from '../holdings/instrument-types.ts';
import { titleOf, type Block } from './blocks.ts';
import { range, type SheetScan } from './sheet-scan.ts';
import { textOf } from './sheet.ts';
import type { Part } from './table-parts.ts';

const LOOK_THROUGH = /look.?through|underlying (holdings|securities)|durchschau|transparis/i;

/**
 * Whether a table with no weights lists the same fund again, by what its funds hold: it comes to the same amount as the
 * table before, and either its title says so or most of that amount is in funds.
 */
export function looksThrough(scan: SheetScan, [direct, ...others]: readonly Part[], block: Block): boolean {
  if (!direct || others.length > 0 || block.header.positions.has('weight')) return false;
  const sum = ({ header, rows }: Part) =>
    rows.reduce(
      (total, index) => total + (scan.isRow(index, header) ? (scan.amount(index, header) ?? 0) : 0),
      0,
    );
  const total = sum(direct);
  if (!(Math.abs(sum({ header: block.header, rows: range(block.first, block.end) }) / total - 1) < 0.02))
    return false;
  const isFund = (index: number) =>
    typeOfName(textOf(scan.cell(index, direct.header, 'issuer'))) === 'fund-share';
  return (
    LOOK_THROUGH.test(titleOf(scan, block).join(' ')) ||
    sum({ ...direct, rows: direct.rows.filter(isFund) }) > total / 2
  );
}
