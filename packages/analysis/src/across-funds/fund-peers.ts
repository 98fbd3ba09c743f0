import { daysBetween, type InstrumentType } from '@notchwatch/events';
import { settle, sumOf, type Assessment } from '@notchwatch/methodologies';
import { z } from 'zod';

export const FUND_TYPES = ['government', 'prime', 'municipal'] as const;

/** The value that a fund holds of one type of instrument. */
export interface Allocation {
  readonly type: InstrumentType;
  /** For a repo: all of its collateral is cash, or government or agency paper. */
  readonly isSecuredByGovernment: boolean;
  readonly value: number;
}

const GOVERNMENT: readonly InstrumentType[] = ['cash', 'government', 'agency'];
const MUNICIPAL: readonly InstrumentType[] = ['municipal', 'vrdn'];

/** The thresholds are those of US rules: 99.5% for a government fund, and 80% for the paper that a fund is named for. */
export function fundTypeOf(allocations: readonly Allocation[]): (typeof FUND_TYPES)[number] {
  const shareOf = (counts: (allocation: Allocation) => boolean) =>
    settle(
      sumOf(allocations.filter(counts), ({ value }) => value) / sumOf(allocations, ({ value }) => value),
    );
  if (
    shareOf(({ type, isSecuredByGovernment }) => GOVERNMENT.includes(type) || isSecuredByGovernment) >= 0.995
  )
    return 'government';
  return shareOf(({ type }) => MUNICIPAL.includes(type)) >= 0.8 ? 'municipal' : 'prime';
}

/** `worse` is the direction of more risk. */
const MEASURES = [
  { metric: 'wamDays', label: 'WAM', unit: 'days', worse: 1 },
  { metric: 'walDays', label: 'WAL', unit: 'days', worse: 1 },
  { metric: 'overnightLiquidityShare', label: 'Overnight liquidity', unit: 'share', worse: -1 },
  { metric: 'weeklyLiquidityShare', label: 'Weekly liquidity', unit: 'share', worse: -1 },
  { metric: 'stabilityScore', label: 'Stability score', unit: 'number', worse: 1 },
] as const;

const figure = z.number().nullable();

export const fundPeersSchema = z.object({
  subjectId: z.string(),
  name: z.string().nullable(),
  asOf: z.string(),
  outcome: z.string().nullable(),
  type: z.enum(FUND_TYPES),
  currency: z.string().nullable(),
  peers: z
    .number()
    .describe('the other money funds of its type and currency, with a report of about the same date'),
  measures: z.array(
    z.object({
      metric: z.string(),
      label: z.string(),
      unit: z.enum(['days', 'share', 'number']),
      value: figure,
      lowerQuartile: figure,
      median: figure,
      upperQuartile: figure,
      weakerThan: figure.describe('the share of its peers that show less risk'),
    }),
  ),
});
export type FundPeers = z.infer<typeof fundPeersSchema>;

export type MoneyFund = Omit<FundPeers, 'peers' | 'measures'> & Pick<Assessment, 'metrics'>;

/** Funds file on different days, so a peer's report may be two months off (assumed). */
const DAYS_APART = 62;

/** Interpolates between the two nearest values, as a spreadsheet's QUARTILE does. */
function quantile(sorted: readonly number[], level: number): number | null {
  const place = (sorted.length - 1) * level;
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below === undefined || above === undefined ? null : settle(below + (above - below) * (place % 1));
}

export function againstPeers({ metrics, ...fund }: MoneyFund, all: readonly MoneyFund[]): FundPeers {
  const peers = all.filter(
    ({ subjectId, type, currency, asOf }) =>
      subjectId !== fund.subjectId &&
      type === fund.type &&
      currency === fund.currency &&
      Math.abs(daysBetween(asOf, fund.asOf)) <= DAYS_APART,
  );
  const measures = MEASURES.map(({ worse, ...measure }) => {
    const own = metrics[measure.metric];
    const value = typeof own === 'number' ? own : null;
    const values = peers
      .map((peer) => peer.metrics[measure.metric])
      .filter((other) => typeof other === 'number')
      .sort((a, b) => a - b);
    const stronger = values.filter((other) => value !== null && (value - other) * worse > 0);
    return {
      ...measure,
      value,
      lowerQuartile: quantile(values, 0.25),
      median: quantile(values, 0.5),
      upperQuartile: quantile(values, 0.75),
      weakerThan: value !== null && values.length > 0 ? stronger.length / values.length : null,
    };
  });
  return { ...fund, peers: peers.length, measures };
}

const LISTED = ['wamDays', 'overnightLiquidityShare', 'weeklyLiquidityShare', 'stabilityScore'] as const;
type Column = `${(typeof LISTED)[number]}${'' | 'Median' | 'WeakerThan'}`;

const columns = LISTED.flatMap((metric) => [metric, `${metric}Median`, `${metric}WeakerThan`]);

/** The same in one flat row, as a spreadsheet takes it. */
export const fundPeersRow = fundPeersSchema
  .omit({ measures: true })
  .extend(Object.fromEntries(columns.map((column) => [column, figure])) as Record<Column, typeof figure>);
export type FundPeersRow = z.infer<typeof fundPeersRow>;

export function asRow({ measures, ...fund }: FundPeers): FundPeersRow {
  const figures = measures.flatMap(({ metric, value, median, weakerThan }) => [
    [metric, value],
    [`${metric}Median`, median],
    [`${metric}WeakerThan`, weakerThan],
  ]);
  return fundPeersRow.parse({ ...fund, ...Object.fromEntries(figures) });
}
