import { expect, it } from 'vitest';
import { read, reportOf } from '../testing.ts';
import { ratingInLabel } from './labels.ts';

it.each([
  ["'AAA' credit rated bonds", 'AAA'],
  ['BBB- Rated Bonds 12.5% (2025: 11.0%)', 'BBB-'],
  ['Bonds rated Baa2', 'Baa2'],
  ['A-rated corporate bonds', 'A'],
  ['Credit rating: A', 'A'],
  ['Corporate bonds (AA)', 'AA'],
  ['AA to A rated', 'A'],
  ['A-1+ Commercial Paper', 'A-1+'],
  ['AA and above', 'AA'],
  ['CCC and below', 'CCC'],
  ['AA格', 'AA'],
  ['BBB and below', undefined],
  ['Bonds with no credit rating', undefined],
  ['A. Rated bonds', undefined],
  ['B Government bonds', undefined],
  ['AAA Rated Bond Fund', undefined],
  ['BB Energy Ltd', undefined],
])('the heading %s states %s', (label, rating) => expect(ratingInLabel(label)?.rating).toBe(rating));

const ratingsIn = async (...lines: string[]) => {
  const text = ['Fund: Quay Income', 'Holding,Market Value,% of Fund,Rating', ...lines].join('\n');
  const { holdings } = reportOf(await read(text, { asOf: '2026-11-30' }));
  return holdings.map(({ ratings }) => ratings?.[0]?.rating);
};

it("gives a section's rating to its debt that has none, and to nothing after it", async () => {
  expect(
    await ratingsIn(
      "'AAA' credit rated bonds,,,",
      'Alder Bank,30,30,',
      'Birch Mills,10,10,BB',
      'Cedar Power,10,10,NR',
      'BBB rated,,20,',
      'Elm Water,15,15,',
      'Cash,5,5,',
      'Bonds with no credit rating,,,',
      'Fir Rail,30,30,',
    ),
  ).toEqual(['AAA', 'BB', undefined, 'BBB', undefined, undefined]);
});

it('reads rated headings that carry their subtotals', async () => {
  expect(
    await ratingsIn(
      'AA rated,70,70,',
      'Alder,30,30,',
      'Birch,40,40,',
      'B rated,30,30,',
      'Elm,12,12,',
      'Fir,18,18,',
    ),
  ).toEqual(['AA', 'AA', 'B', 'B']);
});

it('carries a rating through the headings that divide its section', async () => {
  expect(
    await ratingsIn(
      'CCC rated bonds,,,',
      'Utilities,,,',
      'Alder Power,30,30,',
      'Transport,,,',
      'Birch Rail,30,30,',
      'Convertible bonds,,,',
      'Elm Mills,40,40,',
    ),
  ).toEqual(['CCC', 'CCC', undefined]);
});

it('reads a heading that has a note beside it in a column that is not read', async () => {
  const text =
    'Holding,Market Value,Remark\nAA rated bonds,,see below\nAlder,30,\nBBB rated bonds,,2\nElm,70,\n';
  const { holdings } = reportOf(await read(text, { subject: 'F', asOf: '2026-11-30' }));
  expect(holdings.map(({ ratings }) => ratings?.[0]?.rating)).toEqual(['AA', 'BBB']);
});
