import assert from 'node:assert/strict';
import { appendFileSync, createWriteStream, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { crc32, createDeflateRaw } from 'node:zlib';
import { entity, leiOf, link, quotedLine, succeededBy } from '../../../packages/readers/src/gleif/testing.ts';
import { measured, megabytes, writeParts } from './measure.ts';

const [ENTITIES, FEWER, LINKS, HELD] = [3_200_000, 320_000, 650_000, 1000];

/** Rows as wide as GLEIF's, of which a tenth of the unread cells are filled. Every cell is quoted. */
function* linesOf(
  count: number,
  width: number,
  rowOf: (serial: number) => Readonly<Record<string, string>>,
): Generator<string> {
  const headings = Object.keys(rowOf(0));
  const unread = Array.from({ length: width - headings.length }, (_, at) => `Unread.${at}`);
  const rest = `,${quotedLine(unread.map((_, at) => (at % 10 === 0 ? `TEXT ${at}` : '')))}`;
  let text = quotedLine([...headings, ...unread]);
  for (let serial = 0; serial < count; serial++) {
    text += quotedLine(Object.values(rowOf(serial))).trimEnd() + rest;
    if (serial % 100 < 99 && serial < count - 1) continue;
    yield text;
    text = '';
  }
}

/** One entity in fifty has a successor. A held one has a parent and a grandparent, and one in fifty of those has merged. */
const entityOf = (serial: number) =>
  entity(
    serial,
    `Company ${serial} Limited`,
    serial % 50 === 0 && serial >= 2 * HELD ? succeededBy(serial + 100_001) : {},
  );
const linkOf = (serial: number) =>
  serial < 2 * HELD ? link(serial, serial + HELD) : link(serial + 1e6, serial + 2e6);

function packed(...fields: [bytes: 2 | 4 | 8, value: number][]): Buffer {
  return Buffer.concat(
    fields.map(([bytes, value]) => {
      const field = Buffer.alloc(8);
      field.writeBigUInt64LE(BigInt(value));
      return field.subarray(0, bytes);
    }),
  );
}

/** A zip of one entry, whose size is in the 64-bit field since level 1 passes 4 GiB. Returns that size. */
// prettier-ignore
async function writeZip(path: string, parts: Iterable<string>): Promise<number> {
  const name = Buffer.from('golden-copy.csv');
  const local = Buffer.concat([packed([4, 0x04034b50], [2, 45], [2, 8], [2, 8], [8, 0], [8, 0], [2, name.length], [2, 0]), name]);
  writeFileSync(path, local);
  let [size, checksum] = [0, 0];
  function* counted() {
    for (const part of parts) {
      [size, checksum] = [size + part.length, crc32(part, checksum)];
      yield part;
    }
  }
  await pipeline(counted, createDeflateRaw({ level: 1 }), createWriteStream(path, { flags: 'a' }));
  const end = statSync(path).size;
  const entry = Buffer.concat([
    packed([4, 0x02014b50], [2, 45], [2, 45], [2, 8], [2, 8], [4, 0], [4, checksum], [4, end - local.length], [4, 0xffffffff]),
    packed([2, name.length], [2, 12], [2, 0], [8, 0], [4, 0]), name, packed([2, 1], [2, 8], [8, size]),
  ]);
  appendFileSync(path, Buffer.concat([entry, packed([4, 0x06054b50], [4, 0], [2, 1], [2, 1], [4, entry.length], [4, end], [2, 0])]));
  return size;
}

export async function goldenCopy(folder: string): Promise<void> {
  const holdings = writeParts(join(folder, 'holdings.csv'), [
    'fund_id,as_of,issuer,lei,rating,market_value,maturity_date\n',
    ...Array.from(
      { length: HELD },
      (_, serial) => `F1,2026-11-30,Company ${serial},${leiOf(serial)},AA,1000,2027-03-31\n`,
    ),
  ]);
  const [links, entities] = [join(folder, 'rr.zip'), join(folder, 'lei2.zip')];
  await writeZip(links, linesOf(LINKS, 54, linkOf));
  const size = await writeZip(entities, linesOf(ENTITIES, 338, entityOf));
  const fewer = writeParts(join(folder, 'lei2.csv'), linesOf(FEWER, 338, entityOf));
  const kept = [0, 3 * HELD + HELD / 50, 2 * HELD];
  const keptIn = (files: { events: Record<string, number> }[]) =>
    files.map(({ events }) => events['lei.described'] ?? events['lei.related'] ?? 0);

  assert.deepEqual(
    keptIn(
      measured(`check, 320,000 entities as CSV (${megabytes(fewer)})`, ['check', holdings, fewer, links]),
    ),
    kept,
  );
  const whole = `3,200,000 entities zipped (${(size / 1e9).toFixed(1)} GB unpacked)`;
  assert.deepEqual(keptIn(measured(`check, ${whole}`, ['check', holdings, entities, links])), kept);
  const flags = ['--methodology', 'jcr-fund', '--data-dir', join(folder, 'book')];
  assert.deepEqual(
    keptIn(measured('ingest, the same', ['ingest', holdings, entities, links, ...flags]).files),
    kept,
  );
}
