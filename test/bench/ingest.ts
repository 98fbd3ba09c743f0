import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dateOf, endOfMonth } from '@notchwatch/events';
import { useEmbeddedPostgres } from '@notchwatch/runtime';
import type { BookJson, Receipt } from '@notchwatch/workflow';
import { deals, fundId, holdingsCsv, registrations, rowsOf, USUAL } from './book.ts';
import { timeCopy } from './copy.ts';
import { CLI } from './deployment.ts';
import { median, ms, repeated, report, timed, times } from './figures.ts';

const TODAY = dateOf(new Date());
const monthEnd = (month: number) => endOfMonth(TODAY, month - 14);
const TABLE_1: Record<string, number> = { AAA: 0.043, 'AA+': 0.143, AA: 0.328, 'AA-': 0.524, 'A+': 0.631 };
const CHECKED = USUAL.funds - 2;

function commandsIn(folder: string) {
  const dataDir = join(folder, 'data');
  const call = <Answer>(...args: string[]): Answer =>
    JSON.parse(
      execFileSync(process.execPath, [CLI, ...args, '--data-dir', dataDir, '--json'], {
        env: { PATH: process.env.PATH, LOG_LEVEL: 'warn' },
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
        stdio: ['ignore', 'pipe', 'pipe'],
      }),
    );
  return {
    call,
    /** Milliseconds for the whole command, which starts and stops the database. */
    ingest(name: string, content: Buffer | string, subjects: number): Promise<number> {
      const file = join(folder, name);
      writeFileSync(file, content);
      return timed(() => {
        const receipt = call<Receipt>('ingest', file);
        assert.equal(receipt.subjects.length, subjects);
        assert.deepEqual(receipt.unscored, []);
      });
    },
    async copy(csv: Buffer): Promise<number> {
      const postgres = await useEmbeddedPostgres(dataDir);
      return timeCopy(postgres.url, 'holdings', csv).finally(() => postgres.release());
    },
  };
}
type Commands = ReturnType<typeof commandsIn>;

/** Checks the last bond fund's score against plain arithmetic. */
function checkScore({ call }: Commands, month: number): void {
  const rows = rowsOf(USUAL, CHECKED, monthEnd(month), month);
  const total = rows.reduce((sum, row) => sum + row.marketValue, 0);
  const score = rows.reduce((sum, row) => sum + (row.marketValue * TABLE_1[row.rating]) / total, 0);
  const [assessment] = call<BookJson>('book', fundId(CHECKED), '--as-of', TODAY).subjects;
  assert(assessment.assessmentId, 'No assessment was stored.');
  assert.equal(assessment.asOf, monthEnd(month));
  const found = Number(assessment.metrics.score);
  assert(Math.abs(found - score) < 1e-9, `The score is ${found}, not ${score}.`);
}

async function monthEnds(commands: Commands): Promise<void> {
  const book = [...registrations(USUAL), ...deals(USUAL, monthEnd(0))];
  await commands.ingest('book.json', JSON.stringify(book), USUAL.funds + USUAL.funds / 10);
  const fileOf = (month: number) => holdingsCsv(USUAL, monthEnd(month), month);
  for (const month of [0, 1]) await commands.ingest('holdings.csv', fileOf(month), USUAL.funds);

  const runs = await repeated(3, async (round) => {
    const month = 2 + round;
    const csv = fileOf(month);
    const tiny = `fund_id,as_of,issuer,rating,market_value\nTINY,${monthEnd(month)},Tiny Corp,AA,100\n`;
    const copy = await commands.copy(csv);
    const startUp = await commands.ingest('tiny.csv', tiny, 1);
    const whole = await commands.ingest('holdings.csv', csv, USUAL.funds);
    checkScore(commands, month);
    return { copy, startUp, whole };
  });
  const [copy, startUp, whole] = (['copy', 'startUp', 'whole'] as const).map((part) =>
    median(runs.map((one) => one[part])),
  );
  report(
    'Month-end, 200,000 holdings, less the start-up',
    `${ms(whole)} less ${ms(startUp)} against a COPY of ${ms(copy)}`,
    times((whole - startUp) / copy, 4),
  );
}

export async function run(): Promise<void> {
  console.log('A one-off ingest');
  const folder = mkdtempSync(join(tmpdir(), 'notchwatch-bench-'));
  await monthEnds(commandsIn(folder)).finally(() => rmSync(folder, { recursive: true, force: true }));
}
