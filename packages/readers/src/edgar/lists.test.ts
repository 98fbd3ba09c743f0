import { expect, it } from 'vitest';
import { edgarAddresses } from './addresses.ts';
import { parseDailyIndex, parseFilings, parseFundTickers } from './lists.ts';

it("takes lists from the SEC's second host, and everything from any other base", () => {
  expect(edgarAddresses().filings('42')).toBe('https://data.sec.gov/submissions/CIK0000000042.json');
  expect(edgarAddresses('http://mirror').filings('42')).toBe('http://mirror/submissions/CIK0000000042.json');
  expect(edgarAddresses('').dailyIndex('2026-10-01')).toBe(
    '/Archives/edgar/daily-index/2026/QTR4/form.20261001.idx',
  );
});

it('reads index rows whose form has a space, or whose name fills its column', () => {
  const row = (start: string) =>
    `${start}42          20261201    edgar/data/42/0000000042-26-000001.txt  \r\n`;
  const index = `Form Type\r\n-------\r\n${row('NT N-MFP3   Alder   ')}${row('N-CR/A      Alder Fund 2030')}`;
  expect(parseDailyIndex(index)).toMatchObject([
    { form: 'NT N-MFP3', cik: '0000000042', filedOn: '2026-12-01' },
    { form: 'N-CR/A', cik: '0000000042', accession: '0000000042-26-000001' },
  ]);
  expect(() => parseDailyIndex(index.slice(0, -20))).toThrow('a row is not understood');
});

const filer = (recent: object, files: object[] = []) =>
  JSON.stringify({
    filings: { recent: { accessionNumber: [], form: [], filingDate: [], ...recent }, files },
  });

it.each([
  ['a web page', () => parseFilings('42', '<html>'), 'not JSON'],
  ['a missing column', () => parseFilings('42', filer({ form: undefined })), 'filings.recent.form'],
  ['uneven columns', () => parseFilings('42', filer({ form: ['N-CR'] })), 'differ in length'],
  ['a page in another folder', () => parseFilings('42', filer({}, [{ name: '../a.json' }])), 'files.0.name'],
  ['a missing field', () => parseFundTickers('{"fields":["cik"],"data":[]}'), 'no field seriesId'],
  ['an index with no rows', () => parseDailyIndex('<html>'), 'dashes'],
])('does not take %s for an empty list', (_, parse, message) => {
  expect(parse).toThrow(message);
});
