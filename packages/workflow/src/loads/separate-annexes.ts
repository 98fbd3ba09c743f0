import {
  holdsOnlyAnnexes,
  mayHoldAnnexes,
  settleKeptAnnexes,
  type JoinedAnnex,
  type Reading,
  type ReadOptions,
} from '@notchwatch/readers';
import type { FileSource } from './check-files.ts';

/**
 * Reads a load's files in turn. One that has only investors or liquidity is read first, joined to the holdings report
 * that another file has, and reported last. With `mayLoadInPart` it must name its fund and date, since a report
 * that it joined by mistake would be stored though it were refused.
 */
export async function* readTogether<Read extends Reading>(
  sources: readonly FileSource[],
  options: ReadOptions,
  read: (source: FileSource, options: ReadOptions) => AsyncIterable<Read>,
  mayLoadInPart = false,
): AsyncGenerator<Read> {
  const kept = new Map<FileSource, Read[]>();
  for (const source of sources.length > 1 ? sources : []) {
    // A file that cannot be opened is reported in its turn.
    const bytes = await source.peek?.().catch(() => undefined);
    if (!(bytes instanceof Uint8Array) || !mayHoldAnnexes(bytes)) continue;
    const readings: Read[] = [];
    const ahead = { name: source.name, read: async () => bytes };
    for await (const reading of read(ahead, { ...options, annexes: 'keep' })) readings.push(reading);
    const isSpecific = readings.every(({ annexes = [] }) =>
      annexes.every(({ subjectId, asOf }) => subjectId && asOf),
    );
    if (holdsOnlyAnnexes(readings) && (isSpecific || !mayLoadInPart)) kept.set(source, readings);
  }

  const annexes = [...kept.values()].flat().flatMap((reading) => reading.annexes ?? []);
  const joined: JoinedAnnex[] = [];
  for (const source of sources.filter((one) => !kept.has(one))) {
    for await (const reading of read(source, { ...options, annexes })) {
      joined.push(...(reading.joined ?? []));
      yield reading;
    }
  }
  for (const [source, readings] of kept) {
    // Its turn has come, and whoever gave it may be counting.
    await source.read();
    yield* settleKeptAnnexes(readings, annexes, joined);
  }
}
