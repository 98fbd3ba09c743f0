import type { DealChart } from '@notchwatch/analysis';
import type { PerformanceJson } from '@notchwatch/api';
import { path } from '../api/client.ts';
import { useGet } from '../api/queries.ts';
import { dateAxis, valueAxis } from '../charts/axes.ts';
import { LineChart, type Series } from '../charts/line-chart.tsx';
import { Tag } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { formatCell, percent } from '../ui/words.ts';
import type { TabProps } from './tab.ts';

const LINES = { actual: 'main', 'base-case': 'second', limit: 'limit' } as const;

function Chart({ chart: { title, note, unit, dates, series, breached } }: { readonly chart: DealChart }) {
  const shown = (value: number | null | undefined) =>
    unit === 'share' && typeof value === 'number' ? percent(value, 2) : formatCell(value, unit);
  const lines = series.map(({ name, role, values }): Series => ({
    name,
    line: LINES[role],
    stepped: name.startsWith('Trigger'),
    points: dates.map((date, at) => ({
      x: Date.parse(date),
      y: values[at] ?? null,
      words: `${date}, ${name}: ${shown(values[at])}`,
    })),
  }));
  const figures = series.flatMap(({ values }) => values.filter((value) => value !== null));
  return (
    <Panel
      title={title}
      note={note}
      aside={
        <>
          {breached.length > 0 && <Tag tone="critical">Trigger breached</Tag>}{' '}
          {shown(series[0]?.values.at(-1))}
        </>
      }
    >
      <LineChart
        label={`${title} at each report: ${series.map(({ name }) => name).join(', ')}`}
        height={220}
        x={dateAxis(dates)}
        y={valueAxis(unit === 'ratio' ? figures : [0, ...figures], unit)}
        series={lines}
      />
      <details>
        <summary className="padded">As a table</summary>
        <Table
          rows={[...dates.keys()].reverse()}
          columns={[
            { label: 'Report', cell: (at) => dates[at] },
            ...series.map(({ name, values }) => ({
              label: name,
              kind: 'number' as const,
              cell: (at: number) => shown(values[at]),
            })),
          ]}
        />
      </details>
    </Panel>
  );
}

export function PerformanceTab({ subject: { subjectId, assessmentId } }: TabProps) {
  // The assessment's id asks again after a rescore that moves no alert.
  const query = useGet<PerformanceJson>(path`/subjects/${subjectId}/performance`, {
    assessment: assessmentId ?? undefined,
  });
  return (
    <Loaded query={query}>
      {({ charts, unscored }) => (
        <>
          {unscored.length > 0 && (
            <Notice tone="warning">
              These reports could not be scored, so their figures are not charted: {unscored.join(', ')}.
            </Notice>
          )}
          {charts.length === 0 ? (
            <Empty title="There is nothing to chart">
              The charts need a pool of loans or a trigger, and a report that could be scored.
            </Empty>
          ) : (
            <div className="charts pair">
              {charts.map((chart) => (
                <Chart key={chart.kind + chart.title} chart={chart} />
              ))}
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}
