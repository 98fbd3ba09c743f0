import type { CashFlowsJson } from '@notchwatch/api';
import type { CashFlowMonth, CashFlowProjection } from '@notchwatch/methodologies';
import { hasStatus, path } from '../api/client.ts';
import { dateAxis, valueAxis } from '../charts/axes.ts';
import { LineChart, type Series } from '../charts/line-chart.tsx';
import type { TabProps } from '../subject/tab.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { SelectFilter, useFilters } from '../ui/list.tsx';
import { Mark, Nothing } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { formatCell, label, percent } from '../ui/words.ts';
import { LongTable, useAnalysis } from './parts.tsx';

const SCENARIOS = {
  base: { name: 'Base case', line: 'main' },
  'break-even': { name: 'Break-even', line: 'limit' },
  called: { name: 'Base case, called', line: 'second' },
} as const;

const money = (value: number): string => formatCell(value, 'amount');

function Payment({ paidInFull, repaidOn, unpaid }: CashFlowProjection) {
  if (paidInFull) return repaidOn ?? <Nothing />;
  return <Mark tone="critical">{repaidOn ? 'Interest is late' : `${money(unpaid)} unpaid`}</Mark>;
}

const SUMMARY: readonly Column<CashFlowProjection>[] = [
  { label: 'Tranche', cell: ({ trancheId }) => trancheId },
  {
    label: 'Scenario',
    kind: 'wide',
    cell: ({ scenario, rating }) => SCENARIOS[scenario].name + (rating ? `, under ${rating} stresses` : ''),
  },
  { label: 'Defaults', kind: 'number', cell: ({ defaultRate }) => percent(defaultRate, 2) },
  { label: 'Timing', cell: ({ defaultTiming }) => label(defaultTiming) },
  { label: 'Prepayments', kind: 'number', cell: ({ prepaymentRate }) => percent(prepaymentRate) },
  { label: 'Rate move', kind: 'number', cell: ({ rateShift }) => percent(rateShift, 2) },
  {
    label: 'Set aside',
    kind: 'number',
    hint: 'For risks outside the pool, such as commingling',
    cell: ({ setAside }) => money(setAside),
  },
  { label: 'Life, years', kind: 'number', cell: ({ averageLifeYears }) => averageLifeYears?.toFixed(2) },
  { label: 'Repaid', cell: Payment },
];

type Amount = Exclude<keyof CashFlowMonth, 'month' | 'date' | 'breached'>;

const AMOUNTS: readonly (readonly [Amount, string, always?: true])[] = [
  ['interest', 'Interest', true],
  ['principal', 'Principal', true],
  ['closing', 'Balance', true],
  ['interestArrears', 'Arrears'],
  ['poolBalance', 'Opening pool', true],
  ['defaults', 'Defaults', true],
  ['recoveries', 'Recoveries'],
  ['purchases', 'Purchases'],
  ['reserve', 'Reserve'],
  ['liquidityDrawn', 'Liquidity drawn'],
];

const monthColumns = (months: readonly CashFlowMonth[]): (Column<CashFlowMonth> | false)[] => [
  { label: 'Date', cell: ({ date }) => date },
  ...AMOUNTS.filter(([key, , always]) => always ?? months.some((month) => month[key] > 0)).map(
    ([key, name]): Column<CashFlowMonth> => ({
      label: name,
      kind: 'number',
      cell: (month) => money(month[key]),
    }),
  ),
  months.some(({ breached }) => breached) && { label: 'Triggers breached', cell: ({ breached }) => breached },
];

interface ChartProps {
  readonly title: string;
  readonly projections: readonly CashFlowProjection[];
  readonly pointsOf: (months: readonly CashFlowMonth[]) => (readonly [date: string, amount: number])[];
}

function Chart({ title, projections, pointsOf }: ChartProps) {
  const series = projections.map(({ scenario, months }): Series => ({
    ...SCENARIOS[scenario],
    points: pointsOf(months).map(([date, y]) => ({ x: Date.parse(date), y, words: `${date}: ${money(y)}` })),
  }));
  const points = projections.flatMap(({ months }) => pointsOf(months));
  return (
    <Panel title={title}>
      <LineChart
        label={`${title}, by month`}
        height={240}
        x={dateAxis(points.map(([date]) => date))}
        y={valueAxis([0, ...points.map(([, amount]) => amount)], 'amount')}
        series={series}
      />
    </Panel>
  );
}

function Projections({ flows: { subjectId, asOf, notes, projections } }: { readonly flows: CashFlowsJson }) {
  const tranches = [...new Set(projections.map(({ trancheId }) => trancheId))];
  const filters = useFilters({ tranche: tranches[0] ?? '', scenario: 'base' });
  const { tranche, scenario } = filters.values;
  const ofTranche = projections.filter(({ trancheId }) => trancheId === tranche);
  const shown = ofTranche.find((one) => one.scenario === scenario);
  const file = path`/subjects/${subjectId}/cash-flows/export`;
  if (tranches.length === 0) return <Empty title="The terms have no tranches to project" />;
  return (
    <>
      <Panel title={`Projected from ${asOf}`} note={notes.join(' ')} aside={<ExportLinks route={file} />}>
        <Table rows={projections} columns={SUMMARY} />
      </Panel>
      <div className="row">
        <SelectFilter
          filters={filters}
          name="tranche"
          options={tranches.map((id) => [id, `Tranche ${id}`] as const)}
        />
        <SelectFilter
          filters={filters}
          name="scenario"
          options={ofTranche.map((one) => [one.scenario, SCENARIOS[one.scenario].name] as const)}
        />
      </div>
      {ofTranche.some(({ months }) => months.length > 0) && (
        <div className="charts pair">
          <Chart
            title={`Tranche ${tranche}: Balance`}
            projections={ofTranche}
            pointsOf={(months) => [
              [asOf, months[0]?.opening ?? 0],
              ...months.map(({ date, closing }) => [date, closing] as const),
            ]}
          />
          <Chart
            title={`Tranche ${tranche}: Interest and principal`}
            projections={ofTranche}
            pointsOf={(months) => months.map(({ date, interest, principal }) => [date, interest + principal])}
          />
        </div>
      )}
      {shown ? (
        <Panel title={`Tranche ${tranche}: ${SCENARIOS[shown.scenario].name}`}>
          <LongTable rows={shown.months} columns={monthColumns(shown.months)} />
        </Panel>
      ) : (
        <Empty title="This tranche has no such projection" />
      )}
    </>
  );
}

export function CashFlowsTab({ subject: { subjectId, assessmentId } }: TabProps) {
  const query = useAnalysis<CashFlowsJson>(path`/subjects/${subjectId}/cash-flows`, {}, assessmentId);
  if (hasStatus(query.error, 422)) return <Notice>{query.error.message}</Notice>;
  return <Loaded query={query}>{(flows) => <Projections flows={flows} />}</Loaded>;
}
