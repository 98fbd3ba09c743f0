import type { HoldingsJson } from '@notchwatch/api';
import { path } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { CsvLink, ListTable, SearchFilter, useFilters } from '../ui/list.tsx';
import { ObligorLink } from '../ui/marks.tsx';
import { Empty } from '../ui/states.tsx';
import type { Column, SectionRow } from '../ui/table.tsx';
import { formatCell } from '../ui/words.ts';
import type { TabProps } from './tab.ts';

const WRAPPED = ['obligor', 'description', 'name', 'location', 'lender'];

const columnOf = ({ key, label, unit }: HoldingsJson['columns'][number]): Column<SectionRow> => ({
  label,
  sort: key,
  kind: unit === 'text' ? (WRAPPED.includes(key) ? 'text' : undefined) : 'number',
  cell: ({ [key]: cell }) =>
    key === 'obligor' && typeof cell === 'string' ? (
      <ObligorLink id={cell} name={cell} />
    ) : (
      formatCell(cell, unit)
    ),
});

function Report({ subject, table }: TabProps & { readonly table?: 'debt' }) {
  const filters = useFilters({ search: '', sort: 'amount', order: 'desc' });
  const route = path`/subjects/${subject.subjectId}/holdings`;
  const query = { ...filters.query, table };
  const report = useList<SectionRow, HoldingsJson>(route, query);
  const { asOf, amount, columns = [] } = report.data ?? {};
  const { sort, order } = filters.values;

  function choose(key: string): void {
    const descending =
      key === sort ? order === 'asc' : columns.some((column) => column.key === key && column.unit !== 'text');
    filters.set({ sort: key, order: descending ? 'desc' : 'asc' });
  }
  return (
    <ListTable
      query={report}
      filters={filters}
      empty={<Empty title={asOf ? `The report of ${asOf} lists nothing` : 'Nothing has been reported yet'} />}
      controls={
        asOf && (
          <>
            <SearchFilter filters={filters} name="search" label="Search the report" />
            <span className="muted push">
              Report of {asOf} · {formatCell(amount, 'amount')}{' '}
              {filters.narrowed ? 'in these rows' : 'in all'}
            </span>
            <CsvLink route={route} query={query} />
          </>
        )
      }
      columns={columns.map(columnOf)}
      sorting={{ by: sort, descending: order === 'desc', choose }}
    />
  );
}

export const HoldingsTab = ({ subject }: TabProps) => <Report subject={subject} />;
export const DebtTab = ({ subject }: TabProps) => <Report subject={subject} table="debt" />;
