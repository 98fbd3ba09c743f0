import type { Unit } from '@notchwatch/methodologies';
import { scaleLinear, scaleLog } from 'd3-scale';
import type { Axis } from './line-chart.tsx';

const TICKS = 4;

export function valueAxis(values: readonly number[], unit: Unit, ticks = TICKS): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  // A flat line would otherwise have no height to lie in.
  const slack = least === most ? Math.abs(least) / 10 || 1 : 0;
  const scale = scaleLinear(
    [least >= 0 ? Math.max(0, least - slack) : least - slack, most + slack],
    [0, 1],
  ).nice(ticks);
  const format = scale.tickFormat(ticks, unit === 'share' ? '%' : ',f');
  return {
    place: scale,
    ticks: scale.ticks(ticks),
    format: (value) => format(value) + (unit === 'ratio' ? '×' : ''),
  };
}

/** Marked at the dates themselves, which are mostly month-ends. */
export function dateAxis(dates: readonly string[]): Axis {
  const ticks = [...new Set(dates.map((date) => Date.parse(date)))].sort((a, b) => a - b);
  return {
    place: scaleLinear([ticks[0] ?? 0, ticks.at(-1) ?? 0], [0.02, 1]),
    ticks,
    format: (time) => new Date(time).toISOString().slice(0, 10),
  };
}

/** Whole months, from 0. */
export function monthAxis(last: number): Axis {
  const scale = scaleLinear([0, last], [0, 1]);
  return { place: scale, ticks: scale.ticks(Math.min(last, 8)).filter(Number.isInteger), format: String };
}

/** The part of a rating scale that holds these steps, and one more each way. The best is on top. */
export function ratingAxis(scale: readonly string[], steps: readonly number[]): Axis {
  const [best, worst] = [
    Math.max(Math.min(...steps) - 1, 0),
    Math.min(Math.max(...steps) + 1, scale.length - 1),
  ];
  const every = Math.ceil((worst - best + 1) / 9);
  return {
    place: scaleLinear([worst, best], [0, 1]),
    ticks: [...scale.keys()].filter((step) => step >= best && step <= worst && (step - best) % every === 0),
    format: (step) => scale[step] ?? '',
  };
}

/** Powers of ten down from certainty. */
export function chanceAxis(chances: readonly number[]): Axis {
  const powers = Math.max(1, Math.ceil(-Math.log10(Math.min(...chances))));
  return {
    place: scaleLog([10 ** -powers, 1], [0, 1]),
    ticks: Array.from({ length: powers + 1 }, (_, power) => 10 ** -power),
    format: (chance) => `${Number((chance * 100).toPrecision(2))}%`,
  };
}
