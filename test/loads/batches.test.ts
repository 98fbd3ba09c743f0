import { gzipSync } from 'node:zlib';
import { contentDigest, filingKeysOf } from '@notchwatch/events';
import { readFile } from '@notchwatch/readers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { registered, report } from '../support/events.ts';
import { bookForTest } from '../support/pipeline.ts';

const NAMES = ['Alder Bank', 'Birch "B" Corp', 'Cedar\\Elm, Inc', 'Fir {Holdings}', 'Gum Corp', '日本松銀行'];
const row = fc
  .tuple(
    fc.constantFrom('2026-12-01', '2026-12-02'),
    fc.constantFrom('JCR', 'R&I', ''),
    fc.oneof(fc.constantFrom(...NAMES), { weight: 20, arbitrary: fc.nat(9999).map((at) => `Issuer ${at}`) }),
    fc.constantFrom('AA', 'A', 'BB'),
    fc.constantFrom('', '', 'a"b\\c'),
    fc.constantFrom('', '1'),
  )
  .map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join());
const feedOf = (rows: readonly string[]) =>
  Buffer.from(['date,agency,issuer,rating,obligor_id,revision', ...rows, ''].join('\n'));

test('a feed that is read in a thread and stored in batches has each event once, in order and under its keys', async () => {
  const rows = [...fc.sample(row, { seed: 19, numRuns: 5600 }), 'someday,JCR,Alder Bank,AA,,'];
  const [reading] = await readFile({ name: 'feed', bytes: feedOf(rows) }, { today: '2026-12-10' });
  const [early] = await readFile({ name: 'feed', bytes: feedOf(rows.slice(0, 50)) }, { today: '2026-12-10' });
  const events = new Map(reading.events.map((event) => [contentDigest(event), event]));
  // Enough keys that only the held ones are looked up.
  expect([...events.values()].flatMap(filingKeysOf).length).toBeGreaterThan(10_500);
  const stored = events.size - new Set(early.events.map((event) => contentDigest(event))).size;

  const book = await bookForTest();
  const funds = NAMES.map((_, at) => `F${at}`);
  await book.send(
    [...funds, 'OTHER'].flatMap((id, at) => [
      registered(id),
      report(id, '2026-11-30', [[NAMES[at] ?? 'Oak', 'AA', 1]]),
    ]),
  );
  const send = (bytes: Buffer) =>
    book.pipeline.ingestion.files([{ name: 'feed', read: async () => bytes }], {}, {});
  await send(feedOf(rows.slice(0, 50)));
  // A packed file is read in a thread, whatever its size.
  const receipt = await send(gzipSync(feedOf(rows)));

  expect(receipt).toMatchObject({ stored, repeated: reading.events.length - stored });
  expect(receipt.subjects.toSorted()).toEqual(funds);
  expect(receipt.files[0].problems).toMatchObject([{ severity: 'error', row: 5602, column: 'date' }]);
  expect(
    await book.pipeline.database
      .query(
        `SELECT id, effective_date AS "effectiveDate", revision, data, array_agg(key) AS keys
       FROM events JOIN event_keys ON event_sequence = sequence WHERE type = 'rating.changed' GROUP BY sequence ORDER BY sequence`,
      )
      .then((found: { keys: string[] }[]) => found.map((one) => ({ ...one, keys: one.keys.toSorted() }))),
  ).toEqual(
    [...events].map(([id, event]) => ({
      id,
      effectiveDate: event.effectiveDate,
      revision: event.revision ?? 0,
      data: event.data,
      keys: filingKeysOf(event).toSorted(),
    })),
  );
});
