import { describe, expect, it } from 'vitest';
import { cusipOf, isCusip, isIsin, isLei, isPlaceholder } from './identifiers.ts';
import { lookupKeys, nameKey, securityKeys } from './keys.ts';
import { countryCodeOf, isUsAgency } from './sovereigns.ts';

describe('names', () => {
  it.each([
    ['Alder Group Inc.', 'ALDER GRP INC'],
    ['Société Bouleau S.A.', 'SOCIETE BOULEAU'],
    ['The Birch & Cedar Co., Ltd.', 'Birch and Cedar'],
    ['Alder Bank, N.A.', 'Alder Bank'],
    ['株式会社さくら商事', 'さくら商事（株）'],
    ['Ａｌｄｅｒ', 'alder'],
  ])('%s is %s', (a, b) => expect(nameKey(a)).toBe(nameKey(b)));

  it.each([
    ['Bank of Alder', 'Bank of Alder Trust'],
    ['Bank AB', 'Bank AG'],
    ['Alder Holdings', 'Alder'],
    ['!!!', '???'],
  ])('%s is not %s', (a, b) => expect(nameKey(a)).not.toBe(nameKey(b)));

  it.each([
    ['U.S. Treasury Bills', 'US'],
    ['United States Treasury Note/Bond', 'US'],
    ['United States of America', 'US'],
    ['Government of Japan', 'JP'],
    ['Federal Republic of Germany', 'DE'],
    ['United Kingdom', 'GB'],
    ['US Bancorp', undefined],
    ['United States Steel Corp', undefined],
    ['Georgia', undefined],
    ['Bank of Japan', undefined],
  ])('%s is the government of %s', (name, code) => expect(countryCodeOf(name)).toBe(code));

  it('knows the US agencies', () => {
    expect(['Federal Home Loan Banks', 'FNMA', 'Federal Express'].map((name) => isUsAgency(name))).toEqual([
      true,
      true,
      false,
    ]);
  });
});

describe('identifiers', () => {
  it('are known by their check digits', () => {
    expect([isCusip('037833100'), isIsin('US0378331005'), isLei('5493001KJTIIGC8Y1R12')]).toEqual([
      true,
      true,
      true,
    ]);
    expect([isCusip('037833101'), isIsin('US0378331006'), isLei('5493001KJTIIGC8Y1R13')]).toEqual([
      false,
      false,
      false,
    ]);
  });

  it.each(['AU0000XVGZA3', 'DE000BAY0017', 'GB00B03MLX29'])(
    '%s, with letters, takes one check digit only',
    (isin) => {
      const endings = '0123456789'.split('').filter((digit) => isIsin(isin.slice(0, 11) + digit));
      expect(endings).toEqual([isin[11]]);
    },
  );

  it.each(['000000000', 'N/A', '3.45E+71', '999999999', '--'])('%s joins nothing', (code) => {
    expect(isPlaceholder(code)).toBe(true);
    expect(securityKeys({ securityId: code })).toEqual([]);
  });

  it('give a CUSIP and its ISIN one key', () => {
    expect(cusipOf('US0378331005')).toBe('037833100');
    expect(securityKeys({ securityId: '037833100', isin: 'US0378331005' })).toEqual(['security:037833100']);
  });

  it('lead to every fact that could matter to a mention', () => {
    expect(
      lookupKeys({ name: 'Alder', cik: '0000042', securityId: '037833100', parent: 'Birch', country: 'JP' }),
    ).toEqual(['name:alder', 'cik:42', 'security:037833100', 'cusip:037833', 'name:birch', 'sovereign:JP']);
  });
});
