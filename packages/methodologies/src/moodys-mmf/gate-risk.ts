import { addDays, compareText, type IsoDate } from '@notchwatch/events';
import { settle, sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { percent } from '../core/format.ts';
import type { Fund } from '../funds/fund.ts';
import type { Parameters } from './parameters.ts';
import { readingsOf, shareFromHoldings } from '../funds/weekly-liquidity.ts';
import { requiredShare, type WeeklyLiquidity } from './weekly-liquidity.ts';

/** Two months of business days. An older low says little about today's investors. */
const MOST_READINGS = 46;
/** Fewer readings than this do not show a series' ordinary movement. */
const FEWEST_READINGS = 6;
const WEEK_DAYS = 7;
const MONTH_DAYS = 31;

interface Reading {
  readonly date: IsoDate;
  readonly weekly: number;
}

/** The readings of the report before and of this one, one a day. A report that states none gives its holdings' share. */
function seriesOf(fund: Fund): Reading[] {
  const { previous } = fund;
  const isActual = previous && !previous.report.model && previous.report.holdings.length > 0;
  const of = (report: Fund): Reading[] => {
    const stated = readingsOf(report);
    return stated.length > 0 ? stated : [{ date: report.asOf, weekly: shareFromHoldings(report) }];
  };
  const present = of(fund);
  // From its first reading on, this report restates the one before.
  const earlier = isActual ? of(previous).filter(({ date }) => date < (present[0]?.date ?? '')) : [];
  return [...earlier, ...present]
    .filter(({ date }, at, all) => date !== all[at + 1]?.date)
    .slice(-MOST_READINGS);
}

/** How far each reading lies below the one before. A rise is negative. */
const dropsOf = (levels: readonly number[]): number[] =>
  levels.slice(1).map((level, at) => (levels[at] ?? level) - level);

/** The readings before the present fall: up to the last that reached the series' median. */
function beforeTheFall(levels: readonly number[]): number[] {
  const median = levels.toSorted((a, b) => a - b)[Math.floor(levels.length / 2)] ?? 0;
  return levels.slice(0, levels.findLastIndex((level) => level >= median) + 1);
}

/** The root mean square of the rises. A calm series rises as far as it drops, and a run adds only drops. */
function ordinaryMovement(levels: readonly number[], parameters: Parameters): number {
  const rises = dropsOf(levels).filter((drop) => settle(drop) < 0);
  if (levels.length < FEWEST_READINGS || rises.length === 0) return parameters.gateRiskMovement;
  return Math.sqrt(sumOf(rises, (rise) => rise ** 2) / rises.length);
}

/** The drops after the last reading that is no later than a date. */
function dropsSince(series: readonly Reading[], since: IsoDate): number[] {
  const start = series.findLastIndex(({ date }) => date <= since);
  return dropsOf(series.slice(Math.max(start, 0)).map(({ weekly }) => weekly));
}

/** The fall to expect next: the last week's, less the one-off part of its largest drop, or that since the report before. */
function recurringFall(
  series: readonly Reading[],
  { asOf, previous }: Fund,
  { gateRiskStep }: Parameters,
): number {
  const week = dropsSince(series, addDays(series.at(-1)?.date ?? asOf, -WEEK_DAYS));
  const oneOff = Math.max(Math.max(...week) - gateRiskStep, 0);
  // The next report may be as far off as the last one, and a slower fall has that long to run.
  const sinceReport = sumOf(dropsSince(series, previous?.asOf ?? addDays(asOf, -MONTH_DAYS)), Number);
  return Math.max(sumOf(week, Number) - oneOff, Math.min(sinceReport, gateRiskStep));
}

/** Why a series that is still at or above the minimum may soon be below it. */
function reasonToExpectBreach(
  fund: Fund,
  { held, required }: WeeklyLiquidity,
  parameters: Parameters,
): string | undefined {
  const series = seriesOf(fund);
  const levels = series.map(({ weekly }) => weekly);
  const peak = Math.max(...levels);
  if (peak <= held) return undefined;
  const reaches = (fall: number) => settle(held - fall) <= required;
  const falling = `down from ${percent(peak)} and falling toward the required ${percent(required)}`;

  const usual = beforeTheFall(levels);
  const low = Math.min(...usual);
  const movement = ordinaryMovement(levels, parameters);
  if (settle(held + movement) < low) {
    if (reaches(recurringFall(series, fund, parameters)))
      return `${falling}. One more such fall would reach it`;
    if (reaches(parameters.gateRiskBuffer)) return `${falling}. That is below its usual range`;
  }

  // An earlier low near the minimum must not hide a run. Two drops in a row are a pace; one may be a dip.
  const [last = 0, lastButOne = 0] = dropsOf(levels).toReversed();
  const pace = Math.max(Math.min(last, lastButOne), 0);
  return reaches(Math.min(movement + pace, parameters.gateRiskBuffer))
    ? `${falling}. An ordinary move${pace > 0 ? ' on top of its present pace' : ''} would reach it`
    : undefined;
}

/** The lowest reading that was below the minimum of its day, in the last month or since the report before. */
function recentBreach(fund: Fund, parameters: Parameters): (Reading & { required: number }) | undefined {
  const monthAgo = addDays(fund.asOf, -MONTH_DAYS);
  return readingsOf(fund)
    .filter(({ date }) => date > monthAgo || date > (fund.previous?.asOf ?? monthAgo))
    .map(({ date, weekly }) => ({
      date,
      weekly,
      required: requiredShare({ ...fund, asOf: date }, parameters),
    }))
    .filter(({ weekly, required }) => weekly < required)
    .sort((a, b) => a.weekly - b.weekly || compareText(b.date, a.date))[0];
}

/** "Operating Environment": trends in weekly liquidity show which funds may restrict redemptions. The test is ours. */
export function gateRisk(fund: Fund, weekly: WeeklyLiquidity, parameters: Parameters): Warning[] {
  const { required, held, estimated } = weekly;
  if (required === 0) return [];
  const warning = (finding: string): Warning => ({
    code: 'gate-risk',
    message: `Weekly liquidity${estimated ? ', estimated from the holdings,' : ''} is ${percent(held)}, ${finding}.`,
    concern: 'gate-risk',
    extent: 1 - held,
  });
  if (held < required) {
    return [
      { ...warning(`below the required ${percent(required)}`), monitor: estimated ? undefined : 'negative' },
    ];
  }
  const breach = recentBreach(fund, parameters);
  if (breach) {
    return [
      warning(
        `but was ${percent(breach.weekly)} on ${breach.date}, below the required ${percent(breach.required)}`,
      ),
    ];
  }
  const reason = reasonToExpectBreach(fund, weekly, parameters);
  return reason ? [warning(reason)] : [];
}
