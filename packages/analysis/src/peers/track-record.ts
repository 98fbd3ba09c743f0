import { isEvent, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { monthsBetween, originalBalance, periodsOf, type Period } from '@notchwatch/methodologies';
import type { Measure } from './schemas.ts';

/** A figure by months since closing. */
export type Curve = ReadonlyMap<number, number>;

export interface TrackRecord {
  readonly closingDate: IsoDate;
  readonly closingStated: boolean;
  /** Months since closing at its latest report. */
  readonly age: number;
  /** Its pool has run off, so its cumulative figures are final. */
  readonly repaid: boolean;
  readonly curves: Readonly<Record<Measure, Curve>>;
}

/** Months between two reports are filled in on a straight line, if they are no further apart than this. */
const LONGEST_GAP = 12;
/** A first report later than this is not taken to cover all the time since closing. */
const LONGEST_FIRST_PERIOD = 6;
/** A pool that seems to have lost more of itself than this in each month up to its first report is older than it seems. */
const FASTEST_RUN_OFF = 0.1;

type Aged = Period & { readonly month: number };
type Point = readonly [month: number, value: number | undefined];

function curveThrough(points: readonly Point[]): Curve {
  const curve = new Map<number, number>();
  let before: readonly [number, number] | undefined;
  for (const [month, value] of points) {
    if (value === undefined) continue;
    if (before && month - before[0] <= LONGEST_GAP) {
      const [from, start] = before;
      for (let between = from + 1; between < month; between++)
        curve.set(between, start + ((value - start) * (between - from)) / (month - from));
    }
    curve.set(month, value);
    before = [month, value];
  }
  return curve;
}

/** The value at closing is known, but is no record of a figure that is never reported. */
const fromClosing = (atClosing: number, points: readonly Point[]): Curve =>
  curveThrough(points.some(([, value]) => value !== undefined) ? [[0, atClosing], ...points] : []);

const ratio = (amount: number | undefined, whole: number | undefined): number | undefined =>
  amount !== undefined && whole ? amount / whole : undefined;

/** CPR = 1 − (1 − prepayments ÷ opening balance) ^ (12 ÷ months), where the report states none. */
function prepaymentRateIn(period: Aged, before: Pick<Aged, 'month' | 'poolBalance'> | undefined) {
  if (period.prepaymentRate !== undefined || !before || before.month === period.month)
    return period.prepaymentRate;
  const share = ratio(period.prepayments, period.openingBalance ?? before.poolBalance);
  return share && 1 - Math.max(1 - share, 0) ** (12 / (period.month - before.month));
}

function curvesOf(periods: readonly Aged[], original: number): TrackRecord['curves'] {
  const each = (valueOf: (period: Aged, at: number) => number | undefined) =>
    periods.map((period, at): Point => [period.month, valueOf(period, at)]);
  const isWhole = (periods[0]?.month ?? 0) <= LONGEST_FIRST_PERIOD;
  const closing = isWhole ? { month: 0, poolBalance: original } : undefined;
  // Amounts for each period add up to a figure since closing only if the reports go back that far.
  const knownFrom = isWhole ? 0 : (periods.find((period) => period.statesCumulative)?.month ?? Infinity);
  let recovered = 0;
  return {
    cumulativeDefaults: fromClosing(
      0,
      each(({ statesDefaults, cumulativeDefaults, month }) =>
        statesDefaults && month >= knownFrom ? cumulativeDefaults / original : undefined,
      ),
    ),
    delinquency: curveThrough(each((period) => ratio(period.delinquentBalance, period.poolBalance))),
    recoveries: curveThrough(
      each(({ recoveries, cumulativeDefaults }) =>
        isWhole && recoveries !== undefined
          ? ratio((recovered += recoveries), cumulativeDefaults)
          : undefined,
      ),
    ),
    prepayments: curveThrough(each((period, at) => prepaymentRateIn(period, periods[at - 1] ?? closing))),
    poolFactor: fromClosing(
      1,
      each(({ poolBalance }) => ratio(poolBalance, original)),
    ),
  };
}

/** How a deal has performed, from its own facts in force; or why that cannot be said. */
export function trackRecordOf(own: readonly RecordedEvent[]): TrackRecord | { readonly lacks: string } {
  const described = own.filter(isEvent('deal.described'));
  const [first, terms] = [described[0], described.at(-1)?.data];
  if (!first || !terms) return { lacks: 'It has no terms.' };
  const closingDate = terms.closingDate ?? first.effectiveDate;
  const periods = periodsOf(own.filter(isEvent('performance.reported')), terms);
  const [tape, earlierTape] = own.filter(isEvent('loans.reported')).toReversed();
  if (!terms.pool?.originalBalance && !terms.tranches?.length && !tape)
    return { lacks: 'Its pool at closing is not known. State pool.originalBalance in its terms.' };
  const original = originalBalance({ terms, periods, tape, earlierTape });
  const aged = periods.map((period) => ({ ...period, month: monthsBetween(closingDate, period.date) }));

  const looksOlder = ({ month, poolBalance = original }: Aged) =>
    month < 0 || 1 - poolBalance / original > FASTEST_RUN_OFF * (month + 1);
  if (!terms.closingDate && aged[0] && looksOlder(aged[0]))
    return {
      lacks:
        'Its age is not known: its reports show that it closed before its first terms. State closingDate in them.',
    };
  const since = aged.filter(({ month }) => month >= 0);
  const latest = since.at(-1);
  if (!latest?.month) return { lacks: 'It has no servicer report since the month of closing.' };
  return {
    closingDate,
    closingStated: terms.closingDate !== undefined,
    age: latest.month,
    repaid: since.findLast(({ poolBalance }) => poolBalance !== undefined)?.poolBalance === 0,
    curves: curvesOf(since, original),
  };
}
