import { decompress as unzstd } from 'fzstd';
import kafkajs from 'kafkajs';
import lz4 from 'lz4js';
import snappy from 'snappyjs';

const XERIAL = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** librdkafka writes one raw block. Java's client writes blocks that each follow their length, after a header. */
function unsnappy(packed: Buffer): Uint8Array {
  if (!packed.subarray(0, XERIAL.length).equals(XERIAL)) return snappy.uncompress(packed);
  const blocks: Uint8Array[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < packed.length;) {
    const end = at + 4 + packed.readUInt32BE(at);
    blocks.push(snappy.uncompress(packed.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

/** kafkajs knows only gzip, and any other batch would stop its partition for good (its issue 597). We write gzip. */
export function registerCodecs(): void {
  const { CompressionCodecs, CompressionTypes } = kafkajs;
  const reader = (unpack: (packed: Buffer) => Uint8Array) => () => ({
    async decompress(packed: Buffer) {
      const { buffer, byteOffset, length } = unpack(packed);
      return Buffer.from(buffer, byteOffset, length);
    },
  });
  CompressionCodecs[CompressionTypes.Snappy] = reader(unsnappy);
  CompressionCodecs[CompressionTypes.LZ4] = reader((packed) => lz4.decompress(packed));
  CompressionCodecs[CompressionTypes.ZSTD] = reader((packed) => unzstd(packed));
}
