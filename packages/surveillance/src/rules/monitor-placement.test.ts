import { expect, test } from 'vitest';
import { bond, holds, own, rated, registered, viewAfter, type Case } from '../testing.ts';
import { monitorRecommended, obligorOnWatch, placedOnMonitor } from './monitor-placement.ts';

const fund = (rating: string | undefined, date = '2026-11-30') => holds(date, [bond('Alder', rating, 100)]);
const placed = (direction: string) => own('monitor.placed', '2026-12-01', { direction });
const watch = rated('2026-12-01', 'Alder', undefined, { watch: 'negative' });
const tranche = (trancheId: string, date: string) => own('rating.assigned', date, { trancheId, rating: 'A' });
const deal = [
  registered(undefined, 'jcr-sf'),
  tranche('A', '2026-06-30'),
  tranche('B', '2026-06-30'),
  placed('negative'),
];

// prettier-ignore
test.each<Case>([
  ['negative is a warning', [registered('AA(fp)'), placed('negative')], [{ severity: 'warning', summary: expect.stringContaining('#AA(fp)/Negative') }]],
  ['positive informs', [registered('AA(fp)'), placed('positive')], [{ severity: 'info' }]],
  ['a removal ends it', [registered('AA(fp)'), placed('negative'), own('monitor.removed', '2026-12-02')], []],
  ["a deal's outlasts a decision on one tranche", [...deal, tranche('A', '2026-12-02')], [{ direction: 'negative' }]],
  ['and ends with one on each', [...deal, tranche('A', '2026-12-02'), tranche('B', '2026-12-03')], []],
])('placedOnMonitor: %s', (_, events, expected, state) => {
  expect(placedOnMonitor(viewAfter(events, state))).toMatchObject(expected);
});

// prettier-ignore
test.each<Case>([
  ['one whose cut would move the outcome', [registered('AA(fp)'), fund('AA-'), watch], [{ details: { outcomeIfMoved: 'A(fp)' } }]],
  ['one of 2% that would not', [registered('AA(fp)'), holds('2026-11-30', [bond('Alder', 'AA', 2), bond('Birch', 'AA', 98)]), watch], [{ details: { outcomeIfMoved: 'AA(fp)' } }]],
  ['not a smaller one', [registered('AA(fp)'), holds('2026-11-30', [bond('Alder', 'AA', 1), bond('Birch', 'AA', 99)]), watch], []],
])('obligorOnWatch: %s', (_, events, expected, state) => {
  expect(obligorOnWatch(viewAfter(events, state))).toMatchObject(expected);
});

// prettier-ignore
test.each<Case>([
  ['two steps down', [registered('AA(fp)'), fund('BBB')], [{ severity: 'critical', direction: 'negative' }]],
  ['not one step', [registered('AA(fp)'), fund('A')], []],
  ['not on missing ratings alone', [registered('AA(fp)'), fund(undefined)], []],
  ['not once it is placed', [registered('AA(fp)'), fund('BBB'), placed('negative')], []],
])('monitorRecommended: %s', (_, events, expected, state) => {
  expect(monitorRecommended(viewAfter(events, state))).toMatchObject(expected);
});
