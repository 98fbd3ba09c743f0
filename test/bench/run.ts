import { availableParallelism, cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { begin, finish } from './figures.ts';
import { withLargeFiles } from './large-files/index.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { check: { type: 'boolean', default: false }, 'usual-only': { type: 'boolean' } },
});

const BENCHMARKS: Record<string, () => Promise<void>> = {
  command: async () => (await import('./command.ts')).run(),
  readers: async () => (await import('./readers.ts')).run(),
  ingest: async () => (await import('./ingest.ts')).run(),
  'abs-ee': async () =>
    withLargeFiles('ABS-EE asset data', (await import('./large-files/auto-loans.ts')).autoLoans),
  'n-mfp': async () => withLargeFiles('The N-MFP data set', (await import('./large-files/market.ts')).market),
  gleif: async () =>
    withLargeFiles('The golden copy', (await import('./large-files/golden-copy.ts')).goldenCopy),
  'loss-model': async () => (await import('./loss-model.ts')).run(),
  'what-if': async () => (await import('./what-if.ts')).run(),
  pages: async () => (await import('./pages.ts')).run(),
  urgent: async () => (await import('./urgent.ts')).run(),
  undo: async () => (await import('./undo.ts')).run(),
  learning: async () => (await import('./learning.ts')).run(),
  embedded: async () => (await import('./pipeline.ts')).run('embedded', !values['usual-only']),
  distributed: async () => (await import('./pipeline.ts')).run('distributed', !values['usual-only']),
};

const unknown = positionals.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown)
  throw new Error(`There is no benchmark "${unknown}". Choose from ${Object.keys(BENCHMARKS).join(', ')}.`);

console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, ${(totalmem() / 2 ** 30).toFixed(0)} GiB, Node ${process.versions.node}`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) {
  console.log();
  begin(name);
  await BENCHMARKS[name]();
}
process.exitCode = finish(values.check);
