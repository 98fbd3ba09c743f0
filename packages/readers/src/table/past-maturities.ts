import type { IsoDate } from '@notchwatch/events';
import type { Columns, Located, Table } from './table-kind.ts';

type Dated = Located & { readonly as_of: IsoDate; readonly maturity_date: IsoDate | undefined };

/** Dates that only their cells made maturities are none if they are past, as those of issue or purchase are. */
export function withoutPastMaturities<Item extends Dated>(
  table: Pick<Table<Columns>, 'unheaded' | 'warn'>,
  rows: readonly Item[],
): readonly Item[] {
  if (!table.unheaded?.has('maturity_date')) return rows;
  const days = rows.filter((row) => row.maturity_date !== undefined);
  const arePast = days.filter((row) => (row.maturity_date ?? '') < row.as_of).length * 5 > days.length;
  table.warn(
    arePast
      ? 'holds dates that are past, and is not read; if they are maturities, give --mapping'
      : 'is read as the maturity date, since it holds the last date of each row; if that is wrong, give --mapping',
    undefined,
    'maturity_date',
  );
  return arePast ? rows.map((row) => ({ ...row, maturity_date: undefined })) : rows;
}
