import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { cellsOf, eachRow } from './rows.ts';

const cell = fc.string({ unit: fc.constantFrom('a', 'é', '銀', '"', ',', '\n', ' '), maxLength: 6 });
const table = fc.array(fc.array(cell, { minLength: 2, maxLength: 4 }), { maxLength: 6 });

it('gives back the cells that a CSV library wrote, wherever the chunks end', async () => {
  const layout = fc.record({ quotes: fc.boolean(), newline: fc.constantFrom('\n', '\r\n', '\r') });
  await fc.assert(
    fc.asyncProperty(table, layout, fc.integer({ min: 1, max: 9 }), async (rows, config, size) => {
      const bytes = Buffer.from(Papa.unparse(rows, config));
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      const found: string[][] = [];
      await eachRow(
        () => chunks,
        ',',
        (row) => found.push(cellsOf(row)),
      );
      expect(found).toEqual(rows.map((cells) => cells.map((text) => text.trim())));
    }),
    { seed: 16, numRuns: 500 },
  );
});
