import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { readFile } from '@notchwatch/readers';
import { parseFullXml } from '../../packages/readers/src/xml/full-xml.ts';
import { scanPlainXml } from '../../packages/readers/src/xml/plain-xml.ts';
import { TreeBuilder } from '../../packages/readers/src/xml/tree.ts';
import { samplePath } from '../support/samples-folder.ts';
import { median, report, skip, times } from './figures.ts';
import { pythonWith } from './python.ts';

const FILINGS = [
  {
    form: 'N-MFP',
    path: 'n-mfp/franklin-government-2026-06-30.xml',
    record: 'scheduleOfPortfolioSecuritiesInfo',
    copies: [1, 20, 200],
  },
  { form: 'N-PORT', path: 'n-port/goldman-bond-2023-03-31.xml', record: 'invstOrSec', copies: [1, 3, 10] },
];
const ROUNDS = 25;
/** Each side reads this much before it is timed, since V8 compiles as it goes. */
const WARM_UP_BYTES = 30e6;

interface Result {
  readonly seconds: number;
  readonly holdings: number;
  readonly value: number;
}

/** The filing with its schedule of holdings repeated. */
function enlarged(text: string, record: string, copies: number): string {
  const [start, end] = [text.indexOf(`<${record}>`), text.lastIndexOf(`</${record}>`) + record.length + 3];
  return text.slice(0, start) + text.slice(start, end).repeat(copies) + text.slice(end);
}

/** CPU time of the whole process, the collector's and compiler's threads included. */
async function ours(bytes: Uint8Array): Promise<Result> {
  const before = process.cpuUsage();
  const [reading] = await readFile({ name: 'filing', bytes }, { today: '2026-12-21' });
  const { user, system } = process.cpuUsage(before);
  const event = reading?.events[0];
  assert(event?.type === 'holdings.reported', JSON.stringify(reading?.problems));
  const { holdings } = event.data;
  return {
    seconds: (user + system) / 1e6,
    holdings: holdings.length,
    value: holdings.reduce((sum, { marketValue }) => sum + marketValue, 0),
  };
}

/** The CPU milliseconds of a first read, and the MB by which it raises the peak memory. Linux only. */
function inNewProcess(path: string): number[] {
  const script = `
    import { readFileSync } from 'node:fs';
    import { readFile } from '@notchwatch/readers';
    const [before, start] = [process.memoryUsage.rss(), process.cpuUsage()];
    await readFile({ name: 'filing', bytes: readFileSync(process.argv[1]) }, { today: '2026-12-21' });
    const { user, system } = process.cpuUsage(start);
    console.log((user + system) / 1e3, (Number(/VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) * 1024 - before) / 1e6);`;
  if (!existsSync('/proc/self/status')) return [];
  return String(
    execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script, path], {
      cwd: import.meta.dirname,
    }),
  )
    .split(' ')
    .map(parseFloat)
    .map(Math.round);
}

/** What the scanner for plain XML saves over saxes, which is the reason for keeping it. */
function scannerAgainstSaxes(): void {
  const rows = FILINGS.map(({ form, path, record }) => {
    const text = readFileSync(samplePath(path), 'utf8').trimStart().replaceAll('\r\n', '\n');
    const time = (parse: typeof parseFullXml) => {
      const before = process.cpuUsage();
      parse(text, 1, new TreeBuilder({ name: record, take: () => {} }));
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1e3;
    };
    assert(scanPlainXml(text, 1, new TreeBuilder()), `${form}: the scanner leaves it to saxes`);
    const rounds = Array.from({ length: Math.ceil(WARM_UP_BYTES / text.length) + ROUNDS }, () =>
      [scanPlainXml, parseFullXml].map(time),
    ).slice(-ROUNDS);
    const [scanner, saxes] = [0, 1].map((side) =>
      Number(median(rounds.map((pair) => pair[side] ?? NaN)).toFixed(1)),
    );
    return { filing: form, 'scanner, ms': scanner, 'saxes, ms': saxes };
  });
  console.log(`Parsing XML into elements: median CPU time of ${ROUNDS} runs.`);
  console.table(rows);
}

/** Bytes to validated events against lxml extracting the same fields, in alternate runs of two warm processes. */
export async function run(): Promise<void> {
  if (!existsSync(samplePath())) return skip('Reading filings', 'there is no ../shared/samples folder');
  scannerAgainstSaxes();
  const python = pythonWith('lxml');
  if (!python) return skip('Reading filings', 'no python3 has lxml');

  const folder = mkdtempSync(join(tmpdir(), 'notchwatch-bench-'));
  const lxml = spawn(python, [join(import.meta.dirname, 'readers-lxml.py')], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const answers = createInterface({ input: lxml.stdout })[Symbol.asyncIterator]();
  const theirs = async (path: string) => {
    lxml.stdin.write(`${path}\n`);
    return JSON.parse(String((await answers.next()).value)) as Result;
  };
  try {
    const rows = [];
    for (const { form, path: sample, record, copies } of FILINGS) {
      for (const count of copies) {
        const path = join(folder, 'filing.xml');
        const bytes = Buffer.from(enlarged(readFileSync(samplePath(sample), 'utf8'), record, count));
        writeFileSync(path, bytes);
        const rounds: [Result, Result][] = [];
        const warmUps = Math.ceil(WARM_UP_BYTES / bytes.length);
        for (let round = 0; round < warmUps + ROUNDS; round++)
          rounds.push([await ours(bytes), await theirs(path)]);
        for (const [a, b] of rounds)
          assert(
            a.holdings === b.holdings && Math.abs(a.value / b.value - 1) < 1e-12,
            `${form}: the answers differ`,
          );
        const [mine = NaN, yardstick = NaN] = [0, 1].map((side) =>
          median(rounds.slice(warmUps).map((pair) => (pair[side]?.seconds ?? NaN) * 1000)),
        );
        const [coldMilliseconds, peak] = inNewProcess(path);
        const megabytes = bytes.length / 1e6;
        rows.push({
          filing: `${form} × ${count}`,
          MB: Number(megabytes.toFixed(2)),
          'ours, ms': Number(mine.toFixed(1)),
          'lxml, ms': Number(yardstick.toFixed(1)),
          ratio: Number((mine / yardstick).toFixed(2)),
          'ms a MB': Number((mine / megabytes).toFixed(1)),
          'first read, ms': coldMilliseconds,
          'peak MB added': peak,
        });
      }
    }
    console.log(
      `Reading filings: median CPU time of ${ROUNDS} runs. Both sides found the same holdings and total.`,
    );
    console.table(rows);
    for (const row of rows) report(`${row.filing} against lxml`, '', times(row.ratio, 1));
  } finally {
    lxml.stdin.end();
    rmSync(folder, { recursive: true });
  }
}
