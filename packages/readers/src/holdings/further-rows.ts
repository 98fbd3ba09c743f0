import type { Holding } from '@notchwatch/events';
import { quote } from '../findings.ts';
import type { Table } from '../table/table-kind.ts';
import type { HoldingColumns, HoldingRow } from './columns.ts';
import { addBacking } from './holding-terms.ts';
import { memoKindOf } from './row-kinds.ts';

const idOf = (row: HoldingRow): string | undefined => row.security_id ?? row.cusip ?? row.isin;
const backingCount = ({ supports, collateral }: Holding): number =>
  (supports?.length ?? 0) + (collateral?.length ?? 0);

/** A `support` or `collateral` row adds to the holding above it, or to the one whose identifier it gives. */
export function addFurtherRows(
  table: Table<HoldingColumns>,
  memos: readonly HoldingRow[],
  rows: readonly HoldingRow[],
  holdings: readonly Holding[],
): void {
  const further = memos.filter((row) => ['support', 'collateral'].includes(memoKindOf(row) ?? ''));
  if (further.length === 0) return;
  const byId = new Map(rows.map((row, index) => [idOf(row), index] as const).toReversed());
  let above = -1;
  for (const row of further) {
    for (let next = rows[above + 1]; next && next.line < row.line; next = rows[above + 1])
      byId.set(idOf(next), ++above);
    const id = idOf(row);
    const holding = holdings[id === undefined ? above : (byId.get(id) ?? -1)];
    if (!holding) {
      const lack = id === undefined ? 'none stands above it' : `none has the identifier ${quote(id)}`;
      table.error(`adds to a holding of its report, but ${lack}`, row, 'instrument_type');
      continue;
    }
    const before = backingCount(holding);
    addBacking(table, row, holding);
    if (backingCount(holding) === before)
      table.error(
        'adds nothing; fill guarantor, demand_provider, enhancement_provider or collateral, or market_value for a holding',
        row,
        'instrument_type',
      );
  }
}
