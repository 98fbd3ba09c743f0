import { Worker } from 'node:worker_threads';
import { DRAW_EVERY_MS, lineIn, newLineMemory, type LineSettings } from './line.ts';

const BAR_WIDTH = 30;
const [TERMINAL_AFTER_SECONDS, LOG_AFTER_SECONDS] = [2, 5];

export interface Count {
  readonly done: number;
  readonly total: number;
  readonly unit: string;
}

function settingsNow(): LineSettings {
  const { isTTY, columns } = process.stderr;
  const onTerminal = isTTY && process.env.TERM !== 'dumb';
  const given = Number.parseFloat(process.env.PROGRESS_SECONDS ?? '');
  const seconds = given >= 0 ? given : onTerminal ? TERMINAL_AFTER_SECONDS : LOG_AFTER_SECONDS;
  return { columns: onTerminal ? columns || 80 : undefined, afterMs: seconds * 1000 };
}

const shared = { memory: newLineMemory(), settings: settingsNow() };
const line = lineIn(shared.memory, shared.settings);
let task = 'Working';
let timer: NodeJS.Timeout | undefined;
let thread: Worker | undefined;

export function barOf({ done, total, unit }: Count): string {
  const bar = '#'.repeat(Math.floor((BAR_WIDTH * Math.min(done, total)) / total)).padEnd(BAR_WIDTH, '.');
  return `[${bar}] ${done}/${total} ${unit}`;
}

/** What the command as a whole is doing, such as "Verifying". */
export const nameTask = (doing: string): void => void (task = doing);

/** Says on standard error what is going on, once the command has run for a while and until it prints its result. */
export function showProgress(doing = task, count?: Count): void {
  line.set(count && count.total > 0 ? `${doing} ${barOf(count)}` : doing);
  timer ??= setInterval(line.draw, DRAW_EVERY_MS).unref();
}

export const showCount = (count?: Count): void => showProgress(task, count);

/** No timer fires during a calculation, so a thread of its own draws the line from now on. */
export function expectCalculation(): void {
  thread ??= new Worker(new URL('./progress-thread.js', import.meta.url), { workerData: shared })
    // The work can do without it.
    .on('error', () => {});
  thread.unref();
}

export const aboveProgress = line.above;

export function endProgress(): void {
  line.end();
  clearInterval(timer);
  timer = undefined;
}
