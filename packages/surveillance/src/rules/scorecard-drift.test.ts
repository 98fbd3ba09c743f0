import { expect, test } from 'vitest';
import { bond, holds, own, registered, viewAfter, type Case } from '../testing.ts';
import { scorecardDrift } from './scorecard-drift.ts';

const fund = (rating: string | undefined, date = '2026-11-30') => holds(date, [bond('Alder', rating, 100)]);
const undated = holds('2026-11-30', [bond('Alder', 'AA', 100, { instrumentType: 'cash' })]);

// prettier-ignore
test.each<Case>([
  ['an outcome at the rating is quiet', [registered('AA(fp)'), fund('AA')], []],
  ['one step down is a warning', [registered('AA(fp)'), fund('A')], [{ severity: 'warning', direction: 'down', recommendedRating: 'A(fp)' }]],
  ['two steps are critical', [registered('AA(fp)'), fund('BBB')], [{ severity: 'critical', gravity: 2 }]],
  ['so are two reports', [registered('AA(fp)'), fund('A', '2026-10-31'), fund('A')], [{ severity: 'critical', gravity: 1 }]],
  ['a rise informs', [registered('A(fp)'), fund('AA')], [{ severity: 'info', direction: 'up' }]],
  ['an accepted gap is quiet', [registered('AA(fp)', 'jcr-fund', { indicatedOutcome: 'A(fp)' }), fund('A')], []],
  ['with no rating, the previous outcome is the baseline', [registered(), fund('AA', '2026-10-31'), fund('BBB')], [{ severity: 'warning', details: { baseline: 'AA(fp)' } }]],
  ['a gate mutes it', [registered('AA(fp)'), fund('A'), own('redemptions.restricted', '2026-12-01', { kind: 'gate' })], [{ mutedBy: 'redemption-gate' }]],
  ['missing ratings alone are no drift', [registered('AA(fp)'), fund(undefined)], []],
  ['but do not hide one that is proven', [registered('AA(fp)'), holds('2026-11-30', [bond('Alder', 'BB', 50), bond('Birch', undefined, 50)])], [{ severity: 'critical' }]],
  ['nor clear one', [registered('AA(fp)'), fund('BBB', '2026-10-31'), holds('2026-11-30', [bond('Birch', undefined, 100)])], [{ severity: 'critical' }]],
  ['a report that cannot be scored does not clear it', [registered('AA(fp)'), fund('A', '2026-10-31'), undated], [{ recommendedRating: 'A(fp)' }]],
])('scorecardDrift: %s', (_, events, expected, state) => {
  expect(scorecardDrift(viewAfter(events, state))).toMatchObject(expected);
});

test('a move that is not the latest is followed by the present figure', () => {
  const mixed = (date: string, weak: number) =>
    holds(date, [bond('Alder', 'AA', 100 - weak), bond('Birch', 'BBB', weak)]);
  const summaryAfter = (...later: ReturnType<typeof fund>[]) =>
    scorecardDrift(viewAfter([registered('AA(fp)'), fund('AA', '2026-09-30'), ...later]))[0]?.summary ?? '';
  const [, present] = / to (\S+) through/.exec(summaryAfter(mixed('2026-11-30', 100))) ?? [];
  const moved = mixed('2026-10-31', 95);
  expect(summaryAfter(moved, mixed('2026-11-30', 100))).toContain(
    `as of 2026-10-31. Weighted average score is now ${present}.`,
  );
  expect(summaryAfter(moved, mixed('2026-11-30', 95))).toMatch(/as of 2026-10-31\.$/);
});
