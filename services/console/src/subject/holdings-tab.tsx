import type { HoldingsJson } from '@notchwatch/api';
import { Link, useSearchParams } from 'react-router';
import { path, withQuery } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { sectionOf } from '../charts/section-charts.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { List, SearchFilter, useFilters } from '../ui/list.tsx';
import { Nothing } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { SectionPanel, Table, type Column, type SectionRow } from '../ui/table.tsx';
import { formatCell, percent } from '../ui/words.ts';
import { explanationPath } from './explanation-tab.tsx';
import { ReportChanges } from './report-changes.tsx';
import { cellIn, columnOf, formatFinely, MonthChoice, sortingOf, type Heading } from './report-table.tsx';
import type { TabProps } from './tab.ts';

type Props = TabProps & { readonly table?: 'debt' };

/** Shown under the rating used. */
const PROVENANCE = ['ratingSource', 'restsOn', 'ratingDate'];

function withProvenance(heading: Heading): Column<SectionRow> {
  return {
    ...columnOf(heading),
    kind: 'text',
    cell: (row) => (
      <>
        {row[heading.key] !== null && cellIn(heading, row)}{' '}
        <span className="muted nowrap">{row.ratingDate}</span>
        <small>
          {[row.restsOn, heading.key !== 'ratingSource' && row.ratingSource].filter(Boolean).join(': ')}
        </small>
      </>
    ),
  };
}

/** Under each contribution is its part of the whole figure. */
function withPart(heading: Heading, total: number): Column<SectionRow> {
  return {
    ...columnOf(heading),
    cell: ({ [heading.key]: value }) =>
      typeof value === 'number' && value > 0 ? (
        <>
          {formatFinely(value, heading.unit)} <small>{percent(value / total)} of it</small>
        </>
      ) : (
        <Nothing />
      ),
  };
}

/** The name, then what the calculation made of it, and then the rest of what the report says. */
function columnsOf({ columns, contributions }: HoldingsJson): Column<SectionRow>[] {
  const rated = columns.find(({ key }) => key === 'ratingUsed' || key === 'ratingSource');
  if (!rated) return columns.map(columnOf);
  const [name, ...others] = columns.filter((one) => one !== rated && !PROVENANCE.includes(one.key));
  const first = ['amount', 'share', 'pdUsed', ...contributions.map(({ key }) => key)];
  return [
    ...(name ? [columnOf(name)] : []),
    withProvenance(rated),
    ...others
      .filter(({ key }) => first.includes(key))
      .map((heading) => {
        const figure = contributions.find(({ key }) => key === heading.key);
        return figure ? withPart(heading, figure.total) : columnOf(heading);
      }),
    ...others.filter(({ key }) => !first.includes(key)).map(columnOf),
  ];
}

function Totals({
  subject,
  report,
  searched,
}: TabProps & { readonly report: HoldingsJson; readonly searched: boolean }) {
  const { asOf, amount, assessedOn, contributions, note } = report;
  const point = subject.history.findLast(({ date }) => date === assessedOn);
  const sums = contributions.map(
    ({ label, unit, total, matching }) =>
      `${label} ${searched ? `${formatFinely(matching, unit)} of ` : ''}${formatFinely(total, unit)}`,
  );
  return (
    <>
      <p className="list-note">
        Report of {asOf} · {formatCell(amount, 'amount')} {searched ? 'in these rows' : 'in all'}.{' '}
        {sums.length > 0 && (
          <>
            Ratings as of {assessedOn}. The contributions add up to <strong>{sums.join(' · ')}</strong> in{' '}
            <Link to={explanationPath(subject.subjectId, point?.assessmentId)}>the assessment</Link>.
          </>
        )}
      </p>
      {note && <Notice tone="warning">The ratings used and the contributions cannot be shown. {note}</Notice>}
    </>
  );
}

function Report({ subject, table }: Props) {
  const filters = useFilters({ search: '', sort: 'amount', order: 'desc', date: '' });
  const { search, date } = filters.values;
  const route = path`/subjects/${subject.subjectId}/holdings`;
  const query = { ...filters.query, table, explain: true };
  const report = useList<SectionRow, HoldingsJson>(route, query);
  const { data } = report;
  const { asOf, dates = [] } = data ?? {};
  return (
    <List
      query={report}
      filters={filters}
      empty={<Empty title={asOf ? `The report of ${asOf} lists nothing` : 'Nothing has been reported yet'} />}
      controls={
        (dates.length > 0 || filters.narrowed) && (
          <>
            <SearchFilter filters={filters} name="search" label="Search the report" />
            <MonthChoice
              label="As of"
              usual="As of today"
              dates={dates}
              value={date}
              // Another month may lack the column that this one is sorted by.
              choose={(chosen) => filters.set({ date: chosen, sort: 'amount', order: 'desc' })}
            />
            {dates.length > 1 && (
              <Link
                className="button"
                to={{ search: withQuery('', { view: 'changes', to: date }) }}
                preventScrollReset
              >
                Compare months
              </Link>
            )}
            <span className="push">
              <ExportLinks route={route} query={query} />
            </span>
          </>
        )
      }
    >
      {(rows) =>
        data && (
          <>
            <Totals subject={subject} report={data} searched={search !== ''} />
            <Table rows={rows} columns={columnsOf(data)} sorting={sortingOf(filters, data.columns)} />
          </>
        )
      }
    </List>
  );
}

const MOST_LINES = 1000;

function CommittedLines({ subject: { subjectId, assessment } }: TabProps) {
  const date = useSearchParams()[0].get('date') ?? undefined;
  const route = path`/subjects/${subjectId}/holdings`;
  const query = { table: 'lines', date, limit: MOST_LINES };
  const lines = useList<SectionRow, HoldingsJson>(route, query);
  const { asOf, amount, total = 0 } = lines.data ?? {};
  const liquidity = !date && assessment && sectionOf(assessment, 'liquidity');
  return (
    <>
      <Panel
        title="Committed lines"
        aside={total > 0 && <ExportLinks route={route} query={query} />}
        note={
          total > 0 &&
          `Report of ${asOf} · ${formatCell(amount, 'amount')} undrawn in all. The liquidity test counts only the lines that can be relied on.`
        }
      >
        <Loaded query={lines}>
          {({ items, columns }) =>
            items.length > 0 ? (
              <Table rows={items} columns={columns.map(columnOf)} />
            ) : (
              <Empty title="The debt schedule lists no committed lines">
                Until a schedule lists them, the liquidity test takes any undrawn total in the financials.
              </Empty>
            )
          }
        </Loaded>
      </Panel>
      {liquidity && <SectionPanel section={liquidity} />}
    </>
  );
}

export function HoldingsTab({ subject, table }: Props) {
  if (useSearchParams()[0].get('view') === 'changes')
    return <ReportChanges subject={subject} table={table} />;
  return (
    <>
      <Report subject={subject} table={table} />
      {table === 'debt' && <CommittedLines subject={subject} />}
    </>
  );
}

export const DebtTab = ({ subject }: TabProps) => <HoldingsTab subject={subject} table="debt" />;
