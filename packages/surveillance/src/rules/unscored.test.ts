import { expect, test } from 'vitest';
import { bond, holds, registered, viewAfter, type Case } from '../testing.ts';
import { unscored } from './unscored.ts';

const fund = (rating: string | undefined, date = '2026-11-30') => holds(date, [bond('Alder', rating, 100)]);

// prettier-ignore
test.each<Case>([
  ['a scored subject', [registered('AA(fp)'), fund('AA')], []],
  ['no methodology', [fund('AA')], [{ details: { trigger: 'no-methodology' } }]],
  ['rescoring that fails', [registered(), fund('AA')], [{ severity: 'critical' }], { failure: 'Out of memory' }],
  ["a rated fund before January's report is due", [registered('AA(fp)')], [{ severity: 'info' }], { today: '2026-02-15' }],
  ['and after', [registered('AA(fp)')], [{ severity: 'warning', summary: expect.stringContaining('due by 2026-02-15') }], { today: '2026-02-16' }],
  ['one that has no rating', [registered()], [{ severity: 'info' }]],
  ['one that has not launched', [registered('AA(fp)', 'jcr-fund', { preliminary: true })], [{ severity: 'info' }]],
  ['a rating of another scale', [registered('Aaa-mf'), fund('AA')], [{ details: { trigger: 'off-scale' } }]],
])('unscored: %s', (_, events, expected, state) => {
  expect(unscored(viewAfter(events, state))).toMatchObject(expected);
});
