import type { PeersJson } from '@notchwatch/api';
import type { PeerMeasure } from '@notchwatch/analysis';
import { PEER_COLUMNS } from '@notchwatch/analysis/wording';
import { path } from '../api/client.ts';
import { monthAxis, valueAxis } from '../charts/axes.ts';
import { LineChart } from '../charts/line-chart.tsx';
import type { TabProps } from '../subject/tab.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { SelectFilter, useFilters } from '../ui/list.tsx';
import { SubjectLink, Tag } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { label, percent, plural } from '../ui/words.ts';
import { LongTable, useAnalysis } from './parts.tsx';

const AMONG = [
  ['originator', 'Same product and originator'],
  ['product', 'Same product, any originator'],
] as const;

function MeasureChart({ label: title, definition, points }: PeerMeasure) {
  const values = points
    .flatMap(({ deal, lowest, highest }) => [deal, lowest, highest])
    .filter((one) => one !== null);
  if (values.length === 0) return null;
  const line = (key: 'deal' | 'median') =>
    points.map(({ month, peers, [key]: y }) => ({
      x: month,
      y,
      words: `Month ${month}: ${percent(y ?? 0, 2)}${key === 'median' ? `, the median of ${plural(peers, 'peer')}` : ''}`,
    }));
  const spans = points.flatMap(({ month, lowest, highest }) =>
    lowest === null || highest === null ? [] : [{ x: month, low: lowest, high: highest }],
  );
  return (
    <Panel title={title} aside={definition}>
      <LineChart
        label={`${title} by months since closing, against the peers' median and range`}
        x={monthAxis(points.length - 1)}
        y={valueAxis([0, ...values], 'share')}
        series={[
          { name: 'This deal', line: 'main', points: line('deal') },
          ...(spans.length > 0 ? [{ name: 'Median', line: 'second', points: line('median') } as const] : []),
        ]}
        range={spans.length > 0 ? { name: 'Range', spans } : undefined}
        caption="By months since closing"
      />
    </Panel>
  );
}

function Comparison({
  subjectId,
  summary,
  notes,
  measures,
  peers,
  leftOut,
  basis,
  among,
}: PeersJson & { readonly among: string }) {
  const exportOf = (list: string) => (
    <ExportLinks route={path`/subjects/${subjectId}/peers`} query={{ among, list }} />
  );
  const figures = PEER_COLUMNS.map(([heading, cell]): Column<PeerMeasure> => ({
    label: heading,
    kind: 'number',
    cell: ({ latest }) => cell(latest),
  }));
  return (
    <>
      <Notice tone={measures.some(({ position }) => position === 'worst') ? 'warning' : 'info'}>
        {summary}
      </Notice>
      {peers.length > 0 && (
        <Panel title="At the same age" aside={exportOf('measures')} note={notes.join(' ')}>
          <Table
            rows={measures}
            columns={[
              { label: 'Figure', kind: 'wide', cell: (measure) => measure.label },
              ...figures,
              {
                label: 'Position',
                cell: ({ position }) =>
                  position === 'worst' ? <Tag tone="warning">Worst</Tag> : label(position),
              },
            ]}
          />
        </Panel>
      )}
      <div className="charts">
        {measures.map((measure) => (
          <MeasureChart key={measure.measure} {...measure} />
        ))}
      </div>
      {peers.length > 0 && (
        <Panel
          title={basis === 'product' ? 'Peers of the same product, from any originator' : 'Peers'}
          aside={exportOf('peers')}
        >
          <LongTable
            rows={peers}
            columns={[
              { label: 'Deal', cell: ({ subjectId, name }) => <SubjectLink id={subjectId} name={name} /> },
              { label: 'Originators', kind: 'wide', cell: ({ originators }) => originators.join(', ') },
              { label: 'Closed', cell: ({ closingDate }) => closingDate },
              { label: 'Months reported', kind: 'number', cell: ({ age }) => age },
              { label: 'Status', cell: ({ status }) => label(status) },
            ]}
          />
        </Panel>
      )}
      {leftOut.length > 0 && (
        <Panel title="Left out">
          <LongTable
            rows={leftOut}
            columns={[
              { label: 'Deal', cell: ({ subjectId, name }) => <SubjectLink id={subjectId} name={name} /> },
              { label: 'Why', kind: 'wide', cell: ({ reason }) => reason },
            ]}
          />
        </Panel>
      )}
    </>
  );
}

export function PeersTab({ subject: { subjectId, assessmentId } }: TabProps) {
  const filters = useFilters({ among: 'originator' });
  const query = useAnalysis<PeersJson>(path`/subjects/${subjectId}/peers`, filters.values, assessmentId);
  return (
    <>
      <div className="row">
        <SelectFilter filters={filters} name="among" label="Compare with" options={AMONG} />
      </div>
      <Loaded query={query}>{(answer) => <Comparison {...answer} among={filters.values.among} />}</Loaded>
    </>
  );
}
