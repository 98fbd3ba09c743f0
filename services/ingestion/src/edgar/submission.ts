import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { headerOf, LIMITS, type SubmissionHeader } from '@notchwatch/readers';
import { EdgarFailure } from './client.ts';

const HEADER_BYTES = 4 * 2 ** 20;
/** It passes through the database as one value. XML packs to about a twentieth. */
const PACKED_BYTES = 128 * 2 ** 20;

/** The filing itself is at fault, so asking for it again would not help. */
export class Unusable extends Error {}

/** Steps through a stream from one marker to the next, holding little of it at a time. */
function scannerOf(body: AsyncIterable<Buffer>) {
  const chunks = body[Symbol.asyncIterator]();
  let held: Buffer = Buffer.alloc(0);

  /** Gives what comes before the first of the markers, and returns that marker. It throws if the stream ends first. */
  async function* upTo(...markers: string[]): AsyncGenerator<Buffer, string> {
    const overlap = Math.max(...markers.map(({ length }) => length)) - 1;
    for (;;) {
      const [first] = markers
        .map((marker) => ({ marker, at: held.indexOf(marker) }))
        .filter(({ at }) => at >= 0)
        .sort((a, b) => a.at - b.at);
      const end = first?.at ?? Math.max(held.length - overlap, 0);
      const passed = held.subarray(0, end);
      held = held.subarray(end + (first?.marker.length ?? 0));
      yield passed;
      if (first) return first.marker;
      const next = await chunks.next();
      if (next.done) throw new EdgarFailure('EDGAR sent a filing that is cut off, or is not a filing.');
      held = Buffer.concat([held, next.value]);
    }
  }

  async function skipTo(...markers: string[]): Promise<string> {
    const passing = upTo(...markers);
    for (;;) {
      const step = await passing.next();
      if (step.done) return step.value;
    }
  }
  return { upTo, skipTo };
}

async function* limited(parts: AsyncIterable<Buffer>, bytes: number, what: string): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const part of parts) {
    if ((size += part.length) > bytes)
      throw new Unusable(`${what} is over ${bytes / 2 ** 20} MiB, the limit`);
    yield part;
  }
}

const packed = (parts: AsyncIterable<Buffer>): Promise<Buffer> =>
  pipeline(parts, createGzip({ level: constants.Z_BEST_SPEED }), (gzipped) =>
    buffer(limited(gzipped, PACKED_BYTES, 'packed, it')),
  );

export interface OpenSubmission {
  readonly header: SubmissionHeader;
  /** Gzipped: the header and the form, without the exhibits. */
  form(): Promise<Buffer>;
  /** Gzipped: the XML of the loan-level exhibit to Form ABS-EE. */
  assetData(): Promise<Buffer>;
}

/** Reads a full submission as far as its header, so that the rest need not be fetched if it is not wanted. */
export async function openSubmission(body: AsyncIterable<Buffer>): Promise<OpenSubmission> {
  const { upTo, skipTo } = scannerOf(body);
  const head = await buffer(limited(upTo('<DOCUMENT>'), HEADER_BYTES, 'its header'));
  const nextExhibit = async () => (await skipTo('<TYPE>EX-102', '</SEC-DOCUMENT>')) === '<TYPE>EX-102';

  async function* form() {
    yield Buffer.concat([head, Buffer.from('<DOCUMENT>')]);
    yield* limited(upTo('</DOCUMENT>'), LIMITS.fileBytes, 'the form');
    yield Buffer.from('</DOCUMENT>\n');
  }

  async function* assetData() {
    if (!(await nextExhibit()) || (await skipTo('<XML>', '</DOCUMENT>')) !== '<XML>')
      throw new Unusable('it has no EX-102 exhibit in XML');
    // Nothing may come before an XML declaration.
    await skipTo('<');
    yield Buffer.from('<');
    yield* upTo('</XML>');
    if (await nextExhibit())
      throw new Unusable('it has several EX-102 exhibits, each perhaps a part of the pool');
  }

  return {
    header: headerOf(head.toString()),
    form: () => packed(form()),
    assetData: () => packed(assetData()),
  };
}
