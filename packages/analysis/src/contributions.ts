import type { DomainEvent } from '@notchwatch/events';
import {
  breakdownOf,
  groupBy,
  sumOf,
  type Inputs,
  type RatedPart,
  type SummedFigure,
} from '@notchwatch/methodologies';

/** How the calculation took one row of a report. Of a holding in several parts, the rating is the lowest. */
export type RowRating = Omit<RatedPart, 'item'>;

export interface Contributions {
  readonly figures: readonly SummedFigure[];
  /** In the report's order; null for a row that the calculation leaves out. */
  readonly rows: readonly (RowRating | null)[];
}

function itemsIn({ type, data }: DomainEvent): readonly RatedPart['item'][] {
  if (type === 'holdings.reported') return data.holdings;
  return type === 'loans.reported' ? data.loans : [];
}

function rowOf(parts: readonly RatedPart[], figures: readonly SummedFigure[]): RowRating | null {
  const [lowest] = parts.toSorted((a, b) => (b.rating?.notch ?? 0) - (a.rating?.notch ?? 0));
  if (!lowest) return null;
  const { item: _, party, source, ...rated } = lowest;
  const stated = figures.filter(({ key }) => key in lowest.contributions);
  return {
    ...rated,
    party: party && { key: party.key, name: party.name },
    source: parts.length > 1 ? `${source}; the lowest of ${parts.length} parts` : source,
    contributions: Object.fromEntries(
      stated.map(({ key }) => [key, sumOf(parts, ({ contributions }) => contributions[key] ?? 0)]),
    ),
  };
}

/** Runs the methodology, and lays its workings beside the rows of one report. Undefined if the result rests on no row of it. */
export function contributionsTo(inputs: Inputs, sequence: number): Contributions | undefined {
  const report = inputs.own.find((event) => event.sequence === sequence);
  const breakdown = report && breakdownOf(inputs);
  if (!breakdown) return undefined;
  const partsOf = groupBy(breakdown.parts, ({ item }) => item);
  const rows = itemsIn(report).map((item) => rowOf(partsOf.get(item) ?? [], breakdown.figures));
  return rows.some(Boolean) ? { figures: breakdown.figures, rows } : undefined;
}
