import { describe, expect, it } from 'vitest';
import { notchDown, parseRating, parseSource, parseWatch, splitRatings } from './index.ts';

describe('parseRating', () => {
  it.each([
    ['Aaa', { agency: 'moodys', notch: 1, term: 'long' }],
    ['AAA', { agency: undefined, notch: 1 }],
    ['BAA3', { symbol: 'Baa3', notch: 10 }],
    ['Ca', { agency: 'moodys', notch: 20 }],
    ['A1', { agency: 'moodys', term: 'long', notch: 5 }],
    ['A-1', { agency: 'sp', term: 'short', notch: 6 }],
    ['A-1+', { agency: 'sp', term: 'short', notch: 4 }],
    ['a-1', { agency: 'ri', term: 'short' }],
    ['A-', { term: 'long', notch: 7 }],
    ['ＡＡ－', { notch: 4 }],
    ['F1+', { agency: 'fitch', term: 'short' }],
    ['K1+', { agency: 'kbra', term: 'short' }],
    ['J-1+', { agency: 'jcr', term: 'short' }],
    ['Prime-1', { symbol: 'P-1' }],
    ['Not Prime', { symbol: 'NP' }],
    ['NP', { symbol: 'NP' }],
    ['VMIG 1', { agency: 'moodys', symbol: 'VMIG 1', term: 'short' }],
    ['R-1 (low)', { agency: 'dbrs', notch: 7 }],
    ['R-1 L', { symbol: 'R-1 (low)' }],
    ['BBB (high)', { agency: 'dbrs', notch: 8 }],
    ['AAL', { notch: 4 }],
    ['SD', { notch: 22 }],
    ['#A+/Negative', { notch: 5, watch: 'negative' }],
    ['#A', { watch: 'developing' }],
    ['(AA)', { notch: 3, watch: 'developing' }],
    ['Aa3 *-', { notch: 4, watch: 'negative' }],
    ['A- /*+', { notch: 7, watch: 'positive' }],
    ['BBB Watch Neg', { notch: 9, watch: 'negative' }],
    ['A2 on review for possible upgrade', { notch: 6, watch: 'positive' }],
    ['AA- RWN', { notch: 4, watch: 'negative' }],
    ['(P)A2', { notch: 6, provisional: true }],
    ['AA+u', { notch: 2, unsolicited: true }],
    ['A3u', { notch: 7, unsolicited: true }],
    ['AAA (sf)', { notch: 1, structured: true }],
    ['AAAsf(EXP)', { notch: 1, structured: true, provisional: true }],
    ['Aa2(cr)', { notch: 3, counterpartyAssessment: true }],
  ])('reads %s', (text, expected) => {
    expect(parseRating(text)).toMatchObject({ status: 'rated', ...expected });
  });

  it.each(['A+/Negative', 'A+ (Negative outlook)'])('takes %s as an outlook, not a watch', (text) => {
    expect(parseRating(text)).toMatchObject({ notch: 5, outlook: 'negative' });
    expect(parseRating(text).watch).toBeUndefined();
  });

  it.each([
    ['NR', 'not-rated'],
    ['#N/A', 'not-rated'],
    ['WR', 'withdrawn'],
    ['CRISIL AAA', 'national-scale'],
    ['[ICRA]A1+', 'national-scale'],
    ['Aaa.mx', 'national-scale'],
    ['AA(mex)', 'national-scale'],
    ['twAA+', 'national-scale'],
    ['AAAm', 'unknown-scale'],
    ['ZZ', 'unknown-scale'],
  ])('keeps %s off the scale, as %s', (text, status) => {
    expect(parseRating(text).status).toBe(status);
  });

  it('lets the agency and the term settle a spelling', () => {
    expect(parseRating('A1', 'S&P')).toMatchObject({ symbol: 'A-1', term: 'short' });
    expect(parseRating('B', 'Fitch', 'short')).toMatchObject({ term: 'short', notch: 16 });
    expect(parseRating('AAA', "Moody's")).toMatchObject({ symbol: 'Aaa' });
    expect(parseRating('A', 'Demotech').status).toBe('unknown-scale');
  });
});

it.each([
  ['BBB+/A3', ['BBB+', 'A3']],
  ['#A/Negative', ['#A/Negative']],
  ['Aa3 /*-', ['Aa3 /*-']],
  ['N/A/Aa2', ['NR', 'Aa2']],
  ['Aa1/VMIG 1', ['Aa1', 'VMIG 1']],
])('splits %s', (cell, parts) => expect(splitRatings(cell)).toEqual(parts));

it.each([
  ["Moody's Investors Service, Inc.", 'moodys'],
  ["Standard & Poor's Ratings Services", 'sp'],
  ['S&P', 'sp'],
  ['R&I', 'ri'],
  ['Rating and Investment Information, Inc.', 'ri'],
  ['日本格付研究所', 'jcr'],
  ['Scope Ratings GmbH', 'scope'],
  ['A.M. Best', 'ambest'],
  ['S&P Long-term Issuer Rating', 'sp'],
  ['Demotech', undefined],
])('knows the agency %s', (name, source) => expect(parseSource(name)).toBe(source));

it('reads watch directions', () => {
  expect(['Possible Downgrade', 'Possible Upgrade', 'Uncertain', 'stable'].map(parseWatch)).toEqual([
    'negative',
    'positive',
    'developing',
    undefined,
  ]);
});

it('stops notching at the ends of the scale, and leaves a default alone', () => {
  expect([notchDown(1, -1), notchDown(20, 5), notchDown(22, -1)]).toEqual([1, 21, 22]);
});

it.each<[string, string | undefined, number | undefined]>([
  ['S-2', undefined, 9],
  ['A-', 'Scope Ratings', 7],
  ['BBB1', undefined, 8],
  ['BB3', undefined, 13],
  ['CCC2', undefined, 18],
  ['bbb+', 'AM Best', 8],
  ['AMB-1+', undefined, 4],
  ['B+', 'AM Best', undefined],
  ['D', 'AM Best', undefined],
  ['F', 'AM Best', 22],
  ['CRISIL D', undefined, 22],
  ['[ICRA]D ISSUER NOT COOPERATING', undefined, 22],
  ['IND D', 'India Ratings', 22],
  ['D', 'CARE', 22],
  ['RD(mex)', 'Fitch', 22],
  ['D.za', undefined, 22],
  ['mxD', undefined, 22],
  ['IND AA', undefined, undefined],
  ['idAA', undefined, undefined],
])('places %s by %s at notch %s', (text, agency, notch) => {
  const rating = parseRating(text, agency);
  expect(rating.status === 'rated' ? rating.notch : undefined).toBe(notch);
});
