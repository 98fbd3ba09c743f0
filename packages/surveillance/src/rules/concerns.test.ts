import { expect, test } from 'vitest';
import { bond, heldAs, holds, own, registered, viewAfter, type Case } from '../testing.ts';
import { conditionsOf } from '../surveil.ts';
import { methodologyConcerns } from './concerns.ts';

const policy = own('fund.described', '2026-01-15', { policy: { removalTrigger: 'A-' } });
const investors = [{ amount: 1 }, { amount: 1 }, { amount: 1 }];
/** Far from Aaa-mf on its scorecard. */
const weakSponsor = [
  own('fund.described', '2026-01-15', { sponsor: { name: 'Cedar', ratings: [{ rating: 'Ba1' }] } }),
  holds('2026-11-30', [bond('Alder', 'Baa3', 100)], { investors }),
];

// prettier-ignore
test.each<Case>([
  ['a breach of policy', [registered(), policy, holds('2026-11-30', [bond('Alder', 'BBB', 100)])], [{ kind: 'policy-breach', severity: 'warning', gravity: 1 }]],
  ['a fund within it', [registered(), policy, holds('2026-11-30', [bond('Alder', 'A-', 100)])], []],
  ['a weak sponsor of a fund that is rated Aaa-mf', [registered('Aaa-mf', 'moodys-mmf'), ...weakSponsor], [{ details: { code: 'sponsor-quality' } }]],
  ['not of one that is neither rated nor indicated so', [registered('A-mf', 'moodys-mmf'), ...weakSponsor], []],
])('methodologyConcerns: %s', (_, events, expected, state) => {
  expect(methodologyConcerns(viewAfter(events, state))).toMatchObject(expected);
});

test.each([
  ['leaves out the figure of a breached trigger', {}, 'covenant-breach'],
  ['lowers its cumulative defaults', { cumulativeDefaults: 0 }, 'data-quality'],
])('a servicer report that %s is no good news', (_, latest, kind) => {
  const deal = own('deal.described', '2026-06-30', {
    methodology: 'ri-sme-cdo',
    pool: {
      originalBalance: 1000,
      obligorCount: 500,
      largestObligorShare: 0.002,
      termMonths: 36,
      annualDefaultRate: 0.01,
    },
    tranches: [{ trancheId: 'A', balance: 800 }],
    triggers: [{ metric: 'delinquency-rate', limit: 0.02 }],
  });
  const bad = own('performance.reported', '2026-10-31', {
    poolBalance: 900,
    cumulativeDefaults: 100,
    delinquentBalance: 90,
  });
  const before = viewAfter([deal, bad]);
  const next = own('performance.reported', '2026-11-30', {
    poolBalance: 900,
    cumulativeDefaults: 100,
    ...latest,
  });
  const after = viewAfter([deal, bad, next], { held: conditionsOf(before) });
  expect(conditionsOf(after).map((condition) => condition.kind)).toEqual(
    expect.arrayContaining([kind, 'covenant-breach', 'performance']),
  );
});

test('a report that cannot be scored clears no concern, and one that can does', () => {
  const held = [heldAs('policy-breach:removal-trigger', 'policy-breach')];
  const keysAfter = (holding: object) =>
    conditionsOf(viewAfter([registered(), policy, holds('2026-11-30', [holding])], { held })).map(
      ({ key }) => key,
    );
  expect(keysAfter(bond('Alder', 'AA', 100, { instrumentType: 'cash' }))).toContain(held[0].key);
  expect(keysAfter(bond('Alder', 'AA', 100))).not.toContain(held[0].key);
});
