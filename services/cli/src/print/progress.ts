import type { FileSource } from '@notchwatch/workflow';

const BAR_WIDTH = 30;
/** Into a log, a line for each tenth, and only for loads of this many files. */
const LOGGED_FROM = 20;

export const barOf = (done: number, total: number, noun: string): string =>
  `[${'#'.repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '.')}] ${done}/${total} ${noun}`;

/** The same sources, drawing a bar on standard error as each is read. */
export function withProgress(sources: readonly FileSource[]): FileSource[] {
  const total = sources.length;
  const tenth = (done: number) => Math.floor((10 * done) / total);
  let done = 0;
  function draw(): void {
    done++;
    const bar = barOf(done, total, 'files');
    if (process.stderr.isTTY) process.stderr.write(`\r${bar}${done === total ? '\n' : ''}`);
    else if (total >= LOGGED_FROM && tenth(done) > tenth(done - 1)) process.stderr.write(`${bar}\n`);
  }
  return sources.map((source) => ({
    name: source.name,
    read: () => source.read().finally(() => total > 1 && draw()),
    peek: () => source.read(),
  }));
}
