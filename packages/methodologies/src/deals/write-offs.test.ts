import { expect, it } from 'vitest';
import { assessDealOf, CLOSING, event, loans, report, riTerms, tranches } from './testing.ts';

const terms = riTerms({ pool: { originalBalance: 1000, amortisation: 'bullet' }, tranches: tranches(800) });
const POOL = loans(20);
/** The first `gone` of twenty loans of 50 have left, and those from `from` on are printed as charged off. */
const tape = (date: string, gone: number, { balance = 50, from = 0 } = {}) =>
  event('loans.reported', date, {
    subjectId: 'D1',
    loans: POOL.slice(gone),
    writtenOff: POOL.slice(from, gone).map(({ obligor }) => ({ obligor, balance })),
  });
const january = (cumulativeDefaults: number) =>
  report({ poolBalance: 900, cumulativeDefaults, tranches: tranches(800) }, '2026-01-31');
const old = event('loans.reported', CLOSING, {
  subjectId: 'D1',
  loans: POOL,
  writtenOff: [{ obligor: 'Old', balance: 70 }],
});

// prettier-ignore
it.each([
  ['with no report are lost', [tape('2026-01-31', 2)], 900, true],
  ['with no balance are valued from the tape before', [tape(CLOSING, 0), tape('2026-01-31', 2, { balance: 0 })], 900, true],
  ['with no value at all are asked about', [tape('2026-01-31', 2, { balance: 0 })], 1000, true],
  ['that a report has counted are not lost twice', [january(100), tape('2026-02-28', 2)], 900, false],
  ['beyond those counted are lost', [january(100), tape('2026-02-28', 3)], 850, true],
  ['of the month alone are lost', [january(100), tape('2026-01-31', 2), tape('2026-02-28', 3, { from: 2 })], 850, true],
  ['that a report of their date passes over are asked about', [january(0), tape('2026-01-31', 2)], 900, true],
  ['from before closing are ignored', [old], 1000, false],
])('charge-offs %s', (_, events, pool, isRaised) => {
  const { tranches: [senior] = [], warnings } = assessDealOf([terms, ...events]);
  expect(senior?.metrics.availableEnhancement).toBeCloseTo((pool - 800) / pool, 8);
  expect(warnings.find(({ code }) => code === 'write-offs-unreported')?.concern).toBe(isRaised ? 'data-quality' : undefined);
});
