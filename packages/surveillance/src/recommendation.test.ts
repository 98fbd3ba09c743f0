import type { DomainEvent } from '@notchwatch/events';
import { expect, test } from 'vitest';
import { recommendationsFor } from './recommendation.ts';
import { bond, holds, own, registered, viewAfter } from './testing.ts';

const AA = registered('AA(fp)');
const holding = (rating?: string, date = '2026-11-30') => holds(date, [bond('Quay Bank', rating, 100)]);
const accepted = own('rating.assigned', '2026-12-01', { rating: 'AA(fp)', indicatedOutcome: 'A(fp)' });
const gate = own('redemptions.restricted', '2026-12-01', { kind: 'gate', expectedRecovery: 0.97 });
const bills = holds('2026-11-30', [
  bond('United States Treasury', 'AAA', 100, { instrumentType: 'government' }),
]);

test.each<[string, DomainEvent[], string]>([
  ['in line', [AA, holding('AA')], 'Affirm AA(fp)'],
  ['below', [AA, holding('BBB')], 'Downgrade to BBB(fp)'],
  ['above', [AA, holding('AAA')], 'Upgrade to AAA(fp)'],
  ['within a gap that was accepted', [AA, holding('A'), accepted], 'Affirm AA(fp)'],
  ['beyond that gap', [AA, holding('BBB'), accepted], 'Downgrade to BBB(fp)'],
  ['not yet rated', [registered(), holding('A')], 'Assign A(fp)'],
  ['no report', [AA], 'Get sound data'],
  ['above, on an old report', [AA, holding('AAA', '2026-06-30')], 'Get the late report'],
  ['below, on an old report', [AA, holding('A', '2026-06-30')], 'Downgrade to A(fp)'],
  ['a gated money fund', [registered('Aaa-mf', 'moodys-mmf'), bills, gate], 'Downgrade to B-mf'],
  ['a gated bond fund', [AA, holding('AA'), gate], 'Consider a downgrade'],
])('%s', (_, events, expected) => {
  expect(recommendationsFor(viewAfter(events)).recommendations.map(({ action }) => action)).toEqual([
    expected,
  ]);
});
