import { printable, printableJson } from '@notchwatch/events/printable';
import { aboveProgress, endProgress } from '../progress/progress.ts';

let outputTaken = false;

/** Keeps standard output for a result, so that no error is printed after it. Says whether it was still free. */
export function takeOutput(): boolean {
  const free = !outputTaken;
  outputTaken = true;
  return free;
}

/** The result, on standard output. */
export function print(text: string): void {
  endProgress();
  process.stdout.write(`${printable(text)}\n`);
}

/** Problems and notices, on standard error. */
export function tell(text: string): void {
  aboveProgress(() => process.stderr.write(`${printable(text)}\n`));
}

/** Prints a value as JSON alone, or as `readable` puts it. */
export function show<Value>(
  value: Value,
  { json }: { readonly json?: boolean },
  readable: (value: Value) => string,
): void {
  takeOutput();
  endProgress();
  if (json)
    process.stdout.write(
      `${printableJson(JSON.stringify(value, undefined, process.stdout.isTTY ? 2 : undefined) ?? 'null')}\n`,
    );
  else print(readable(value));
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
