import { expect, test } from 'vitest';
import { heldAs, own, registered, viewAfter, type Case } from '../testing.ts';
import { redemptionGate, restrictionLifted } from './redemption-gate.ts';

const fund = registered('Aaa-mf', 'moodys-mmf');
const imposed = (date: string, kind: string, expectedRecovery?: number) =>
  own('redemptions.restricted', date, { kind, expectedRecovery });
const lifted = (date: string) => own('redemptions.restored', date);
const rating = (symbol: string) => own('rating.assigned', '2026-12-05', { rating: symbol });
const suspended = [{ severity: 'critical', details: { trigger: 'suspension', since: '2026-12-04' } }];

// prettier-ignore
test.each<Case>([
  ['a gate recommends B-mf', [fund, imposed('2026-12-01', 'gate', 0.95)], [{ severity: 'critical', recommendedRating: 'B-mf' }]],
  ['a lower recovery, C-mf', [fund, imposed('2026-12-01', 'gate', 0.94)], [{ recommendedRating: 'C-mf' }]],
  ['a mandatory fee is none', [fund, imposed('2026-12-01', 'mandatory-fee')], []],
  ['lifting ends it', [fund, imposed('2026-12-01', 'gate'), lifted('2026-12-04')], []],
  ['also on its first day', [fund, lifted('2026-12-04'), imposed('2026-12-04', 'gate')], []],
  ['a fee is lifted as a suspension begins', [fund, imposed('2026-12-01', 'fee'), lifted('2026-12-04'), imposed('2026-12-04', 'suspension')], suspended],
  ['in the other order', [fund, imposed('2026-12-04', 'suspension'), lifted('2026-12-04'), imposed('2026-12-01', 'fee')], suspended],
  ['a mandatory fee likewise', [fund, imposed('2026-12-01', 'mandatory-fee'), imposed('2026-12-04', 'suspension'), lifted('2026-12-04')], suspended],
  ['or a fee of that same day', [fund, imposed('2026-12-04', 'fee'), imposed('2026-12-04', 'suspension'), lifted('2026-12-04')], suspended],
  ['a downgrade that stops short leaves it', [fund, imposed('2026-12-01', 'gate'), rating('A-mf')], [{ recommendedRating: 'B-mf' }]],
  ['one that goes far enough ends it', [fund, imposed('2026-12-01', 'gate'), rating('B-mf')], []],
])('redemptionGate: %s', (_, events, expected, state) => {
  expect(redemptionGate(viewAfter(events, state))).toMatchObject(expected);
});

// prettier-ignore
test.each<Case>([
  ['one that was lifted 90 days ago', [fund, imposed('2026-09-01', 'suspension'), lifted('2026-09-11')], [{ kind: 'redemption-gate', severity: 'warning' }]],
  ['not 91', [fund, imposed('2026-09-01', 'suspension'), lifted('2026-09-10')], []],
  ['unless its alert has been raised', [fund, imposed('2026-09-01', 'suspension'), lifted('2026-09-10')], [{}], { held: [heldAs('gate:lifted:2026-09-01')] }],
  ['each of two', [fund, imposed('2026-11-02', 'fee'), lifted('2026-11-03'), imposed('2026-12-01', 'gate'), lifted('2026-12-02')], [{ details: { restriction: 'fee' } }, { details: { restriction: 'gate' } }]],
  ['not one that became another', [fund, imposed('2026-12-01', 'fee'), lifted('2026-12-04'), imposed('2026-12-04', 'suspension')], []],
])('restrictionLifted: %s', (_, events, expected, state) => {
  expect(restrictionLifted(viewAfter(events, state))).toMatchObject(expected);
});
