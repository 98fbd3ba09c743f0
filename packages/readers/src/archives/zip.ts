import { crc32, createInflateRaw, inflateRawSync } from 'node:zlib';
import { figure, Refusal } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import { CHUNK_BYTES, chunksOf, unpacked, type Content, type Stream } from '../streams/content.ts';

// The directory is read here, and node:zlib inflates, so that each entry is held to its stated size and checksum.
// Offsets are those of PKWARE's APPNOTE, sections 4.3.7, 4.3.12, 4.3.14 and 4.3.16.

export interface ZipEntry {
  readonly name: string;
  readonly size: number;
  unpack(): Uint8Array;
  readonly stream: Stream;
}

const END = 0x06054b50;
const END_64_LOCATOR = 0x07064b50;
const ENTRY = 0x02014b50;
const NEEDS_64_BITS = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

const damaged = () => new Refusal('malformed', 'is a zip archive or workbook that is damaged or cut off');

function directoryOf(zip: Content): { count: number; offset: number } {
  const tail = zip.subarray(Math.max(zip.length - 42 - 0xffff, 0), zip.length);
  let end = tail.length - 22;
  while (end >= 0 && tail.readUInt32LE(end) !== END) end--;
  if (end < 0) throw damaged();
  if (end < 20 || tail.readUInt32LE(end - 20) !== END_64_LOCATOR)
    return { count: tail.readUInt16LE(end + 10), offset: tail.readUInt32LE(end + 16) };
  const at = Number(tail.readBigUInt64LE(end - 12));
  const end64 = zip.subarray(at, at + 56);
  return { count: Number(end64.readBigUInt64LE(32)), offset: Number(end64.readBigUInt64LE(48)) };
}

/** The size, packed size and offset, any of which may have overflowed into the extra field. */
function sizesOf(record: Buffer, extra: Buffer): number[] {
  let field = 0;
  while (field + 4 <= extra.length && extra.readUInt16LE(field) !== 1)
    field += 4 + extra.readUInt16LE(field + 2);
  let next = field - 4;
  return [24, 20, 42]
    .map((offset) => record.readUInt32LE(offset))
    .map((value) => (value === NEEDS_64_BITS ? Number(extra.readBigUInt64LE((next += 8))) : value));
}

function guarded<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? error : damaged();
  }
}

function entryAt(zip: Content, at: number): ZipEntry & { next: number } {
  const record = zip.subarray(at, at + 46);
  if (record.readUInt32LE(0) !== ENTRY) throw damaged();
  const extraStart = at + 46 + record.readUInt16LE(28);
  const extraEnd = extraStart + record.readUInt16LE(30);
  const [size = 0, packedSize = 0, local = 0] = sizesOf(record, zip.subarray(extraStart, extraEnd));
  const [method, checksum] = [record.readUInt16LE(10), record.readUInt32LE(16)];
  const range = (): [number, number] => {
    if (record.readUInt16LE(8) & 1)
      throw new Refusal('unknown-format', 'is protected by a password; unpack it first');
    if (method !== STORED && method !== DEFLATED)
      throw new Refusal('unknown-format', 'is packed by a method other than deflate; unpack it first');
    const header = zip.subarray(local, local + 30);
    const start = local + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
    if (start + packedSize > zip.length) throw damaged();
    return [start, start + packedSize];
  };
  const unpack = () => {
    const packed = zip.subarray(...range());
    const bytes = method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
    if (bytes.length !== size || crc32(bytes) !== checksum) throw damaged();
    return bytes;
  };
  async function* stream() {
    const packed = chunksOf(zip, ...guarded(range));
    const chunks =
      method === STORED ? packed : unpacked(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), damaged);
    let [length, sum] = [0, 0];
    for await (const chunk of chunks) {
      if ((length += chunk.length) > size) throw damaged();
      sum = crc32(chunk, sum);
      yield chunk;
    }
    if (length !== size || sum !== checksum) throw damaged();
  }
  const name = zip
    .subarray(at + 46, extraStart)
    .toString('utf8')
    .replace(/\p{Cc}/gu, '?')
    .slice(0, 300);
  return { name, size, unpack: () => guarded(unpack), stream, next: extraEnd + record.readUInt16LE(32) };
}

/** Lists an archive. Nothing is unpacked until it is asked for, and nothing is written to disk. */
export function listZip(zip: Content): ZipEntry[] {
  return guarded(() => {
    const { count, offset } = directoryOf(zip);
    if (count > LIMITS.archiveEntries)
      throw new Refusal('over-limit', `holds more than ${figure(LIMITS.archiveEntries)} files, the limit`);
    let at = offset;
    return Array.from({ length: count }, () => {
      const entry = entryAt(zip, at);
      at = entry.next;
      return entry;
    });
  });
}
