import { crc32, inflateRawSync } from 'node:zlib';
import { figure, Refusal } from '../findings.ts';
import { LIMITS } from '../limits.ts';

// The directory is read here, and node:zlib inflates, so that each entry is held to its stated size and checksum.
// Offsets are those of PKWARE's APPNOTE, sections 4.3.7, 4.3.12, 4.3.14 and 4.3.16.

export interface ZipEntry {
  readonly name: string;
  readonly size: number;
  unpack(): Uint8Array;
}

const END = 0x06054b50;
const END_64_LOCATOR = 0x07064b50;
const ENTRY = 0x02014b50;
const NEEDS_64_BITS = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

const damaged = () => new Refusal('malformed', 'is a zip archive or workbook that is damaged or cut off');

function directoryOf(zip: Buffer): { count: number; offset: number } {
  const earliest = Math.max(zip.length - 22 - 0xffff, 0);
  let end = zip.length - 22;
  while (end >= earliest && zip.readUInt32LE(end) !== END) end--;
  if (end < earliest) throw damaged();
  if (end < 20 || zip.readUInt32LE(end - 20) !== END_64_LOCATOR)
    return { count: zip.readUInt16LE(end + 10), offset: zip.readUInt32LE(end + 16) };
  const end64 = Number(zip.readBigUInt64LE(end - 12));
  return { count: Number(zip.readBigUInt64LE(end64 + 32)), offset: Number(zip.readBigUInt64LE(end64 + 48)) };
}

/** The size, packed size and offset, any of which may have overflowed into the extra field. */
function sizesOf(zip: Buffer, at: number, extra: Buffer): number[] {
  let field = 0;
  while (field + 4 <= extra.length && extra.readUInt16LE(field) !== 1)
    field += 4 + extra.readUInt16LE(field + 2);
  let next = field - 4;
  return [24, 20, 42]
    .map((offset) => zip.readUInt32LE(at + offset))
    .map((value) => (value === NEEDS_64_BITS ? Number(extra.readBigUInt64LE((next += 8))) : value));
}

function guarded<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? error : damaged();
  }
}

function entryAt(zip: Buffer, at: number): ZipEntry & { next: number } {
  if (zip.readUInt32LE(at) !== ENTRY) throw damaged();
  const extraStart = at + 46 + zip.readUInt16LE(at + 28);
  const extraEnd = extraStart + zip.readUInt16LE(at + 30);
  const [size = 0, packedSize = 0, local = 0] = sizesOf(zip, at, zip.subarray(extraStart, extraEnd));
  const unpack = () => {
    const method = zip.readUInt16LE(at + 10);
    if (zip.readUInt16LE(at + 8) & 1)
      throw new Refusal('unknown-format', 'is protected by a password; unpack it first');
    if (method !== STORED && method !== DEFLATED)
      throw new Refusal('unknown-format', 'is packed by a method other than deflate; unpack it first');
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const packed = zip.subarray(start, start + packedSize);
    const bytes = method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
    if (bytes.length !== size || crc32(bytes) !== zip.readUInt32LE(at + 16)) throw damaged();
    return bytes;
  };
  const name = zip
    .toString('utf8', at + 46, extraStart)
    .replace(/\p{Cc}/gu, '?')
    .slice(0, 300);
  return { name, size, unpack: () => guarded(unpack), next: extraEnd + zip.readUInt16LE(at + 32) };
}

/** Lists an archive. Nothing is unpacked until it is asked for, and nothing is written to disk. */
export function listZip(zip: Buffer): ZipEntry[] {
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
