import { read, utils } from '@e965/xlsx';
import { expect, it } from 'vitest';
import { sheetOf, type Row } from './sheet.ts';
import { xlsxOf } from './xlsx.ts';

/** Read back by SheetJS, which shares no code with the writer. */
function written(keys: readonly string[], rows: readonly Row[]) {
  const bytes = Buffer.concat([
    ...xlsxOf([
      sheetOf(
        'List',
        keys.map((key) => ({ key })),
        rows,
      ),
    ]),
  ]);
  const sheet = read(bytes).Sheets.List!;
  return { sheet, table: utils.sheet_to_json<unknown[]>(sheet, { header: 1, defval: null }) };
}

it('types numbers, dates and times, and leaves as text what only looks like them', () => {
  const row = {
    name: '2026-11-30',
    securityId: '007',
    dueDate: '2026-11-30',
    openedAt: '2026-11-30T18:00:00.000Z',
    share: 0.125,
    daysLeft: -9,
    builtOn: '1900-01-01',
  };
  const { sheet, table } = written(Object.keys(row), [row]);
  // 1 January 2026 is day 46,023, and 30 November is 333 days later.
  expect(table).toEqual([
    ['Name', 'Security ID', 'Due date', 'Opened at (UTC)', 'Share', 'Days left', 'Built on'],
    ['2026-11-30', '007', 46_356, 46_356.75, 0.125, -9, '1900-01-01'],
  ]);
  expect([sheet.C2.w, sheet.D2.w, sheet.E2.w]).toEqual(['2026-11-30', '2026-11-30 18:00', '12.50%']);
});

it("keeps users' text as text, without its control characters", () => {
  const kept = ['=1+1', '@SUM(A1)', '</t><f>1</f>&amp;', '_x001B_[2J', ' two\nlines 東京 '];
  const { sheet, table } = written(
    ['name'],
    [...kept, 'a\u001b[31m\u202eb\u0000'].map((name) => ({ name })),
  );
  expect(table.slice(1).flat()).toEqual([...kept, 'a\ufffd[31m\ufffdb\ufffd']);
  expect(Object.values(sheet).filter((cell) => cell.f)).toEqual([]);
});

it('spreads what is nested over columns that stay together', () => {
  const { table } = written(
    ['route', 'paused', 'note'],
    [
      { route: { topics: ['alerts'] }, paused: false },
      { route: { topics: ['alerts', 'reviews'], owners: Array.from({ length: 21 }, String) }, paused: true },
    ],
  );
  expect(table).toEqual([
    ['Route: Topics', 'Route: Topics (2nd)', 'Route: Owners: how many', 'Paused', 'Note'],
    ['alerts', null, null, 'No', null],
    ['alerts', 'reviews', 21, 'Yes', null],
  ]);
});

it('keeps a key that is data as it is', () => {
  const { table } = written(['required'], [{ required: { 'AA-': 0.1, AA: 0.2 } }]);
  expect(table[0]).toEqual(['Required: AA-', 'Required: AA']);
});

it('loses no row of a long sheet, and no column of a wide one', () => {
  const keys = Array.from({ length: 28 }, (_, at) => `c${at}`);
  const rows = Array.from({ length: 1001 }, (_, at) => ({ c0: at, c27: -at - 1 }));
  const { table } = written(keys, rows);
  expect(table.slice(1).map((cells) => ({ c0: cells[0], c27: cells[27] }))).toEqual(rows);
});
