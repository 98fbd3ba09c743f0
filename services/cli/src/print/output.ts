/** Users' text must not move the cursor, retitle the terminal or turn the line around. */
export const plain = (text: string): string =>
  text.replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');

let outputTaken = false;

/** Keeps standard output for a result, so that no error is printed after it. Says whether it was still free. */
export function takeOutput(): boolean {
  const free = !outputTaken;
  outputTaken = true;
  return free;
}

/** The result, on standard output. */
export function print(text: string): void {
  process.stdout.write(`${plain(text)}\n`);
}

/** Problems and progress, on standard error. */
export function tell(text: string): void {
  process.stderr.write(`${plain(text)}\n`);
}

/** Prints a value as JSON alone, or as `readable` puts it. */
export function show<Value>(
  value: Value,
  { json }: { readonly json?: boolean },
  readable: (value: Value) => string,
): void {
  takeOutput();
  if (json)
    process.stdout.write(`${JSON.stringify(value, undefined, process.stdout.isTTY ? 2 : undefined)}\n`);
  else print(readable(value));
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
