import { describe, expect, it } from 'vitest';
import { mappingFault } from '../index.ts';
import type { ColumnMapping, ReadOptions } from '../reading.ts';
import { eventsOf, read, reportOf, workbook } from '../testing.ts';
import { sampleFile, type SampleRequest } from './sample-file.ts';

const ROWS = [
  ['Pier Custody'],
  ['Wer', 'Code', 'Betrag'],
  ['Quay Bank', 'K1', 600],
  ['Alder Mills', 'K1', 400],
];
const CSV = ROWS.map((row) => `${row.join(',')}\n`).join('');
const MAPPING: ColumnMapping = {
  name: 'pier',
  table: 'holdings',
  columns: { issuer: 'Wer', market_value: 'Betrag' },
};
const OF_F1 = { subject: 'F1', asOf: '2026-11-30' };

const sample = (bytes: string | Buffer, request: SampleRequest = {}, options: Partial<ReadOptions> = {}) =>
  sampleFile({ name: 'input', bytes: Buffer.from(bytes) }, request, { today: '2026-12-21', ...options });

describe('a sample of a file', () => {
  it('finds the header of a table that is not recognised, and counts the values under it', async () => {
    const { grid, refused } = await sample(CSV);
    expect(refused).toBe(true);
    expect(grid).toMatchObject({ headerRow: 2, table: 'holdings' });
    expect(grid?.columns[1]).toMatchObject({ heading: 'Code', values: [{ text: 'K1', rows: 2 }] });
  });

  it('takes the kind of table that is asked for', async () => {
    expect((await sample(CSV, { table: 'reit-debt' })).grid?.missing).toEqual([
      'lender',
      'balance',
      'maturity_date',
    ]);
  });

  it("shows a sheet's rows as a mapping reads them", async () => {
    const book = workbook({ Notes: [['Unaudited']], Positions: ROWS });
    expect(await sample(book, {}, { ...OF_F1, mappings: [MAPPING] })).toMatchObject({
      grid: { sheets: ['Notes', 'Positions'], sheet: 'Positions', missing: [] },
      mapping: 'pier',
      records: [
        { subjectId: 'F1', date: '2026-11-30', issuer: 'Quay Bank', marketValue: 600 },
        { issuer: 'Alder Mills', marketValue: 400 },
      ],
    });
  });

  it('leaves it to a person which of two headings is a column', async () => {
    const { grid } = await sample('Issuer,Market value (A),Market value (B)\nQuay Bank,600,500\n');
    expect(grid?.missing).toEqual(['market_value']);
    expect(grid?.columns.map(({ readAs }) => readAs)).toEqual(['issuer', undefined, undefined]);
  });

  it('has no grid for what is not a table', async () => {
    expect(await sample('%PDF-1.7')).toMatchObject({
      grid: undefined,
      problems: [{ code: 'unknown-format' }],
    });
  });
});

describe('a mapping', () => {
  it('keeps a heading from being read, by its wording or by its cells', async () => {
    const text = 'Wer,Betrag,Rating,Zeta\nQuay Bank,600,AAA,AA+\nAlder Mills,400,AAA,AA-\n';
    const ratings = async (ignored?: string[]) =>
      reportOf(await read(text, { ...OF_F1, mappings: [{ ...MAPPING, ignored }] })).holdings[0]?.ratings ??
      [];
    expect(await ratings()).toContainEqual(expect.objectContaining({ rating: 'AAA' }));
    expect(await ratings(['Rating', 'Zeta'])).toEqual([]);
  });

  it('gives a feed its agency and its order of dates', async () => {
    const mapping: ColumnMapping = {
      name: 'feed',
      table: 'rating-changes',
      columns: { date: 'Tag', issuer: 'Wer', rating: 'Neu' },
      constants: { agency: 'JCR' },
      dateOrder: 'dmy',
    };
    const reading = await read('Tag,Wer,Neu\n03/04/2026,Quay Bank,BB\n', { mappings: [mapping] });
    expect(eventsOf(reading, 'rating.changed')).toMatchObject([
      { effectiveDate: '2026-04-03', data: { agency: 'jcr', rating: 'BB' } },
    ]);
  });

  it('that names the fund says so each time, and yields to the option', async () => {
    const options = { asOf: '2026-11-30', mappings: [{ ...MAPPING, constants: { fund_id: 'F1' } }] };
    const reading = await read(CSV, options);
    expect(reportOf(reading).subjectId).toBe('F1');
    expect(reading.problems[0]?.message).toContain('is read as "F1", as the mapping "pier" says');
    expect(reportOf(await read(CSV, { ...options, subject: 'F2' })).subjectId).toBe('F2');
  });

  it.each(['as_of', 'market_value', 'issuer'])('cannot fix %s for every file', (column) => {
    expect(mappingFault({ ...MAPPING, constants: { [column]: '1' } })).toContain('must come from each file');
  });
});

it.each([
  ['mapped', { ...MAPPING.columns, rating: 'Stufe' }],
  ['left to its cells', MAPPING.columns],
])('one odd word in a column of ratings that is %s is a problem on its row', async (_, columns) => {
  const csv = 'Wer,Betrag,Stufe\nQuay Bank,400,CCC\nAlder Mills,300,ausgefallen\nElm Gas,300,B-\n';
  const reading = await read(csv, { ...OF_F1, mappings: [{ ...MAPPING, columns }] });
  expect(reportOf(reading).holdings.map(({ ratings }) => ratings?.[0]?.rating)).toEqual([
    'CCC',
    'ausgefallen',
    'B-',
  ]);
  expect(reading.problems).toMatchObject([{ row: 3, message: expect.stringContaining('ausgefallen') }]);
});
