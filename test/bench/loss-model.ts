import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { baselSmeCorrelation, simulate, type Credit } from '@notchwatch/loss-model';
import { median, report, skip, times } from './figures.ts';
import { pythonWith } from './python.ts';

const AAA_OVER_THREE_YEARS = 0.043 / 170.659;
const [OUR_PATHS, OUR_RUNS, NUMPY_PATHS, NUMPY_RUNS] = [20_000, 60, 1_000_000, 3];
const ONE_CORE = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };

interface Run {
  readonly value: number;
  readonly standardError: number;
  readonly seconds: number;
}

const mean = (values: readonly number[]) => values.reduce((a, b) => a + b) / values.length;
const percent = (share: number) => `${(share * 100).toFixed(3)}%`;

/** 250 SMEs in 15 industries, each with its own size and PD. */
function credits(): Credit[] {
  const sizes = Array.from({ length: 250 }, (_, index) => 1 + 6 * Math.sin(index * 1.7) ** 4);
  const total = mean(sizes) * sizes.length;
  return sizes.map((size, index) => {
    const pd = 0.003 + 0.027 * ((index * 0.618034) % 1);
    const within = baselSmeCorrelation(pd);
    return {
      id: `Borrower ${index}`,
      loss: size / total,
      defaultProbability: 1 - (1 - pd) ** 3,
      industry: `Industry ${index % 15}`,
      correlation: { within, between: within / 2 },
    };
  });
}

function ours(pool: readonly Credit[], seed: number): Run {
  const start = process.cpuUsage();
  const { distribution } = simulate(pool, { seed, paths: OUR_PATHS, rarest: AAA_OVER_THREE_YEARS });
  const estimate = distribution.quantile(AAA_OVER_THREE_YEARS);
  const { user, system } = process.cpuUsage(start);
  return { ...estimate, seconds: (user + system) / 1e6 };
}

function againstNumpy(): void {
  const python = pythonWith('numpy');
  if (!python) return skip('Speed against NumPy at equal standard error', 'no python3 has NumPy');
  const pool = credits();
  const runs = Array.from({ length: OUR_RUNS }, (_, seed) => ours(pool, seed));
  const value = mean(runs.map((run) => run.value));
  // The spread that is seen, and not the error that the model states.
  const error = Math.sqrt((mean(runs.map((run) => (run.value - value) ** 2)) * OUR_RUNS) / (OUR_RUNS - 1));
  const seconds = median(runs.map((run) => run.seconds));

  const input = JSON.stringify({
    credits: pool,
    probability: AAA_OVER_THREE_YEARS,
    paths: NUMPY_PATHS,
    runs: NUMPY_RUNS,
  });
  const script = join(import.meta.dirname, 'loss-model-numpy.py');
  const output = execFileSync(python, [script], {
    input,
    env: { ...process.env, ...ONE_CORE },
    encoding: 'utf8',
  });
  const numpy = JSON.parse(output) as { version: string; runs: Run[] };
  const [theirValue, theirError] = [
    mean(numpy.runs.map((run) => run.value)),
    mean(numpy.runs.map((run) => run.standardError)),
  ];
  const theirSeconds = median(numpy.runs.map((run) => run.seconds));

  // Plain Monte Carlo's error falls with the square root of its time.
  const ratio = (theirSeconds / seconds) * (theirError / error) ** 2;
  console.log('The AAA quantile of 250 obligors in 15 industries (CPU time, medians)');
  console.log(
    `  notchwatch, ${OUR_PATHS} paths: ${percent(value)} ± ${percent(error)} in ${(seconds * 1000).toFixed(0)} ms (stated error ${percent(mean(runs.map((run) => run.standardError)))})`,
  );
  console.log(
    `  NumPy ${numpy.version}, ${NUMPY_PATHS} paths: ${percent(theirValue)} ± ${percent(theirError)} in ${(theirSeconds * 1000).toFixed(0)} ms`,
  );
  report('Speed against NumPy at equal standard error', '', { value: ratio, least: 100, unit: '×' });
  assert.ok(
    Math.abs(value - theirValue) < (4 * theirError) / Math.sqrt(NUMPY_RUNS),
    'the two quantiles differ',
  );
}

interface TapeRun {
  readonly seconds: number;
  readonly megabytes: number;
  readonly approach: string;
}

function largeTapes(): void {
  const script = join(import.meta.dirname, 'loss-model-tape.ts');
  const scored = (count: number, shape: string) =>
    JSON.parse(
      execFileSync(process.execPath, ['--import', 'tsx', script, String(count), shape], { encoding: 'utf8' }),
    ) as TapeRun;
  console.log('Reading and scoring a loan tape (CPU time, medians of 3 fresh processes)');
  for (const shape of ['granular', 'concentrated']) {
    const [small = NaN, large = NaN] = [25_000, 100_000].map((count) => {
      const runs = [1, 2, 3].map(() => scored(count, shape));
      const [seconds, megabytes] = [
        median(runs.map((run) => run.seconds)),
        Math.max(...runs.map((run) => run.megabytes)),
      ];
      report(`${count} loans, ${runs[0]?.approach}`, `${seconds.toFixed(2)} s`, {
        value: megabytes,
        most: 1000,
        unit: ' MB',
      });
      return seconds;
    });
    report(`Time for 4 times the loans, ${shape}`, '', times(large / small, 6));
  }
}

export async function run(): Promise<void> {
  againstNumpy();
  largeTapes();
}
