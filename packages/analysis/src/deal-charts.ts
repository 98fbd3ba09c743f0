import {
  assessmentSchema,
  groupBy,
  SINCE_CLOSING,
  type Assessment,
  type Cell,
  type UsualDelinquency,
} from '@notchwatch/methodologies';
import { z } from 'zod';

const series = z.object({
  name: z.string(),
  role: z.enum(['actual', 'base-case', 'limit']),
  /** One for each of the chart's dates; null where there is no figure. */
  values: z.array(z.number().nullable()),
});
type Series = z.infer<typeof series>;

export const dealChartSchema = z.object({
  kind: z.enum(['defaults', 'delinquency', 'enhancement', 'trigger']),
  title: z.string(),
  trancheId: z.string().optional(),
  note: z.string().optional(),
  unit: assessmentSchema.shape.headroom.element.shape.unit,
  /** Of the reports, oldest first. */
  dates: z.array(z.string()),
  /** The actual figure comes first. */
  series: z.array(series),
  /** The triggers on this chart that are breached, as of the last report that was scored. */
  breached: z.array(z.string()),
});
export type DealChart = z.infer<typeof dealChartSchema>;

type Assessed = Pick<Assessment, 'status' | 'asOf' | 'metrics' | 'tranches' | 'headroom' | 'explanation'>;
type Values = Series['values'];

const numberIn = (cell: unknown): number | null => (typeof cell === 'number' ? cell : null);
const hasFigures = (values: Values): boolean => values.some((value) => value !== null);

const rowsOf = ({ explanation }: Assessed, id: string): Record<string, Cell>[] =>
  explanation.sections.find((section) => section.id === id)?.rows ?? [];

/** One for each report date: the last that was scored. A report that was never scored leaves a gap. */
function byReport(assessments: readonly Assessed[]): [string, Assessed][] {
  const reports = new Map<string, Assessed>();
  for (const assessment of assessments) {
    const { asOf, status } = assessment;
    if (asOf && (status === 'scored' || !reports.has(asOf))) reports.set(asOf, assessment);
  }
  return [...reports].sort(([a], [b]) => a.localeCompare(b));
}

interface TriggerLine extends Pick<DealChart, 'unit'> {
  readonly label: string;
  readonly metric: string;
  readonly values: Values;
  readonly limits: Values;
  readonly breached: boolean;
}

/** Each trigger that was ever tested. Two with one label are told apart by their order in the terms. */
function triggerLines(reports: readonly Assessed[]): TriggerLine[] {
  const tables = reports.map((report) => groupBy(rowsOf(report, 'triggers'), (row) => String(row.trigger)));
  const latest = tables[reports.findLastIndex(({ status }) => status === 'scored')];
  const tested = new Map(reports.flatMap(({ headroom }) => headroom).map((room) => [room.label, room]));
  return [...new Set(tables.flatMap((table) => [...table.keys()]))].flatMap((label) => {
    const room = tested.get(`${label} trigger`);
    if (!room) return [];
    const count = Math.max(...tables.map((table) => table.get(label)?.length ?? 0));
    return Array.from({ length: count }, (_, nth) => ({
      label: count > 1 ? `${label} (${nth + 1})` : label,
      metric: room.metric.split(':')[1] ?? '',
      unit: room.unit,
      values: tables.map((table) => numberIn(table.get(label)?.[nth]?.value)),
      limits: tables.map((table) => numberIn(table.get(label)?.[nth]?.limit)),
      breached: latest?.get(label)?.[nth]?.status === 'breached',
    }));
  });
}

/** A limit belongs beside a line only if the trigger tests that very figure, and not a mean or a part of it. */
const testsTheSame = ({ values }: TriggerLine, actual: Values): boolean =>
  values.every((value, at) => value === null || Math.abs(value - (actual[at] ?? Infinity)) < 1e-9);

const limitOf = ({ label, limits }: TriggerLine): Series => ({
  name: `Trigger: ${label}`,
  role: 'limit',
  values: limits,
});

type Draft = Omit<DealChart, 'dates' | 'breached'> & { readonly triggerMetric?: string };

