import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonOf, pack, partsOf, unpack } from './packing.ts';

const document = fc.oneof(
  fc.jsonValue({ stringUnit: 'binary' }),
  fc.array(fc.oneof(fc.double(), fc.constantFrom('a:1234.5,6789', '[1000,\n2000]', '$& $1', '信用 ,12345'))),
);

test('any JSON comes back the same, against any base or none', () => {
  fc.assert(
    fc.property(document, fc.option(document), (value, other) => {
      const json = JSON.stringify(value);
      const base = other === null ? undefined : partsOf(JSON.stringify(other));
      expect(jsonOf(unpack(pack(partsOf(json), base), base))).toBe(json);
    }),
    { seed: 19, numRuns: 300 },
  );
});

const exposures = (count: number, lowered?: number) =>
  JSON.stringify(
    Array.from({ length: count }, (_, at) => ({
      name: `発行体 ${Math.sin(at).toString(36).slice(3)}`,
      amount: Math.cos(at) * 1e6,
      rating: at === lowered ? 'BB' : 'AA',
    })),
  );

test.each([100, 5000])('one change among %i exposures takes under a fifth of the room', (count) => {
  const [base, json] = [partsOf(exposures(count)), exposures(count, 7)];
  const packed = pack(partsOf(json), base);
  expect(jsonOf(unpack(packed, base))).toBe(json);
  expect(packed.length).toBeLessThan(deflateSync(json).length / 5);
});

test('damaged bytes, or another base, are never read as figures', () => {
  const base = partsOf(exposures(50));
  const packed = pack(partsOf(exposures(50, 7)), base);
  expect(() => unpack(packed, partsOf(exposures(50, 8)))).toThrow('dictionary');
  expect(() => unpack(packed)).toThrow('dictionary');
  expect(() => unpack(packed.subarray(0, -1), base)).toThrow('out of range');
  const flipped = Buffer.from(packed);
  flipped[flipped.length - 3] ^= 1;
  expect(() => unpack(flipped, base)).toThrow('incorrect data check');
});

test('the stored format is blocks of zlib after their lengths: the wording, and then the figures', () => {
  const part = (text: string, dictionary: string) => {
    const block = deflateSync(text, { dictionary: Buffer.from(dictionary) });
    return [Buffer.of(0, block.length), block, Buffer.of(0, 0)];
  };
  const stored = Buffer.concat([
    ...part('{"score":\n,"days":[12,\n]}', '{"score":\n,"days":[123,\n]}'),
    ...part('0.328,-1000', '0.143,-2000'),
  ]);
  expect(jsonOf(unpack(stored, partsOf('{"score":0.143,"days":[123,-2000]}')))).toBe(
    '{"score":0.328,"days":[12,-1000]}',
  );
});
