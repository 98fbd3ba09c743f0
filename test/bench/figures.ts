import { openReport } from './verdict.ts';

export const quantile = (values: readonly number[], level: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil(level * values.length) - 1] ?? NaN;

export const median = (values: readonly number[]): number => quantile(values, 0.5);

/** Wall-clock milliseconds. */
export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function repeated<Value>(
  times: number,
  work: (run: number) => Promise<Value>,
): Promise<Value[]> {
  const values: Value[] = [];
  for (let run = 0; run < times; run++) values.push(await work(run));
  return values;
}

export const ms = (value: number): string =>
  value < 1000 ? `${value.toFixed(0)} ms` : `${(value / 1000).toFixed(2)} s`;

/** The one report of this run. */
export const { begin, report, skip, finish } = openReport(console.log);

export const times = (value: number, most: number) => ({ value, most, unit: '×' });
