import { expect, test } from 'vitest';
import { bond, holds, own, rated, registered, viewAfter, type Case } from '../testing.ts';
import { conditionsOf } from '../surveil.ts';
import { missingInformation } from './missing-information.ts';

const fund = (rating: string | undefined, date = '2026-11-30') => holds(date, [bond('Alder', rating, 100)]);

const mostlyUnrated = holds('2026-11-30', [bond('Alder', undefined, 99), bond('Birch', 'AAA', 1)]);
const swapped = own('deal.described', '2026-06-30', {
  methodology: 'jcr-sf',
  product: 'repackaged',
  tranches: [{ trancheId: 'A', balance: 100 }],
  creditLinks: [{ name: 'Birch', ratings: [{ rating: 'AA' }] }],
  swap: { counterparty: { name: 'Cedar' } },
});

// prettier-ignore
test.each<Case>([
  ['unrated paper that holds the outcome down', [registered('AA(fp)'), mostlyUnrated], [{ kind: 'data-quality', summary: expect.stringContaining('Give ratings'), details: { bestCaseOutcome: 'AAA(fp)' } }]],
  ['a good rating that is withdrawn', [registered('AA(fp)'), fund('AA'), rated('2026-12-01', 'Alder', 'WR')], [{ details: { indicatedOutcome: 'N(fp)', bestCaseOutcome: 'AA(fp)' } }]],
  ['not one that had fallen first', [registered('AA(fp)'), fund('BBB'), rated('2026-12-01', 'Alder', 'WR')], []],
  ["a deal's swap counterparty that was never rated", [swapped, own('rating.assigned', '2026-06-30', { trancheId: 'A', rating: 'AA' })], [{ summary: expect.stringMatching(/^Tranche A: .* at BB.*Cedar has no rating/) }]],
  ['nor where the rating allows for it', [registered('N(fp)'), mostlyUnrated], []],
])('missingInformation: %s', (_, events, expected, state) => {
  expect(missingInformation(viewAfter(events, state))).toMatchObject(expected);
});

test('a money fund with no ratings, investors or dates raises one alert and nothing else', () => {
  const holdings = ['Alder', 'Birch', 'Cedar', 'Dogwood'].map((name) => bond(name, undefined, 10));
  const cash = {
    instrumentType: 'government',
    issuer: 'US Treasury',
    marketValue: 30,
    maturityDate: '2026-12-01',
  };
  const undated = bond('Elm', 'Aa1', 5, { maturityDate: undefined });
  const view = viewAfter([
    registered('Aaa-mf', 'moodys-mmf'),
    holds('2026-11-30', [...holdings, cash, undated]),
  ]);
  expect(conditionsOf(view)).toMatchObject([
    {
      kind: 'data-quality',
      details: {
        codes: expect.arrayContaining(['unrated-holdings', 'investors-missing', 'maturity-missing']),
      },
    },
  ]);
});

// With 3% unrated at 7.608, 97% at AA (0.328) scores 0.546 and at AA- (0.524) 0.737. AA(fp) ends at 0.575.
// Were the 3% AAA (0.043), the second would be 0.510.
test.each([
  ['at once', []],
  ['after the next report', [holds('2026-12-05', [bond('Alder', 'AA-', 97), bond('Birch', undefined, 3)])]],
])('a downgrade that takes the outcome over the line is a drift %s, whatever the best case', (_, later) => {
  const view = viewAfter([
    registered('AA(fp)'),
    holds('2026-11-30', [bond('Alder', 'AA', 97), bond('Birch', undefined, 3)]),
    rated('2026-12-01', 'Alder', 'AA-'),
    ...later,
  ]);
  expect(view.assessment).toMatchObject({ outcome: 'A(fp)', bestCaseOutcome: 'AA(fp)' });
  expect(missingInformation(view)).toEqual([]);
  expect(conditionsOf(view)).toContainEqual(
    expect.objectContaining({
      kind: 'scorecard-drift',
      summary: expect.stringMatching(/Alder.*AA to AA-.*missing information/),
    }),
  );
});
