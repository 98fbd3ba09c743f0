import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { samplePath } from '../support/samples-folder.ts';
import { holdingsCsv, USUAL } from './book.ts';
import { CLI } from './deployment.ts';
import { median, ms, repeated, report, skip, timed, times } from './figures.ts';
import { pythonWith } from './python.ts';

const FILING = samplePath('n-mfp/franklin-government-2026-06-30.xml');

const output = (program: string, ...args: string[]) =>
  execFileSync(program, args, { maxBuffer: 2 ** 28, stdio: ['ignore', 'pipe', 'ignore'] });

/** The median times of two commands, taken in turn so that both meet the same machine. */
async function race(rounds: number, ...commands: (() => unknown)[]): Promise<number[]> {
  const runs = await repeated(rounds, () => repeated(commands.length, (which) => timed(commands[which])));
  return commands.map((_, which) => median(runs.map((round) => round[which])));
}

async function againstPandas(folder: string): Promise<void> {
  const python = pythonWith('pandas');
  if (!python) return skip('Scoring 200,000 holdings', 'no python3 has pandas');
  const file = join(folder, 'holdings.csv');
  writeFileSync(file, holdingsCsv(USUAL, '2026-11-30'));
  const ours = () => output(process.execPath, CLI, 'score', file, '--methodology', 'jcr-fund', '--json');
  const theirs = () => output(python, join(import.meta.dirname, 'score-pandas.py'), file);

  const expected = JSON.parse(String(theirs()));
  const assessments = JSON.parse(String(ours()));
  assert.equal(assessments.length, USUAL.funds);
  for (const { subjectId, outcome, metrics } of assessments) {
    assert.equal(outcome, expected[subjectId].outcome);
    for (const name of ['score', 'unratedShare'])
      assert(Math.abs(metrics[name] - expected[subjectId][name]) < 1e-9, `${subjectId} differs in ${name}.`);
  }
  const [us, pandas] = await race(5, ours, theirs);
  report('Scoring 200,000 holdings', `${ms(us)} against ${ms(pandas)} for pandas`, times(us / pandas, 1.5));
}

async function againstBareNode(): Promise<void> {
  if (!existsSync(FILING)) return skip('Scoring one filing', 'there is no ../shared/samples folder');
  const score = () => output(process.execPath, CLI, 'score', FILING, '--json');
  assert.equal(JSON.parse(String(score()))[0].outcome, 'Aaa-mf');
  const [us, bare] = await race(21, score, () => output(process.execPath, '-e', '0'));
  report('Scoring one filing', `${ms(us)} against ${ms(bare)} for node -e 0`, times(us / bare, 8));
}

export async function run(): Promise<void> {
  console.log('The score command');
  const folder = mkdtempSync(join(tmpdir(), 'notchwatch-bench-'));
  await againstPandas(folder).finally(() => rmSync(folder, { recursive: true }));
  await againstBareNode();
}
