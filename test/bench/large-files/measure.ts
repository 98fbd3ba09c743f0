import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { CLI } from '../deployment.ts';
import { ms, report } from '../figures.ts';

/** Loaded ahead of the command. The figures are the whole process's, with all its threads and without PostgreSQL. */
const PROBE = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`)}`;

export function writeParts(path: string, parts: Iterable<string>): string {
  const file = openSync(path, 'w');
  for (const part of parts) writeSync(file, part);
  closeSync(file);
  return path;
}

export const megabytes = (...paths: string[]): string =>
  `${(paths.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6).toFixed(0)} MB`;

/** Runs the built command with --json, reports its time and peak memory, and returns its answer. */
export function measured(measure: string, args: readonly string[], mostMebibytes?: number) {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ['--import', PROBE, CLI, ...args, '--json'], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: 2 ** 28,
    encoding: 'utf8',
  });
  const elapsed = performance.now() - start;
  assert.equal(status, 0, output[2]?.slice(0, 2000));
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3] ?? '') as NodeJS.ResourceUsage;
  const figures = `${ms(elapsed)}, ${ms((userCPUTime + systemCPUTime) / 1000)} of CPU`;
  const peak = maxRSS / 1024;
  if (mostMebibytes) report(measure, figures, { value: peak, most: mostMebibytes, unit: ' MiB' });
  else report(measure, `${figures}; ${peak.toFixed(0)} MiB`);
  return JSON.parse(output[1] ?? '');
}
