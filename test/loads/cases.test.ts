import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder, notchwatch, notchwatchJson, ROOT } from '../support/cli.ts';
import { bookForTest, type Book } from '../support/pipeline.ts';

const CASES = join(ROOT, 'test/cases/undo');

function ingest(book: Book, name: string, file: string, mode = {}) {
  const source = { name: file, read: async () => readFileSync(join(CASES, name, file)) };
  return book.api.ingest([source], {}, { wait: true, ...mode });
}

async function ingestAll(book: Book, name: string) {
  const receipts = [];
  for (const file of readdirSync(join(CASES, name)).filter((one) => /^\d/.test(one)))
    receipts.push(await ingest(book, name, file));
  return receipts;
}

const drifts = (book: Book) => book.alerts({ kind: 'scorecard-drift' });

test('mistyped-year: a report dated years ahead is refused, naming its date', async () => {
  const book = await bookForTest();
  const [, receipt] = await ingestAll(book, 'mistyped-year');
  expect(receipt).toMatchObject({ accepted: false, stored: 0 });
  expect(receipt.files[0].problems).toContainEqual(
    expect.objectContaining({
      severity: 'error',
      code: 'dated-ahead',
      message: expect.stringContaining('2062-11-30'),
    }),
  );
  expect(await book.api.list('/loads')).toHaveLength(1);
});

test('revision-in-a-table: a revision column corrects the same day’s change, in either order', async () => {
  for (const order of [
    ['3.csv', '4.csv'],
    ['4.csv', '3.csv'],
  ]) {
    const book = await bookForTest();
    for (const file of ['1.jsonl', '2.csv', ...order]) await ingest(book, 'revision-in-a-table', file);
    expect((await book.subject('S')).outcome).toBe('AA(fp)');
    expect(await drifts(book)).toEqual([]);
  }
});

test('right-wrong-right: the repeat changes nothing and says why, and --replace puts it back', async () => {
  const book = await bookForTest();
  const repeat = (await ingestAll(book, 'right-wrong-right'))[3];
  expect(repeat).toMatchObject({ stored: 0, repeated: 1, notInForce: 1, subjects: [] });
  expect(repeat.files[0].problems).toMatchObject([
    { code: 'not-in-force', message: expect.stringMatching(/replaced by the one in 3\.csv.*--replace/) },
  ]);
  expect(await drifts(book)).toHaveLength(1);

  const replaced = await ingest(book, 'right-wrong-right', '4.csv', { replace: true });
  expect(replaced).toMatchObject({ restored: 1, notInForce: 0 });
  expect((await book.subject('S')).outcome).toBe('AA(fp)');
  expect(await drifts(book)).toEqual([]);
  expect(await ingest(book, 'right-wrong-right', '4.csv', { replace: true })).toMatchObject({
    restored: 0,
    subjects: [],
  });

  await book.api.send('POST', `/loads/${replaced.loadId}/undo`, { reason: 'Not so.' }, { wait: true });
  expect(await drifts(book)).toHaveLength(1);
});

test('the commands preview, list, download and undo a load', async () => {
  const book = await bookForTest();
  for (const file of ['1.jsonl', '2.csv']) await ingest(book, 'right-wrong-right', file);
  const options = { env: { DATABASE_URL: book.config.databaseUrl } };
  const wrong = join(CASES, 'right-wrong-right/3.csv');

  const { stdout } = await notchwatch(['ingest', wrong, '--dry-run'], options);
  expect(stdout).toMatch(
    /holdings report of 2026-11-30: 4 rows, total 4,000,000\s+replaces the one in .*2\.csv/,
  );
  expect(stdout).toMatch(/outcome: AA\(fp\) → .*would open \w+ scorecard-drift.*Nothing was stored/s);

  await ingest(book, 'right-wrong-right', '3.csv');
  const loads = await notchwatchJson(['loads'], options);
  expect(loads).toMatchObject([{ channel: 'command line', subjects: ['S'] }, { stored: 1 }, { stored: 1 }]);
  const out = join(newFolder(), 'sent.csv');
  await notchwatchJson(['loads', 'download', loads[0].id, '--out', out], options);
  expect(readFileSync(out)).toEqual(readFileSync(wrong));

  expect((await notchwatch(['loads', 'undo', loads[0].id], options)).status).toBe(2);
  const undone = await notchwatch(['loads', 'undo', loads[0].id, '--reason', 'The wrong file.'], options);
  expect(undone).toMatchObject({ status: 0, stdout: 'Retracted 1 event and rescored 1 subject.\n' });
});
