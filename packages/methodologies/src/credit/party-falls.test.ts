import { expect, it } from 'vitest';
import { event, jcr, rated, report } from '../funds/fixtures.ts';

const bond = (issuer: string, marketValue: number, more = {}) => ({
  issuer,
  instrumentType: 'bond' as const,
  ratings: [{ rating: 'AA' }],
  marketValue,
  maturityDate: '2027-06-30',
  ...more,
});

it.each([
  ['Cedar', 'parent', 'MX'],
  ['Mexico', 'sovereign', 'MX'],
  ['Mexico', 'sovereign', undefined],
])('counts each holding behind %s once as its %s, in any order of the rows', (fallen, role, country) => {
  const holdings = [
    bond('Alder', 10, { parent: 'Elm', country }),
    bond('Elm', 20, { parent: 'Cedar', country: 'MX' }),
    bond('Fir', 70),
  ];
  for (const rows of [holdings, holdings.toReversed()]) {
    const { partyFalls } = jcr(
      event('obligor.registered', '2026-01-01', { name: 'Elm', parent: 'Cedar' }),
      report(rows, {}, '2026-11-30'),
      rated(fallen, 'D', { agency: 'JCR' }, '2026-12-01'),
    );
    expect(partyFalls?.find(({ name }) => name === fallen)?.roles).toEqual([
      { role, amount: 30, share: 0.3 },
    ]);
  }
});
