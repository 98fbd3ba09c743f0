import { daysBetween, type IsoDate } from '@notchwatch/events';
import { z } from 'zod';
import { settle, sumOf } from './arithmetic.ts';
import type { Warning } from './assessment.ts';
import { listOf, percent } from './format.ts';
import { assumed } from './parameters.ts';

const share = z.number().gt(0).max(1);

export const CASH_FLOW_FALL = assumed(
  z.strictObject({ alert: share, monitor: share, propertyShare: z.number().min(0).max(1) }),
  { alert: 0.25, monitor: 0.5, propertyShare: 0.02 },
  "The fall in a property's latest cash flow that raises an alert, the fall in the whole that recommends Monitor, and the least share of income that a property needs to be told of.",
);
type Limits = typeof CASH_FLOW_FALL.value;

/** One report's cash flow, at a rate that can be compared with the others'. */
export interface CashFlow {
  readonly date: IsoDate;
  readonly amount: number;
}

export interface CashFlowRecord {
  readonly name: string;
  /** Oldest first. */
  readonly flows: readonly CashFlow[];
  /** What the first report is held against. */
  readonly stabilised?: number;
}

interface Expectation {
  readonly amount: number;
  readonly basis: string;
}

const DAYS_A_YEAR = 365;
const SAME_SEASON_DAYS = 20;
const RECENT_REPORTS = 3;

const meanOf = (flows: readonly CashFlow[]): number => sumOf(flows, ({ amount }) => amount) / flows.length;

const yearBefore = (flows: readonly CashFlow[], { date }: CashFlow): CashFlow | undefined =>
  flows.findLast((flow) => Math.abs(daysBetween(flow.date, date) - DAYS_A_YEAR) <= SAME_SEASON_DAYS);

/** The same period a year before, so that a season is no fall. With no such report, the mean of the year's others. */
function expectationFor(latest: CashFlow, { flows, stabilised }: CashFlowRecord): Expectation | undefined {
  const earlier = flows.slice(0, -1);
  const previous = earlier.at(-1);
  if (!previous) return stabilised ? { amount: stabilised, basis: 'the stabilised figure' } : undefined;
  const lastYear = yearBefore(earlier, latest);
  if (!lastYear) {
    const inYear = earlier.filter(({ date }) => daysBetween(date, previous.date) < DAYS_A_YEAR);
    return { amount: meanOf(inYear), basis: 'the mean of its earlier reports' };
  }
  // Income that has grown over the year can fall sharply and still match last year's, so the growth is expected too.
  const recent = earlier.filter(({ date }) => date > lastYear.date).slice(-RECENT_REPORTS);
  const then = recent.flatMap((flow) => yearBefore(earlier, flow) ?? []);
  const growth = then.length === recent.length && meanOf(then) > 0 ? meanOf(recent) / meanOf(then) : 1;
  const grown = growth > 1 ? Math.min(lastYear.amount * growth, meanOf(recent)) : lastYear.amount;
  const basis = `that of ${lastYear.date}`;
  return grown > lastYear.amount
    ? { amount: grown, basis: `${basis}, with its growth since` }
    : { amount: lastYear.amount, basis };
}

export interface Fall {
  readonly name: string;
  readonly date: IsoDate;
  readonly expected: Expectation;
  /** As a share of what was expected. Negative for a rise. */
  readonly fall: number;
}

export function latestFall(record: CashFlowRecord): Fall | undefined {
  const latest = record.flows.at(-1);
  const expected = latest && expectationFor(latest, record);
  if (!latest || !expected || expected.amount <= 0) return undefined;
  return {
    name: record.name,
    date: latest.date,
    expected,
    fall: settle(1 - latest.amount / expected.amount),
  };
}

/** One warning for all the properties whose latest cash flow is far below what was to be expected. */
export function sharpFalls(records: readonly CashFlowRecord[], limits: Limits, code: string): Warning[] {
  const all = records.flatMap((record) => latestFall(record) ?? []);
  const whole = sumOf(
    records,
    (record) =>
      latestFall(record)?.expected.amount ??
      Math.max(record.flows.at(-1)?.amount ?? record.stabilised ?? 0, 0),
  );
  const lossOf = ({ fall, expected }: Fall) => (fall * expected.amount) / whole;
  const sharp = all.filter(({ fall }) => fall >= limits.alert).sort((a, b) => lossOf(b) - lossOf(a));
  // Small properties are told of once they add up.
  if (
    sharp.length === 0 ||
    settle(sumOf(sharp, ({ expected }) => expected.amount) / whole) < limits.propertyShare
  )
    return [];
  const lost = settle(sumOf(sharp, lossOf));
  const told = sharp.map(
    ({ name, date, expected, fall }) => `${name} on ${date} is ${percent(fall)} below ${expected.basis}`,
  );
  return [
    {
      code,
      message: `Cash flow has fallen sharply: ${listOf(told)}.${records.length > 1 ? ` That is ${percent(lost)} of all the properties' income.` : ''}`,
      concern: 'performance',
      extent: lost,
      monitor: lost >= limits.monitor ? 'negative' : undefined,
    },
  ];
}
