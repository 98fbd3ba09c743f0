import { gunzipStream } from '../archives/gzip.ts';
import { listZip } from '../archives/zip.ts';
import { Findings, readWith, Refusal } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import type { Reading, ReadOptions, SourceFile } from '../reading.ts';
import { chunksOf, limited, withContent, type Content, type Stream } from '../streams/content.ts';
import { openText } from '../streams/text.ts';
import { openGoldenCopy } from './layouts.ts';
import { checkColumns, readGoldenCopy, type Level } from './read-golden-copy.ts';

function streamsIn(name: string, content: Content): [string, Stream][] {
  const magic = content.subarray(0, 2).toString('hex');
  if (magic === '504b') return listZip(content).map((entry) => [`${name}/${entry.name}`, entry.stream]);
  return [[name, magic === '1f8b' ? gunzipStream(content) : () => chunksOf(content)]];
}

async function levelsIn(name: string, content: Content, options: ReadOptions): Promise<Level[]> {
  const levels: Level[] = [];
  for (const [file, stream] of streamsIn(name, content)) {
    const text = await openText(limited(stream, LIMITS.streamedBytes), options.encoding);
    const found = openGoldenCopy(text, options);
    if (found) levels.push({ ...found, findings: new Findings(file) });
  }
  if (levels.length === 0)
    throw new Refusal('unknown-format', 'has a golden copy inside a second archive; give that one by itself');
  for (const level of levels) checkColumns(level);
  return levels;
}

/** Reads the golden copies in these files together, with all of them open at once. */
export function readGoldenCopies(
  [file, ...rest]: readonly SourceFile[],
  held: readonly string[],
  options: ReadOptions,
  opened: readonly Level[] = [],
): Promise<Reading[]> {
  if (!file) return readGoldenCopy(opened, held, options.today);
  return readWith(new Findings(file.name), () =>
    withContent(file.bytes, async (content) =>
      readGoldenCopies(rest, held, options, [...opened, ...(await levelsIn(file.name, content, options))]),
    ),
  );
}
