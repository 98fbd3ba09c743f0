import { readFileSync } from 'node:fs';
import { PROBLEM_CODES } from '@notchwatch/events';
import { expect, it } from 'vitest';
import { GATE, HOLDINGS, read } from './testing.ts';

const table = (...rows: string[]) => ['fund_id,as_of,issuer,market_value', ...rows, ''].join('\n');

it.each([
  ['unknown-format', '%PDF-1.7'],
  ['unknown-format', 'colour,size\nred,4\n'],
  ['malformed', table('F1,2026-11-30,Quay Bank,1,2')],
  ['malformed', '{"type": '],
  ['malformed', '<ROCRA><RAN>Fitch</ROCRA>'],
  ['over-limit', '['.repeat(100)],
  ['no-data', table()],
  ['missing-column', HOLDINGS.replace('market_value', 'worth')],
  ['missing-column', 'issuer,market_value\nQuay Bank,1\n'],
  ['ambiguous', table('F1,03/04/2026,Quay Bank,1')],
  ['bad-value', table('F1,2026-11-30,Quay Bank,much')],
  ['bad-value', JSON.stringify({ ...GATE, effectiveDate: 'soon' })],
  ['totals-differ', table('F1,2026-11-30,Quay Bank,100', ',,Total,300')],
  ['doubtful', HOLDINGS.replace('commercial-paper', 'oddity')],
])('gives the code %s (%#)', async (code, content) => {
  expect((await read(content)).problems.map((problem) => problem.code)).toEqual([code]);
});

it('lists every code in the manual', () => {
  const page = readFileSync(new URL('../../../docs/formats.md', import.meta.url), 'utf8');
  expect(PROBLEM_CODES.filter((code) => !page.includes(`| \`${code}\` |`))).toEqual([]);
});
