import { addDays, type HoldingsReport } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { settle } from '../core/arithmetic.ts';
import { percent } from '../core/format.ts';
import { trackParameters } from '../core/parameters.ts';
import { CreditBook } from '../credit/credit-book.ts';
import { adopted, AS_OF, moodys, report, treasury, warningOf } from '../funds/fixtures.ts';
import type { Fund } from '../funds/fund.ts';
import { gateRisk } from './gate-risk.ts';
import { PARAMETERS } from './parameters.ts';

const MINIMUM = 0.5;
/** Business days. */
const MONTH = 20;
const DATES = Array.from({ length: 400 }, (_, day) => addDays('2026-01-05', day + 2 * Math.floor(day / 5)));

const usReport = (liquidity: HoldingsReport['liquidity'], date = liquidity?.at(-1)?.date) =>
  report([treasury(30)], { regime: 'us', liquidity }, date);
/** Percentages on successive business days. */
const daily = (percents: readonly number[], from = 0) =>
  percents.map((level, day) => ({ date: DATES[from + day] ?? '', weekly: level / 100 }));
const riskOf = (...events: Parameters<typeof moodys>) => warningOf(moodys(...events), 'gate-risk');
/** Ten days that rise and drop by one point, so the ordinary movement is 1 and the low is `low`. */
const steady = (low: number) => Array.from({ length: 10 }, (_, day) => low + (day % 2));

describe('gate risk against a minimum of 50%', () => {
  it.each<[string, number[], string | undefined]>([
    ['steady three points above it', [...steady(53), 53], undefined],
    ['one movement under the usual low', [...steady(55), 54], undefined],
    ['further under the usual low, within the buffer', [...steady(56), 54.9], 'below its usual range'],
    ['under the usual low, outside the buffer', [...steady(58), 56], undefined],
    ['down 12 in a week, with 12 left', [...steady(73), 72, 70, 68, 65, 62], 'One more such fall'],
    ['down 11 in a week, with 13 left', [...steady(73), 72, 70, 68, 65, 63], undefined],
    ['one drop of 25, of which 9 may recur, with 10 left', [...steady(84), 60], undefined],
    ['one drop of 26, of which 9 may recur, with 9 left', [...steady(84), 59], 'One more such fall'],
    ['down 8 in a month, with 8 left', [...steady(66), 65, 64, 63, 62, 61, 60, 59, 58], 'One more such fall'],
    ['a dip like one that it recovered from', [...steady(60), 54, ...steady(60), 54], undefined],
    ['a run above an earlier low', [51, 52, 53, ...steady(54), 57, 59, 56, 53], 'present pace'],
    ['an ordinary move from the minimum', [...steady(51), 51], 'An ordinary move would'],
    ['a steady slide with no rise at all', [62, 61, 60, 59, 58, 57, 56, 55], 'One more such fall'],
    ['one reading, at the minimum', [50], undefined],
  ])('%s', (_name, percents, reason) => {
    expect(riskOf(usReport(daily(percents)))?.message).toEqual(reason && expect.stringContaining(reason));
  });

  it('recommends Monitor below the minimum, and only warns of a breach that has been cured', () => {
    expect(riskOf(usReport(daily([45, 49])))).toMatchObject({ monitor: 'negative' });
    const cured = riskOf(usReport(daily([70, 49, 48, 70])));
    expect(cured?.message).toBe(
      'Weekly liquidity is 70.0%, but was 48.0% on 2026-01-07, below the required 50.0%.',
    );
    expect(cured?.monitor).toBeUndefined();
  });

  it('forgets a breach after a month, unless no report has shown it yet', () => {
    const liquidity = [
      { date: '2026-05-15', weekly: 0.45 },
      { date: AS_OF, weekly: 0.7 },
    ];
    expect(riskOf(usReport(undefined, '2026-05-31'), usReport(liquidity))).toBeUndefined();
    expect(riskOf(usReport(undefined, '2026-04-30'), usReport(liquidity))?.message).toContain('2026-05-15');
  });

  it('holds each reading to the minimum of its own day', () => {
    const liquidity = [
      { date: '2024-04-01', weekly: 0.4 },
      { date: '2024-04-30', weekly: 0.6 },
    ];
    expect(riskOf(usReport(liquidity))).toBeUndefined();
  });

  it("learns the usual range from the report before, unless that was a model's", () => {
    const before = daily([...steady(60), 54, ...steady(60)]);
    const now = usReport(daily([60, 61, 54], before.length));
    const model = report(
      [treasury(30)],
      { regime: 'us', liquidity: before, model: true },
      before.at(-1)?.date,
    );
    expect(riskOf(usReport(before), now)).toBeUndefined();
    expect(riskOf(model, now)).toBeDefined();
  });

  it('takes an adopted buffer', () => {
    const slipped = usReport(daily([...steady(60), 58]));
    expect(riskOf(slipped)).toBeUndefined();
    expect(riskOf(adopted('moodys-mmf', { gateRiskBuffer: 0.08 }), slipped)).toBeDefined();
  });
});

