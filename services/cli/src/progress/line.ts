import { writeSync } from 'node:fs';

const MOST_BYTES = 200;
const TERMINAL_EVERY_MS = 100;
const ERASE = '\r\u001b[K';

export interface LineSettings {
  /** A terminal's width. Absent for a log. */
  readonly columns?: number;
  /** Nothing is drawn for this long, and a log gets a line this often. */
  readonly afterMs: number;
}

export const newLineMemory = () => new SharedArrayBuffer(32 + MOST_BYTES);

function toStandardError(text: string): void {
  try {
    writeSync(2, text);
  } catch {
    // A full or closed pipe must not end the work.
  }
}

/** The line of progress. Its state is in shared memory, so that another thread can draw it while this one calculates. */
export function lineIn(
  memory: SharedArrayBuffer,
  { columns, afterMs }: LineSettings,
  write = toStandardError,
  now = Date.now,
) {
  const flags = new Int32Array(memory, 0, 4);
  const times = new Float64Array(memory, 16, 2);
  const text = Buffer.from(memory, 32);
  const [LOCK, LENGTH, ON_SCREEN] = [0, 1, 2];
  const [BEGAN, DUE] = [0, 1];

  function locked(work: () => void): void {
    while (Atomics.compareExchange(flags, LOCK, 0, 1) !== 0) Atomics.wait(flags, LOCK, 1, 10);
    try {
      work();
    } finally {
      Atomics.store(flags, LOCK, 0);
      Atomics.notify(flags, LOCK);
    }
  }

  function erase(): void {
    if (flags[ON_SCREEN]) write(ERASE);
    flags[ON_SCREEN] = 0;
  }

  function drawIfDue(): void {
    const time = now();
    if (!flags[LENGTH] || time < times[DUE]!) return;
    const words = `${text.toString('utf8', 0, flags[LENGTH])}, ${Math.floor((time - times[BEGAN]!) / 1000)} s`;
    times[DUE] = time + (columns ? TERMINAL_EVERY_MS : afterMs);
    flags[ON_SCREEN] = columns ? 1 : 0;
    // A line that wrapped could not be erased. The cursor goes back, so that a log entry overwrites the line.
    write(columns ? `${ERASE}${words.slice(0, columns - 1)}\r` : `${words}\n`);
  }

  return {
    set: (words: string) =>
      locked(() => {
        if (!flags[LENGTH]) times.set([now(), now() + afterMs]);
        flags[LENGTH] = text.write(words);
        drawIfDue();
      }),
    draw: () => locked(drawIfDue),
    /** Makes way for other text, and comes back below it. */
    above: (print: () => void) =>
      locked(() => {
        erase();
        print();
      }),
    end: () =>
      locked(() => {
        erase();
        flags[LENGTH] = 0;
      }),
  };
}

export const DRAW_EVERY_MS = 250;
