import type { HistoryPoint } from '@notchwatch/analysis';
import { inTermsOf, isShortTerm, SHORT_TERM_SCALE } from '@notchwatch/ratings';
import { useMethodology } from '../api/queries.ts';
import { dateAxis, ratingAxis } from '../charts/axes.ts';
import { LineChart, type Series } from '../charts/line-chart.tsx';
import { Panel } from '../ui/page.tsx';
import type { TabProps } from './tab.ts';

interface Props extends TabProps {
  /** Oldest first. */
  readonly points: readonly HistoryPoint[];
  /** Empty for the subject itself. */
  readonly trancheId: string;
  readonly height?: number;
}

export function OutcomeChart({ subject, points, trancheId, height }: Props) {
  const assigned = subject.ratings.find((rating) => rating.trancheId === trancheId)?.rating;
  const longTerm = useMethodology(subject.methodology)?.scale ?? [];
  const scale = isShortTerm(assigned) ? SHORT_TERM_SCALE : longTerm;
  const along = (symbolAt: (point: HistoryPoint) => string | null | undefined, named?: boolean) =>
    points.map((point) => {
      const step = scale.indexOf(inTermsOf(assigned, symbolAt(point)) ?? '');
      return {
        x: Date.parse(point.date),
        y: step < 0 ? null : step,
        words: named ? `${point.date}: ${scale[step]}` : undefined,
      };
    });
  const series: Series[] = [
    {
      name: 'Indicated',
      line: 'main',
      stepped: true,
      points: along(({ outcomes }) => outcomes[trancheId], true),
    },
  ];
  if (assigned)
    series.push({ name: `Assigned now, ${assigned}`, line: 'second', points: along(() => assigned) });
  const steps = series.flatMap((one) => one.points.flatMap(({ y }) => y ?? []));
  const title = trancheId ? `Tranche ${trancheId}: Indicated outcome` : 'Indicated outcome';
  return (
    steps.length > 0 && (
      <Panel title={title} aside={inTermsOf(assigned, points.at(-1)?.outcomes[trancheId])}>
        <LineChart
          height={height}
          label={`${title} over time`}
          x={dateAxis(points.map(({ date }) => date))}
          y={ratingAxis(scale, steps)}
          series={series}
        />
      </Panel>
    )
  );
}
