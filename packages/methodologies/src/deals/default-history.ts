import type { DefaultHistory, Vintage } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { Unscorable, type Deal } from './deal.ts';

/** Cumulative defaults as a share of the original balance. */
export interface Curve {
  readonly vintages: readonly string[];
  readonly lastMonth: number;
  /** Past the last month, defaults go on at that month's pace. */
  at(month: number): number;
}

function rateAt({ curve }: Vintage, month: number): number | undefined {
  const place = curve.findIndex((point) => point.month >= month);
  const next = curve[place];
  if (!next) return undefined;
  const before = curve[place - 1] ?? { month: 0, cumulativeDefaultRate: 0 };
  const part = (month - before.month) / (next.month - before.month);
  return before.cumulativeDefaultRate + part * (next.cumulativeDefaultRate - before.cumulativeDefaultRate);
}

/** The base curve. Each month adds the mean of the vintages that are old enough, so young ones do not bend it. */
export function curveOf({ terms, history }: Pick<Deal, 'terms' | 'history'>): Curve | undefined {
  const all = history?.vintages;
  const wanted = terms.pool?.baseVintages;
  if (!all) {
    if (!wanted) return undefined;
    throw new Unscorable(
      'insufficient-data',
      'pool.baseVintages names static pools, but none has been reported.',
    );
  }
  const unknown = wanted?.find((name) => !all.some(({ vintage }) => vintage === name));
  if (unknown)
    throw new Unscorable('refused', `pool.baseVintages: "${unknown}" is not among the static pools.`);

  const vintages = all.filter(({ vintage }) => wanted?.includes(vintage) ?? true);
  const weighted = vintages.every(({ originalBalance }) => originalBalance);
  const lastMonth = Math.max(...vintages.map(({ curve }) => curve.at(-1)?.month ?? 0));
  const cumulative = [0];
  let step = 0;
  for (let month = 1; month <= lastMonth; month++) {
    const seen = vintages.flatMap((vintage) => {
      const rate = rateAt(vintage, month);
      const weight = weighted ? (vintage.originalBalance ?? 1) : 1;
      return rate === undefined ? [] : [{ weight, step: rate - (rateAt(vintage, month - 1) ?? 0) }];
    });
    step = sumOf(seen, (item) => item.weight * item.step) / sumOf(seen, ({ weight }) => weight);
    cumulative.push(cumulative[month - 1]! + step);
  }
  return {
    vintages: vintages.map(({ vintage }) => vintage),
    lastMonth,
    at: (month) => cumulative[month] ?? cumulative[lastMonth]! + step * (month - lastMonth),
  };
}

export const meanRateOf = (curve: Curve): number =>
  Math.min((curve.at(curve.lastMonth) * 12) / curve.lastMonth, 1);

/** The annual default rate of the originator's book: the mean of its monthly rates, compounded. */
export function annualRateOf(history: DefaultHistory | undefined): number | undefined {
  if (!history?.months) return undefined;
  const mean =
    sumOf(history.months, ({ defaults, openingBalance }) => defaults / openingBalance) /
    history.months.length;
  return 1 - (1 - mean) ** 12;
}
