import { isUtf8 } from 'node:buffer';
import { decoderFor, markedEncoding } from '../text/decode.ts';
import { CHUNK_BYTES, type Stream } from './content.ts';

/** A stream of text in UTF-8, with its first lines, from which its format is told. */
export interface Text {
  readonly head: string;
  readonly encoding: string;
  readonly stream: Stream;
}

async function firstBytes(stream: Stream): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of stream()) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length >= CHUNK_BYTES) break;
  }
  return bytes;
}

const declaredIn = (start: Buffer): string | undefined =>
  /^\s*<\?xml[^>]*encoding=["'](iso-8859-1|windows-1252)/i.exec(start.toString('latin1', 0, 300))?.[1];

export async function openText(source: Stream, given: string | undefined): Promise<Text> {
  const start = await firstBytes(source);
  const encoding =
    markedEncoding(start) ?? given ?? (isUtf8(start) ? undefined : declaredIn(start)) ?? 'utf-8';
  if (encoding === 'utf-8') {
    const mark = start.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0;
    async function* stream() {
      let left = mark;
      for await (const chunk of source()) {
        yield chunk.subarray(left);
        left = Math.max(left - chunk.length, 0);
      }
    }
    return { head: start.toString('utf8', mark), encoding, stream };
  }
  async function* recoded() {
    const decoder = await decoderFor(encoding);
    for await (const chunk of source()) yield Buffer.from(decoder.write(chunk));
    yield Buffer.from(decoder.end() ?? '');
  }
  return { head: (await decoderFor(encoding)).write(start), encoding, stream: recoded };
}
