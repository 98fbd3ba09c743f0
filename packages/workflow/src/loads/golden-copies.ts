import {
  isGoldenCopy,
  isRefused,
  leisIn,
  type Reading,
  type ReadOptions,
  type SourceFile,
} from '@notchwatch/readers';
import type { FileSource } from './check-files.ts';
import { readTogether } from './separate-annexes.ts';

interface Load {
  readonly mayLoadInPart?: boolean;
  /** The LEIs that the book holds already. */
  readonly heldLeis?: () => Promise<string[]>;
}

/**
 * Reads all of a load's files. GLEIF's are read last and together, since what is kept of them depends on the LEIs that
 * the book and the other files hold.
 */
export async function* readLoad<Read extends Reading>(
  sources: readonly FileSource[],
  options: ReadOptions,
  read: (source: FileSource, options: ReadOptions) => AsyncIterable<Read>,
  { mayLoadInPart, heldLeis }: Load = {},
): AsyncGenerator<Read> {
  const waiting: SourceFile[] = [];
  const held = new Set<string>();
  async function* withoutGoldenCopies(source: FileSource, given: ReadOptions) {
    let file: SourceFile | undefined;
    const remember = async () => (file = { name: source.name, bytes: await source.read() }).bytes;
    for await (const reading of read({ ...source, read: remember }, given)) {
      if (!isGoldenCopy(reading) || isRefused(reading)) yield reading;
      else if (file && !waiting.includes(file)) waiting.push(file);
    }
  }

  for await (const reading of readTogether(sources, options, withoutGoldenCopies, mayLoadInPart)) {
    for (const lei of reading.leis ?? leisIn(reading.events)) held.add(lei);
    yield reading;
  }
  const [first, ...others] = waiting;
  if (!first) return;
  for (const lei of (await heldLeis?.()) ?? []) held.add(lei);
  const goldenCopy = { others, leis: [...held].sort() };
  yield* read({ name: first.name, read: async () => first.bytes }, { ...options, goldenCopy });
}
