import type { Assessment, Section } from '@notchwatch/methodologies';
import { formatCell } from '../ui/words.ts';
import { chanceAxis, dateAxis, valueAxis } from './axes.ts';
import { LineChart, type Series } from './line-chart.tsx';

export const sectionOf = ({ explanation }: Assessment, id: string): Section | undefined =>
  explanation.sections.find((section) => section.id === id);

const share = (value: number): string => formatCell(value, 'share');

/** The chance that the pool loses more than each amount, over the tranches that such a loss would reach. */
export function LossChart({
  distribution,
  tranches,
}: {
  readonly distribution: Section;
  readonly tranches?: Section;
}) {
  const points = distribution.rows.flatMap(({ loss, exceedance }) =>
    typeof loss === 'number' && typeof exceedance === 'number' && exceedance > 0
      ? [
          {
            x: loss,
            y: exceedance,
            words: `A loss above ${share(loss)} has a chance of ${share(exceedance)}`,
          },
        ]
      : [],
  );
  if (points.length === 0) return <p className="padded muted">The pool is not expected to lose anything.</p>;

  // Tranches that rank equally share one band.
  const classes = Map.groupBy(
    (tranches?.rows ?? []).filter(({ attachment, detachment }) => Number(detachment) > Number(attachment)),
    ({ attachment }) => Number(attachment),
  );
  const x = valueAxis([0, 1.15 * Math.max(...points.map((point) => point.x), ...classes.keys())], 'share', 8);
  const end = x.ticks.at(-1) ?? 1;
  const bands = [...classes].map(([from, rows]) => ({
    from,
    to: Math.min(Number(rows[0]?.detachment), end),
    name: rows.map(({ trancheId }) => trancheId).join(', '),
    noun: rows.length > 1 ? 'Tranches' : 'Tranche',
    words: rows.flatMap(({ outcome }) => outcome ?? []).join(', '),
  }));
  return (
    <LineChart
      label="The chance of each pool loss, over the tranche stack"
      height={280}
      x={x}
      y={chanceAxis(points.map((point) => point.y))}
      series={[{ name: 'Chance that the pool loses more (log scale)', line: 'main', points }]}
      bands={bands}
      caption="Each band is the pool loss that falls on a tranche, before any guarantee or excess spread."
    />
  );
}

export function LtvChart({
  projection,
  assessment,
}: {
  readonly projection: Section;
  readonly assessment: Assessment;
}) {
  const dates = projection.rows.map(({ date }) => String(date));
  const along = (key: string): Series['points'] =>
    projection.rows.map(({ date, [key]: value }) => ({
      x: Date.parse(String(date)),
      y: typeof value === 'number' ? value : null,
      words: `${date}: ${formatCell(value, 'share')}`,
    }));
  const series: Series[] = [
    { name: 'On the outlook', line: 'main', points: along('ltv') },
    { name: 'Under the combined stress', line: 'second', points: along('stressedLtv') },
  ];
  const edge = assessment.headroom.find(({ metric }) => metric === 'projectedLtv')?.threshold;
  if (edge) {
    const points = dates.map((date) => ({ x: Date.parse(date), y: edge }));
    series.push({ name: `Next grade down, above ${share(edge)}`, line: 'limit', points });
  }
  const values = series.flatMap(({ points }) => points.flatMap(({ y }) => y ?? []));
  return (
    <LineChart
      label="Projected LTV by year"
      height={220}
      x={dateAxis(dates)}
      y={valueAxis(values, 'share')}
      series={series}
    />
  );
}
