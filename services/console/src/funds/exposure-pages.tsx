import type { GroupDetailJson, GroupExposureJson } from '@notchwatch/api';
import { Link, useParams, useSearchParams } from 'react-router';
import { path, withQuery } from '../api/client.ts';
import { useGet, useList } from '../api/queries.ts';
import { dateAxis, valueAxis } from '../charts/axes.ts';
import { LineChart } from '../charts/line-chart.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { ListTable, SearchFilter, SelectFilter, useFilters } from '../ui/list.tsx';
import { Bar, Nothing, ObligorLink, SubjectLink } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { count, formatCell, plural } from '../ui/words.ts';

type Size = Pick<GroupExposureJson, 'currency' | 'amount' | 'share' | 'repoAmount'>;

const money = (amount: number, currency: string | null) =>
  amount > 0 ? `${formatCell(amount, 'amount')} ${currency ?? ''}` : <Nothing />;

const SIZE: Column<Size>[] = [
  { label: 'Amount', kind: 'number', cell: ({ amount, currency }) => money(amount, currency) },
  {
    label: 'Of assets',
    kind: 'number',
    cell: ({ share }) => (
      <span className="measure">
        {formatCell(share, 'share')} <Bar share={share} />
      </span>
    ),
  },
  {
    label: 'Repo',
    kind: 'number',
    hint: 'Lent to it in repos, which are counted against their collateral instead',
    cell: ({ repoAmount, currency }) => money(repoAmount, currency),
  },
];

export function ExposurePage() {
  const filters = useFilters({ by: 'family', search: '', date: '' });
  const { by, date } = filters.values;
  return (
    <Page
      title="Exposure"
      about="What the book's funds hold of each corporate family and country, on each fund's latest report."
      actions={<ExportLinks route="/exposure" query={filters.query} />}
    >
      <ListTable
        query={useList<GroupExposureJson>('/exposure', filters.query)}
        filters={filters}
        controls={
          <>
            <SelectFilter
              filters={filters}
              name="by"
              options={[
                ['family', 'By family'],
                ['country', 'By country'],
              ]}
            />
            <SearchFilter filters={filters} name="search" />
            <SearchFilter filters={filters} name="date" type="date" label="As of" />
          </>
        }
        empty={<Empty title="No fund has reported any holdings" />}
        linked
        rowKey={({ key, currency }) => `${key} ${currency}`}
        columns={[
          {
            label: by === 'country' ? 'Country' : 'Family',
            kind: 'wide',
            cell: ({ key, name }) => (
              <Link to={withQuery(path`/exposure/${by}/${key}`, { date })}>{name}</Link>
            ),
          },
          ...SIZE.slice(0, 2),
          {
            label: 'A month before',
            kind: 'number',
            cell: ({ previousShare }) => formatCell(previousShare, 'share'),
          },
          ...SIZE.slice(2),
          { label: 'Funds', kind: 'number', cell: ({ funds }) => count(funds) },
          {
            label: 'Most in one fund',
            cell: ({ largestShare, largestIn }) => (
              <>
                {formatCell(largestShare, 'share')} of <SubjectLink id={largestIn} />
              </>
            ),
          },
        ]}
      />
    </Page>
  );
}

function OverTime({ points }: { readonly points: GroupDetailJson['history'] }) {
  const currency = points[0]?.currency;
  const title = `Over time${currency ? `, in ${currency} funds` : ''}`;
  const line = (name: string, key: 'amount' | 'repoAmount') => ({
    name,
    line: key === 'amount' ? ('main' as const) : ('second' as const),
    points: points.map((point) => ({
      x: Date.parse(point.date),
      y: point[key],
      words: `${point.date}: ${formatCell(point[key], 'amount')}${key === 'amount' ? `, ${formatCell(point.share, 'share')} of assets` : ''}`,
    })),
  });
  const series = [
    line('Amount', 'amount'),
    ...(points.some(({ repoAmount }) => repoAmount > 0) ? [line('Repo', 'repoAmount')] : []),
  ];
  return (
    <Panel title={title}>
      {points.length > 1 && (
        <LineChart
          label={title}
          x={dateAxis(points.map(({ date }) => date))}
          y={valueAxis([0, ...series.flatMap((one) => one.points.map(({ y }) => y))], 'amount')}
          series={series}
          height={200}
        />
      )}
      <Table
        rows={points.toReversed()}
        columns={[
          { label: 'Date', cell: ({ date }) => date },
          ...SIZE,
          { label: 'Funds', kind: 'number', cell: ({ funds }) => count(funds) },
        ]}
      />
    </Panel>
  );
}

export function GroupPage() {
  const { by = '', key = '' } = useParams();
  const [params] = useSearchParams();
  const [route, date] = [path`/exposure/${by}/${key}`, params.get('date') ?? undefined];
  const query = useGet<GroupDetailJson>(route, { date });
  const { data } = query;
  return (
    <Page
      title={data?.name ?? 'Exposure'}
      about={data && `Held by ${plural(data.holders.length, 'fund')}, on the reports up to ${data.date}.`}
    >
      <Loaded query={query}>
        {({ history, members, holders }) => (
          <div className="columns">
            <div className="stack">
              {[...new Set(history.map(({ currency }) => currency))].map((currency) => (
                <OverTime key={currency} points={history.filter((point) => point.currency === currency)} />
              ))}
            </div>
            <div className="stack">
              <Panel
                title="Obligors"
                aside={<ExportLinks route={route} query={{ date, list: 'obligors' }} />}
              >
                <Table
                  rows={members}
                  columns={[
                    {
                      label: 'Name',
                      kind: 'wide',
                      cell: (member) => <ObligorLink id={member.key} name={member.name} />,
                    },
                    ...SIZE,
                  ]}
                />
              </Panel>
              <Panel
                title="Funds"
                aside={<ExportLinks route={route} query={{ date }} />}
                note="Each share is of that fund's own assets."
              >
                <Table
                  rows={holders}
                  columns={[
                    {
                      label: 'Fund',
                      kind: 'wide',
                      cell: ({ subjectId, name }) => <SubjectLink id={subjectId} name={name} />,
                    },
                    ...SIZE,
                  ]}
                />
              </Panel>
            </div>
          </div>
        )}
      </Loaded>
    </Page>
  );
}
