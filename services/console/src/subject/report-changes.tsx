import type { HoldingChangesJson } from '@notchwatch/api';
import { formatEnds } from '@notchwatch/analysis/wording';
import { Link } from 'react-router';
import { path, withQuery } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { List, SearchFilter, SelectFilter, useFilters } from '../ui/list.tsx';
import { Nothing, Rating, Tag, type Tone } from '../ui/marks.tsx';
import { Empty, Notice } from '../ui/states.tsx';
import { Table, type Column, type SectionRow } from '../ui/table.tsx';
import { count } from '../ui/words.ts';
import { columnOf, formatFinely, MonthChoice, sortingOf, type Heading } from './report-table.tsx';
import type { TabProps } from './tab.ts';

const TONES: Readonly<Record<string, Tone>> = {
  downgraded: 'critical',
  'now-unrated': 'warning',
  'pd-raised': 'warning',
  upgraded: 'good',
};
/** They share a cell with another. */
const FOLDED = ['detail', 'maturityDate', 'trade', 'move', 'ratingBefore', 'ratingAfter'];

const symbolIn = (cell: SectionRow[string] | undefined) => (
  <Rating symbol={typeof cell === 'string' ? cell : null} />
);

function columnsOf({ columns, contributions, counts }: HoldingChangesJson): (Column<SectionRow> | false)[] {
  const toneOf = (words: unknown) => TONES[counts.find(({ label }) => label === words)?.change ?? ''];
  const signed = (heading: Heading): Column<SectionRow> => ({
    ...columnOf(heading),
    cell: ({ [heading.key]: change }) =>
      change ? (
        (Number(change) > 0 ? '+' : '-') + formatFinely(Math.abs(Number(change)), heading.unit)
      ) : (
        <Nothing />
      ),
  });
  const isDifference = ({ key }: Heading) =>
    key === 'amountChange' || contributions.some((one) => one.key === key);
  const rating = columns.findLast(({ key }) => key === 'ratingBefore' || key === 'ratingAfter');
  return [
    {
      label: 'Name',
      sort: 'name',
      kind: 'text',
      cell: ({ name, detail, maturityDate }) => (
        <>
          {name} <small>{[detail, maturityDate].filter(Boolean).join(', ')}</small>
        </>
      ),
    },
    {
      label: 'Change',
      sort: 'rank',
      cell: ({ trade, move }) => (
        <>
          {move && <Tag tone={toneOf(move)}>{move}</Tag>} {trade && <Tag>{trade}</Tag>}
        </>
      ),
    },
    rating !== undefined && {
      label: 'Rating used',
      sort: rating.key,
      cell: ({ ratingBefore, ratingAfter, move }) =>
        move && ratingBefore !== ratingAfter ? (
          <>
            {symbolIn(ratingBefore)} → {symbolIn(ratingAfter)}
          </>
        ) : (
          symbolIn(ratingAfter ?? ratingBefore)
        ),
    },
    ...columns
      .filter(({ key }) => key !== 'name' && !FOLDED.includes(key))
      .map((heading) => (isDifference(heading) ? signed(heading) : columnOf(heading))),
  ];
}

const sideOf = ({ asOf, assessedOn }: NonNullable<HoldingChangesJson['to']>): string =>
  `the report of ${asOf}${assessedOn && assessedOn !== asOf ? `, with ratings as of ${assessedOn}` : ''}`;

function Summary({
  changes: { from, to, counts, contributions, note },
}: {
  readonly changes: HoldingChangesJson;
}) {
  if (!from || !to) return null;
  const found = counts.filter((one) => one.count > 0).map((one) => `${one.label}: ${count(one.count)}`);
  const figures = contributions.map((figure) => `${figure.label} ${formatEnds(figure).join(' → ')}`);
  return (
    <>
      <p className="list-note">
        From {sideOf(from)} to {sideOf(to)}. {found.join(' · ')}
        {figures.length > 0 && <br />}
        <strong>{figures.join(' · ')}</strong>
      </p>
      {note && <Notice tone="warning">{note}</Notice>}
    </>
  );
}

/** Two months of a subject's holdings, loans, properties or debt, side by side. */
export function ReportChanges({ subject, table }: TabProps & { readonly table?: 'debt' }) {
  const filters = useFilters({ search: '', sort: 'rank', order: 'desc', from: '', to: '', change: '' });
  const { from, to } = filters.values;
  const route = path`/subjects/${subject.subjectId}/holdings/changes`;
  const query = { ...filters.query, table };
  const changes = useList<SectionRow, HoldingChangesJson>(route, query);
  const { data } = changes;
  const { dates = [], counts = [] } = data ?? {};
  const kinds = counts
    .filter((one) => one.count > 0)
    .map((one) => [one.change, `${one.label} (${count(one.count)})`] as const);
  const nothing = (title: string) => (
    <>
      {data && <Summary changes={data} />}
      <Empty title={data?.from ? title : 'There is no earlier report to compare with'} />
    </>
  );
  return (
    <List
      query={changes}
      filters={filters}
      empty={nothing('Nothing has changed')}
      noMatch={nothing('No change matches these filters')}
      controls={
        <>
          <MonthChoice
            label="From"
            usual="From prior report"
            dates={dates.filter((date) => !to || date < to)}
            value={from}
            choose={(date) => filters.set({ from: date, sort: 'rank', order: 'desc' })}
          />
          <MonthChoice
            label="To"
            usual="To today"
            dates={dates.filter((date) => date > from)}
            value={to}
            choose={(date) => filters.set({ to: date, sort: 'rank', order: 'desc' })}
          />
          <SelectFilter
            filters={filters}
            name="change"
            options={[['', 'Any change'], ...kinds, ['all', 'Unchanged too']]}
          />
          <SearchFilter filters={filters} name="search" label="Search the changes" />
          <Link className="button" to={{ search: withQuery('', { date: to }) }} preventScrollReset>
            Show one month
          </Link>
          <span className="push">
            <ExportLinks route={route} query={query} />
          </span>
        </>
      }
    >
      {(rows) =>
        data && (
          <>
            <Summary changes={data} />
            <Table
              rows={rows}
              columns={columnsOf(data)}
              sorting={sortingOf(filters, [
                ...data.columns,
                { key: 'rank', label: 'Change', unit: 'number' },
              ])}
            />
          </>
        )
      }
    </List>
  );
}
