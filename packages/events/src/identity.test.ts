import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalJson, contentDigest, recordInMemory, type DomainEvent } from './index.ts';

test('canonical JSON sorts keys at every depth, and drops what is undefined', () => {
  expect(
    canonicalJson({
      b: [
        { z: 1, y: undefined, x: null },
        { x: 2, w: 'é' },
      ],
      a: true,
      10: 0,
      9: 0,
    }),
  ).toBe('{"9":0,"10":0,"a":true,"b":[{"x":null,"z":1},{"w":"é","x":2}]}');
});

test('canonical JSON loses nothing, and ignores the order of keys', () => {
  const reversed = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    return Array.isArray(value)
      ? value.map(reversed)
      : Object.fromEntries(
          Object.entries(value)
            .reverse()
            .map(([key, field]) => [key, reversed(field)]),
        );
  };
  fc.assert(
    fc.property(fc.json(), (text) => {
      const value = JSON.parse(text);
      expect(JSON.parse(canonicalJson(value))).toEqual(JSON.parse(JSON.stringify(value)));
      expect(canonicalJson(reversed(value))).toBe(canonicalJson(value));
    }),
    { seed: 1, examples: [['{"b":1,"__proto__":{"c":2}}']] },
  );
});

test('a repeated portfolio is dropped, and one that stands alone has its content as its id', () => {
  const report = (effectiveDate: string, marketValue: number): DomainEvent => ({
    type: 'holdings.reported',
    effectiveDate,
    data: { subjectId: 'F', holdings: [{ instrumentType: 'cash', marketValue }] },
  });
  const [first, correction, alone] = [
    report('2026-10-31', 1),
    report('2026-10-31', 2),
    report('2026-11-30', 1),
  ];
  expect(recordInMemory([first, correction, { ...first }, alone]).map(({ id }) => id)).toEqual(
    [first, correction, alone].map((event) => contentDigest(event)),
  );
});