/** Mulberry32. */
function randomOf(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  const uniform = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return (((bits ^ (bits >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  return {
    between: (low: number, high: number) => low + (high - low) * uniform(),
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
  };
}
type Random = ReturnType<typeof randomOf>;

/** x′ = φx + √(1 − φ²) × deviation × ε, which keeps its standard deviation whatever the persistence φ. */
function noiseOf({ normal }: Random, deviation: number, persistence = 0): () => number {
  let value = deviation * normal();
  return () => (value = persistence * value + Math.sqrt(1 - persistence ** 2) * deviation * normal());
}

function dipping(random: Random, dipsOn: (day: number) => boolean) {
  const depth = random.between(0.03, 0.08);
  const level = random.between(0.54, 0.65) + depth;
  const noise = noiseOf(random, 0.005);
  return (day: number) => level + noise() - (dipsOn(day) ? depth * random.between(0.8, 1.2) : 0);
}

/** Each gives weekly liquidity by business day. */
const CALM: Record<string, (random: Random) => (day: number) => number> = {
  'white noise': (random) => {
    const [level, noise] = [random.between(0.57, 0.7), noiseOf(random, random.between(0.005, 0.02))];
    return () => level + noise();
  },
  'mean-reverting': (random) => {
    const [level, noise] = [random.between(0.58, 0.7), noiseOf(random, random.between(0.01, 0.025), 0.85)];
    return () => level + noise();
  },
  'month-end dips': (random) => dipping(random, (day) => day % MONTH >= MONTH - 2),
  'weekly dips': (random) => dipping(random, (day) => day % 5 === 4),
  'steady near the minimum': (random) => {
    const [level, noise] = [random.between(0.53, 0.55), noiseOf(random, random.between(0.002, 0.006), 0.5)];
    return () => level + noise();
  },
  'government swings': (random) => {
    const [period, phase, noise] = [random.between(15, 80), random.between(0, 1), noiseOf(random, 0.005)];
    return (day) => 0.725 + 0.125 * Math.sin(2 * Math.PI * (day / period + phase)) + noise();
  },
  'one step down': (random) => {
    const [after, step, on] = [random.between(0.63, 0.75), random.between(0.05, 0.2), random.between(20, 40)];
    const noise = noiseOf(random, 0.007);
    return (day) => after + (day < on ? step : 0) + noise();
  },
};

/** A calm month or two, then redemptions until the minimum is crossed. Paying r from liquid assets leaves (w − r) ÷ (1 − r). */
function runOf(random: Random, outflow: number): { levels: number[]; start: number } {
  const start = Math.floor(random.between(MONTH, 2 * MONTH));
  let level = random.between(0.56, 0.85);
  const noise = noiseOf(random, random.between(0.002, 0.015), 0.5);
  const levels: number[] = [];
  while (levels.length <= start || (levels.at(-1) ?? 0) >= MINIMUM) {
    const redeemed = levels.length < start ? 0 : outflow * random.between(0.5, 1.5);
    level = (level - redeemed) / (1 - redeemed);
    levels.push(level + noise());
  }
  return { levels, start };
}

/** The share of the fund that is redeemed on an average day of a run. */
const OUTFLOWS = [0.005, 0.01, 0.02, 0.05, 0.1];

/** The business days between readings, and between reports. */
const CADENCES = {
  daily: { read: 1, filed: 1 },
  weekly: { read: 5, filed: 5 },
  'daily, filed monthly': { read: 1, filed: MONTH },
  monthly: { read: MONTH, filed: MONTH },
};
type Cadence = keyof typeof CADENCES;

const FUND: Fund = {
  asOf: AS_OF,
  report: { subjectId: 'F1', holdings: [treasury(30)] },
  profile: {},
  credit: new CreditBook([], []),
  regime: 'us',
  country: 'US',
};

/** The fund on a day: its month so far, and the month before as the previous report. */
function fundOn(levels: readonly number[], day: number, cadence: Cadence): Fund {
  const first = day - (day % MONTH);
  const liquidity = levels
    .slice(first, day + 1)
    .map((weekly, at) => ({ date: DATES[first + at] ?? '', weekly }))
    .filter((_, at) => (at + 1) % CADENCES[cadence].read === 0);
  return {
    ...FUND,
    asOf: DATES[day] ?? '',
    report: { ...FUND.report, liquidity },
    get previous() {
      return first > 0 ? fundOn(levels, first - 1, cadence) : undefined;
    },
  };
}

const { values: parameters } = trackParameters(PARAMETERS);
const levelsOf = (fund: Fund | undefined) => fund?.report.liquidity?.map(({ weekly }) => weekly) ?? [];
type Rule = (fund: Fund, held: number) => boolean;

const warns: Rule = (fund, held) =>
  gateRisk(fund, { required: MINIMUM, held, estimated: false }, parameters).length > 0;

/** The rule of version 1, as a yardstick: any fall from the peak, within 5 points or one more such fall of the minimum. */
const peakRule: Rule = (fund, held) => {
  const fall = Math.max(...levelsOf(fund), ...levelsOf(fund.previous).slice(-1)) - held;
  return held < MINIMUM || (fall > 0 && settle(held - Math.max(fall, 0.05)) <= MINIMUM);
};

const reportDays = (from: number, to: number, cadence: Cadence) =>
  Array.from({ length: to - from }, (_, at) => from + at).filter(
    (day) => (day + 1) % CADENCES[cadence].filed === 0,
  );

// The rule was chosen on seeds below 1,000. Do not tune it on these.
const SEEDS = Array.from({ length: 300 }, (_, at) => 100_000 + at);

/** The share of the second month's reports that warn. */
function falseAlarmRate(rule: Rule, kind: string, cadence: Cadence): number {
  const warned = SEEDS.flatMap((seed) => {
    const levelOn = CALM[kind]?.(randomOf(seed));
    const levels = Array.from({ length: 2 * MONTH }, (_, day) => levelOn?.(day) ?? 0);
    return reportDays(MONTH, 2 * MONTH, cadence).map((day) =>
      rule(fundOn(levels, day, cadence), levels[day] ?? 0),
    );
  });
  return warned.filter(Boolean).length / warned.length;
}

/** A run is caught if its last report before the crossing warns. The lead is how long that warning had stood. */
function detection(rule: Rule, outflow: number, cadence: Cadence): { rate: number; medianLead: number } {
  const leads = SEEDS.flatMap((seed) => {
    const { levels, start } = runOf(randomOf(seed), outflow);
    const crossing = levels.length - 1;
    const days = reportDays(start, crossing, cadence);
    const since =
      days[days.findLastIndex((day) => !rule(fundOn(levels, day, cadence), levels[day] ?? 0)) + 1];
    return since === undefined ? [] : [crossing - since];
  }).sort((a, b) => a - b);
  return { rate: leads.length / SEEDS.length, medianLead: leads[Math.floor(leads.length / 2)] ?? 0 };
}

describe.each(Object.keys(CADENCES) as Cadence[])('simulated series, %s', (cadence) => {
  it.for(Object.keys(CALM))('seldom warn: %s', async (kind, { annotate }) => {
    const rate = falseAlarmRate(warns, kind, cadence);
    await annotate(
      `False alarms ${percent(rate)}; peak rule ${percent(falseAlarmRate(peakRule, kind, cadence))}`,
    );
    expect(rate).toBeLessThanOrEqual(cadence === 'daily' ? 0.02 : 0.06);
  });

  it.for(OUTFLOWS)('warn before a run of %d a day crosses the minimum', async (outflow, { annotate }) => {
    const [ours, yardstick] = [detection(warns, outflow, cadence), detection(peakRule, outflow, cadence)];
    await annotate(
      `Caught ${percent(ours.rate)}, ${ours.medianLead} days ahead; peak rule ${percent(yardstick.rate)}, ${yardstick.medianLead}`,
    );
    // A run can start and cross between two reports, and then no rule sees it.
    const reportedInTime = cadence === 'daily' || (cadence === 'weekly' && outflow <= 0.02);
    expect(ours.rate).toBeGreaterThanOrEqual(reportedInTime ? 0.9 : yardstick.rate - 0.12);
    expect(ours.medianLead).toBeGreaterThanOrEqual(outflow <= 0.02 ? 4 : 1);
  });
});
