import type { FundPeersJson, FundPeersRowJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { path } from '../api/client.ts';
import { useGet, useList } from '../api/queries.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { ListTable, SearchFilter, SelectFilter, useFilters } from '../ui/list.tsx';
import { Bar, Mark, Nothing, Rating, SubjectLink } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { count, formatCell, label, percent, plural } from '../ui/words.ts';

/** Among fewer peers than this, the weakest tenth means nothing. */
const ENOUGH_PEERS = 5;
const isOutlier = (weakerThan: number | null, peers: number) =>
  peers >= ENOUGH_PEERS && (weakerThan ?? 0) >= 0.9;

const withMedian = (
  heading: string,
  metric: 'wamDays' | 'overnightLiquidityShare' | 'weeklyLiquidityShare' | 'stabilityScore',
  format: (value: number) => string,
): Column<FundPeersRowJson> => ({
  label: heading,
  kind: 'number',
  cell(row) {
    const [value, median] = [row[metric], row[`${metric}Median`]];
    if (value === null) return <Nothing />;
    return (
      <>
        {isOutlier(row[`${metric}WeakerThan`], row.peers) ? (
          <Mark tone="warning">{format(value)}</Mark>
        ) : (
          format(value)
        )}{' '}
        <span className="muted">({median === null ? '–' : format(median)})</span>
      </>
    );
  },
});

export function FundsPage() {
  const filters = useFilters({ type: '', search: '' });
  return (
    <Page
      title="Money funds"
      about="Each fund's figures, with its peers' median in brackets. A marked one is weaker than nine in ten of them."
      actions={<ExportLinks route="/funds" query={filters.query} />}
    >
      <ListTable
        query={useList<FundPeersRowJson>('/funds', filters.query)}
        filters={filters}
        controls={
          <>
            <SelectFilter
              filters={filters}
              name="type"
              options={[
                ['', 'Any type'],
                ['government', 'Government'],
                ['prime', 'Prime'],
                ['municipal', 'Municipal'],
              ]}
            />
            <SearchFilter filters={filters} name="search" />
          </>
        }
        empty={<Empty title="No money fund has an outcome" />}
        linked
        rowKey={({ subjectId }) => subjectId}
        columns={[
          {
            label: 'Fund',
            kind: 'wide',
            cell: ({ subjectId, name }) => <SubjectLink id={subjectId} name={name} />,
          },
          { label: 'Type', cell: ({ type, currency }) => `${label(type)} ${currency ?? ''}` },
          { label: 'Peers', kind: 'number', cell: ({ peers }) => count(peers) },
          { label: 'As of', kind: 'minor', cell: ({ asOf }) => asOf },
          { label: 'Indicated', cell: ({ outcome }) => <Rating symbol={outcome} /> },
          withMedian('WAM, days', 'wamDays', (days) => days.toFixed(0)),
          withMedian('Overnight liquidity', 'overnightLiquidityShare', (share) => percent(share, 0)),
          withMedian('Weekly liquidity', 'weeklyLiquidityShare', (share) => percent(share, 0)),
          withMedian('Stability score', 'stabilityScore', (score) => score.toFixed(2)),
        ]}
      />
    </Page>
  );
}

type Measure = FundPeersJson['measures'][number];

const inUnit = (heading: string, key: 'value' | 'median'): Column<Measure> => ({
  label: heading,
  kind: 'number',
  cell: (measure) => formatCell(measure[key], measure.unit),
});

/** Shown for a money fund that has peers. */
export function FundPeersPanel({ subjectId }: { readonly subjectId: string }) {
  const query = useGet<FundPeersJson>(path`/funds/${subjectId}`);
  if (query.isPending || query.data?.peers === 0) return null;
  return (
    <Loaded query={query}>
      {({ type, peers, measures }) => (
        <Panel
          title="Against its peers"
          aside={
            <>
              <Link to={`/funds?type=${type}`}>{plural(peers, `other ${type} fund`)}</Link>
              <ExportLinks route={path`/funds/${subjectId}`} />
            </>
          }
        >
          <Table
            rows={measures}
            columns={[
              { label: 'Measure', cell: (measure) => measure.label },
              inUnit('Fund', 'value'),
              inUnit('Median', 'median'),
              {
                label: 'Middle half',
                kind: 'number',
                cell: ({ lowerQuartile, upperQuartile, unit }) =>
                  `${formatCell(lowerQuartile, unit).replace(/ days?$/, '')} to ${formatCell(upperQuartile, unit)}`,
              },
              {
                label: 'Weaker than',
                kind: 'number',
                hint: 'The share of its peers that show less risk',
                cell: ({ weakerThan }) =>
                  weakerThan === null ? (
                    <Nothing />
                  ) : (
                    <span className="measure">
                      {percent(weakerThan, 0)}
                      <Bar share={weakerThan} tone={isOutlier(weakerThan, peers) ? 'warning' : undefined} />
                    </span>
                  ),
              },
            ]}
          />
        </Panel>
      )}
    </Loaded>
  );
}
