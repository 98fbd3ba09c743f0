import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { pipeline, Readable, type Transform } from 'node:stream';
import { Refusal } from '../findings.ts';
import { inMebibytes } from '../limits.ts';
import type { DiskFile, SourceFile } from '../reading.ts';
import { bufferOf } from '../text/decode.ts';

/** A file's bytes, which are in memory or are fetched from disk as they are asked for. A `Buffer` is one. */
export interface Content {
  readonly length: number;
  subarray(start: number, end: number): Buffer;
}

/** Bytes that can be gone through from their start, any number of times, without ever being held whole. */
export type Stream = () => AsyncIterable<Buffer> | Iterable<Buffer>;

/** Small enough that a chunk's text is collected young. */
export const CHUNK_BYTES = 64 * 1024;

export const wholeOf = (content: Content): Buffer => content.subarray(0, content.length);

export function* chunksOf(content: Content, start = 0, end = content.length): Generator<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES)
    yield content.subarray(at, Math.min(at + CHUNK_BYTES, end));
}

/** `damaged` is thrown for any fault of the packed bytes. */
export async function* unpacked(
  packed: Iterable<Buffer>,
  unpacker: Transform,
  damaged: () => Refusal,
): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(Readable.from(packed), unpacker, () => {});
  } catch (error) {
    throw error instanceof Refusal ? error : damaged();
  }
}

export const tooLarge = (most: number): Refusal =>
  new Refusal('over-limit', `is larger than ${inMebibytes(most)}, the limit; split it`);

export const limited = (stream: Stream, most: number): Stream =>
  async function* () {
    let size = 0;
    for await (const chunk of stream()) {
      if ((size += chunk.length) > most) throw tooLarge(most);
      yield chunk;
    }
  };

function openFile(path: string): number {
  try {
    return openSync(path, 'r');
  } catch (error) {
    throw new Refusal('unreadable', `cannot be opened (${(error as NodeJS.ErrnoException).code})`);
  }
}

/** A file that is still being written must not pass for a whole one, so it has to be the same afterwards. */
async function withDiskFile<Result>(
  { path, length, modified }: DiskFile,
  use: (content: Content) => Promise<Result>,
): Promise<Result> {
  const changed = () => new Refusal('unreadable', 'changed while it was being read; try again');
  const file = openFile(path);
  try {
    const result = await use({
      length,
      subarray(start, end) {
        const bytes = Buffer.allocUnsafe(Math.max(Math.min(end, length) - start, 0));
        if (bytes.length > 0 && readSync(file, bytes, 0, bytes.length, start) < bytes.length) throw changed();
        return bytes;
      },
    });
    const { size, mtimeMs } = fstatSync(file);
    if (size !== length || mtimeMs !== modified) throw changed();
    return result;
  } finally {
    closeSync(file);
  }
}

export const withContent = <Result>(
  bytes: SourceFile['bytes'],
  use: (content: Content) => Promise<Result>,
): Promise<Result> => ('path' in bytes ? withDiskFile(bytes, use) : use(bufferOf(bytes)));