function poolCharts(reports: readonly Assessed[], usual: UsualDelinquency | undefined): Draft[] {
  const figure = (name: string) =>
    reports.map((report) => numberIn(rowsOf(report, 'base-case').find((row) => row.figure === name)?.value));
  const delinquency = reports.map(({ metrics }) => numberIn(metrics.delinquencyRate));
  return [
    {
      kind: 'defaults',
      title: 'Cumulative defaults',
      note: 'Of the pool at closing. The base case is the one that each report was held against, before re-basing.',
      unit: 'share',
      triggerMetric: 'cumulative-default-rate',
      series: [
        { name: 'Actual', role: 'actual', values: figure(SINCE_CLOSING.actual) },
        { name: 'Base case', role: 'base-case', values: figure(SINCE_CLOSING.expected) },
      ],
    },
    {
      kind: 'delinquency',
      title: 'Delinquency',
      note: '30 days or more, of the current pool. Where a report gives none, the last figure stands.',
      unit: 'share',
      triggerMetric: 'delinquency-rate',
      series: [
        { name: 'Actual', role: 'actual', values: delinquency },
        {
          name: usual?.stated ? 'Base case' : 'Usual level (assumed)',
          role: 'base-case',
          values: reports.map(() => usual?.rate ?? null),
        },
      ],
    },
  ];
}

function enhancementCharts(reports: readonly Assessed[]): Draft[] {
  const trancheIds = new Set(reports.flatMap(({ tranches = [] }) => tranches.map((one) => one.trancheId)));
  const toCome = reports.map(({ metrics }) => numberIn(metrics.baseDefaultRate));
  return [...trancheIds].map((trancheId) => {
    const metric = (name: string) =>
      reports.map(({ tranches }) =>
        numberIn(tranches?.find((one) => one.trancheId === trancheId)?.metrics[name]),
      );
    const outcomes = reports.flatMap(
      ({ tranches }) => tranches?.find((one) => one.trancheId === trancheId)?.outcome ?? [],
    );
    const [first, last] = [outcomes[0], outcomes.at(-1)];
    // Without the outcomes in its name, a line that is never crossed would pass for a tranche that never fell.
    const required = `Required for its outcome (${first === last ? last : `${first} at first, ${last} now`})`;
    return {
      kind: 'enhancement',
      title: `Tranche ${trancheId}: Credit enhancement`,
      trancheId,
      note: 'Of the current pool. The requirement is that of the outcome at the time, so it drops when the outcome falls.',
      unit: 'share',
      series: [
        { name: 'Available', role: 'actual', values: metric('availableEnhancement') },
        { name: 'Base-case defaults to come', role: 'base-case', values: toCome },
        { name: required, role: 'limit', values: metric('requiredEnhancement') },
      ],
    };
  });
}

/**
 * A deal's defaults, delinquency and enhancement against the base case and the triggers. The figures are read from its
 * assessments, oldest first, and none is worked out again. A trigger on any other figure gets a chart of its own.
 */
export function dealCharts(assessments: readonly Assessed[], usual?: UsualDelinquency): DealChart[] {
  const dated = byReport(assessments);
  const [dates, reports] = [dated.map(([date]) => date), dated.map(([, report]) => report)];
  const drafts = [...poolCharts(reports, usual), ...enhancementCharts(reports)].filter((draft) =>
    hasFigures(draft.series[0]?.values ?? []),
  );
  const triggers = groupBy(triggerLines(reports), (trigger): Draft => {
    const { label, metric, unit, values } = trigger;
    const shared = drafts.find(
      (draft) => draft.triggerMetric === metric && testsTheSame(trigger, draft.series[0]?.values ?? []),
    );
    return (
      shared ?? { kind: 'trigger', title: label, unit, series: [{ name: 'Actual', role: 'actual', values }] }
    );
  });
  return [...new Set([...drafts, ...triggers.keys()])].map((draft) => {
    const { triggerMetric: _, ...chart } = draft;
    const own = triggers.get(draft) ?? [];
    return {
      ...chart,
      dates,
      series: [...chart.series.filter(({ values }) => hasFigures(values)), ...own.map(limitOf)],
      breached: own.filter(({ breached }) => breached).map(({ label }) => label),
    };
  });
}
