import type { HistoryPoint } from '@notchwatch/analysis';
import type { Assessment, Headroom } from '@notchwatch/methodologies';
import { Link } from 'react-router';
import { path } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { dateAxis, valueAxis } from '../charts/axes.ts';
import { LineChart, type Series } from '../charts/line-chart.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { Nothing, Rating } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { formatCell, label } from '../ui/words.ts';
import { explanationPath } from './explanation-tab.tsx';
import { OutcomeChart } from './outcome-chart.tsx';
import type { TabProps } from './tab.ts';

type Point = HistoryPoint & Pick<Assessment, 'asOf' | 'headroom'>;

const MOST_POINTS = 120;

interface Plotted {
  /** Oldest first. */
  readonly points: readonly Point[];
}

function MeasureChart({ points, measure }: Plotted & { readonly measure: Headroom }) {
  const { metric, trancheId, unit } = measure;
  const along = (key: 'value' | 'threshold') =>
    points.map(({ date, headroom }) => {
      const y = headroom.find((row) => row.metric === metric && row.trancheId === trancheId)?.[key] ?? null;
      return { x: Date.parse(date), y, words: `${date}: ${formatCell(y, unit)}` };
    });
  const series: Series[] = [
    { name: unit === 'days' ? 'Days' : 'Measure', line: 'main', points: along('value') },
    { name: 'Next threshold at the time', line: 'limit', stepped: true, points: along('threshold') },
  ];
  const values = series.flatMap((one) => one.points.flatMap(({ y }) => y ?? []));
  const title = trancheId ? `Tranche ${trancheId}: ${measure.label}` : measure.label;
  return (
    <Panel title={title} aside={formatCell(measure.value, unit)}>
      <LineChart
        label={`${title} over time, against its threshold`}
        x={dateAxis(points.map(({ date }) => date))}
        y={valueAxis(values, unit)}
        series={series}
      />
    </Panel>
  );
}

export function whyItMoved({ movement, missing }: HistoryPoint): string | undefined {
  if (!movement) return missing?.join(' ');
  const obligors = movement.obligors.map(
    ({ name, from, to }) => `${name} ${from ?? 'unrated'} → ${to ?? 'unrated'}`,
  );
  return [movement.causes.map(label).join(', '), obligors.join('; ')].filter(Boolean).join(': ');
}

function History({ subject, points }: TabProps & Plotted) {
  const latest = points.findLast(({ status }) => status === 'scored');
  const trancheIds = [
    ...new Set(points.flatMap(({ status, outcomes }) => (status === 'scored' ? Object.keys(outcomes) : []))),
  ];
  return (
    <>
      <div className="charts">
        {trancheIds.map((trancheId) => (
          <OutcomeChart key={trancheId} subject={subject} points={points} trancheId={trancheId} />
        ))}
        {latest?.headroom.map((measure, at) => (
          <MeasureChart key={at} points={points} measure={measure} />
        ))}
      </div>
      <Panel
        title="Assessments"
        aside={
          <>
            {points.length === MOST_POINTS && `The latest ${MOST_POINTS}`}
            <ExportLinks route={path`/subjects/${subject.subjectId}/assessments`} />
          </>
        }
      >
        <Table
          linked
          rows={points.toReversed()}
          columns={[
            {
              label: 'Date',
              cell: ({ date, assessmentId }) => (
                <Link to={explanationPath(subject.subjectId, assessmentId)}>{date}</Link>
              ),
            },
            { label: 'On', cell: ({ report }) => (report ? 'A report' : 'Later facts') },
            ...trancheIds.map((trancheId) => ({
              label: trancheId ? `Tranche ${trancheId}` : 'Indicated',
              cell: ({ outcomes, status }: Point) =>
                status === 'scored' ? (
                  <Rating symbol={outcomes[trancheId]} />
                ) : (
                  <Nothing>{label(status)}</Nothing>
                ),
            })),
            { label: 'Why it moved', kind: 'wide', cell: whyItMoved },
          ]}
        />
      </Panel>
    </>
  );
}

export function HistoryTab({ subject }: TabProps) {
  return (
    <Loaded query={useList<Point>(path`/subjects/${subject.subjectId}/assessments`, { limit: MOST_POINTS })}>
      {({ items }) =>
        items.length > 0 ? (
          <History subject={subject} points={items.toReversed()} />
        ) : (
          <Empty title="It has no history yet" />
        )
      }
    </Loaded>
  );
}
