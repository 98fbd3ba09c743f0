import { expect, test } from 'vitest';
import { bond, holds, registered, viewAfter, type Case } from '../testing.ts';
import { lateReport } from './late-report.ts';

const fund = (rating: string | undefined, date = '2026-11-30') => holds(date, [bond('Alder', rating, 100)]);

// prettier-ignore
test.each<Case>([
  ['on the last day of grace', [registered(), fund('AA', '2026-10-31')], [], { today: '2026-12-15' }],
  ['the day after', [registered(), fund('AA', '2026-10-31')], [{ gravity: 1, details: { period: '2026-11-30' } }], { today: '2026-12-16' }],
  ['two missed', [registered(), fund('AA', '2026-10-31')], [{ gravity: 2 }], { today: '2027-01-16' }],
  ['a subject that owes none', [registered(undefined, 'jcr-fund', { reportEveryMonths: 0 }), fund('AA', '2026-01-31')], []],
])('lateReport: %s', (_, events, expected, state) => {
  expect(lateReport(viewAfter(events, state))).toMatchObject(expected);
});
