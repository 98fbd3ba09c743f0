import type { DomainEvent } from '@notchwatch/events';
import { expect, test } from 'vitest';
import { againstModel } from './against-model.ts';
import type { Condition } from './condition.ts';
import { ruleOn } from './rating-actions.ts';
import type { RatingRequest } from './rating-request.ts';
import { gravestFirst } from './reasons.ts';
import { recommendationsFor } from './recommendation.ts';
import { bond, heldAs, holds, own, registered, viewAfter } from './testing.ts';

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
  const { recommendations } = recommendationsFor(viewAfter(events));
  expect(recommendations.map(({ action }) => action)).toEqual([expected]);
  // The form starts from the decision, which must be the action that the words name, or none.
  const [, action, rating] = /^(Affirm|Assign|Upgrade|Downgrade)(?: to)? (.*)/.exec(expected) ?? [];
  expect(recommendations[0]?.decision).toEqual(action && { action: action.toLowerCase(), rating });
});

test('a Monitor stays while a warning calls for it, and a tranche that was left unrated stays so', () => {
  const view = viewAfter([AA, holding('AA')]);
  const warnings = [{ code: 'x', message: 'Bad.', monitor: 'negative' as const }];
  const items = view.items.map((item) => ({
    ...item,
    monitor: { direction: 'negative' as const, since: '2026-12-01' },
  }));
  const { recommendations } = recommendationsFor({
    ...view,
    assessment: { ...view.assessment!, warnings },
    items: [...items, { trancheId: 'Z', outcome: 'B(fp)' }],
  });
  expect(recommendations.map(({ action, decision }) => decision ?? action)).toEqual([
    { action: 'affirm', rating: 'AA(fp)', keepMonitor: true },
    'Leave unrated',
  ]);
});

// prettier-ignore
test.each<[string, DomainEvent, RatingRequest, boolean, number]>([
  ['the recommended downgrade', holding('BBB'), { action: 'downgrade', rating: 'BBB(fp)' }, false, 0],
  ['a smaller one', holding('BBB'), { action: 'downgrade', rating: 'A(fp)' }, true, 1],
  ['a larger one', holding('BBB'), { action: 'downgrade', rating: 'N(fp)' }, true, -1],
  ['Monitor in its place', holding('BBB'), { action: 'place-monitor', direction: 'negative' }, true, 0],
  ['an affirmation on a late report', holding('AA', '2026-06-30'), { action: 'affirm' }, true, 0],
])('against the model: %s', (_, report, request, departs, stepsAbove) => {
  const view = viewAfter([AA, report]);
  const ruling = ruleOn(view, { ...request, reason: 'Agreed.' });
  expect(againstModel(view, 'events' in ruling ? ruling.events : [])).toMatchObject([{ departs, stepsAbove }]);
});

test('what has happened to investors comes first, and gaps in the data last', () => {
  const reason = (kind: Condition['kind'], severity: Condition['severity'], code = ''): Condition => ({
    ...heldAs(kind),
    kind,
    severity,
    details: { code },
  });
  const order = [
    reason('covenant-breach', 'critical'),
    reason('performance', 'warning', 'undercollateralised'),
    reason('scorecard-drift', 'critical'),
    reason('performance', 'warning'),
    reason('data-quality', 'warning'),
  ];
  expect(gravestFirst([reason('scorecard-drift', 'info'), ...order.toReversed()])).toEqual(order);
});
