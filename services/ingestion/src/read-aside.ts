import { readFile, type ReadOptions, type SourceFile } from '@notchwatch/readers';
import { threadEntry } from '@notchwatch/store/threads';
import { Piscina } from 'piscina';
import type { SerialisedReading } from './reading-thread.ts';

/** A plain file below this is read in a few hundredths of a second, sooner than a thread could start. */
const SMALL_BYTES = 512 * 1024;

/** Zip, which workbooks are too, and gzip. A small one can unpack to a great deal. */
const isPacked = ([first, second]: Uint8Array): boolean =>
  (first === 0x50 && second === 0x4b) || (first === 0x1f && second === 0x8b);

let threads: Piscina | undefined;

/** Reads large files in a worker thread, so that the API and urgent rescoring go on meanwhile. */
export async function readAside(file: SourceFile, options: ReadOptions): Promise<SerialisedReading[]> {
  if (file.bytes.length < SMALL_BYTES && !isPacked(file.bytes)) return readFile(file, options);
  // An idle thread ends, and takes its memory with it, so the pool needs no stopping.
  threads ??= new Piscina({
    ...threadEntry('reading-thread', import.meta.url),
    minThreads: 0,
    maxThreads: 2,
    idleTimeout: 15_000,
    resourceLimits: { maxYoungGenerationSizeMb: 96 },
  });
  return threads.run({ file, options });
}
