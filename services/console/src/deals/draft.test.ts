import type { EventJson } from '@notchwatch/api';
import { expect, it } from 'vitest';
import type { InputField } from '../inputs/values.ts';
import { put, settled, withText } from './draft.ts';
import { limitOf } from './term-fields.ts';
import { termsInForce } from './terms-in-force.ts';

const TERMS = {
  pool: { yield: 1 / 30, baseVintages: ['2023'] },
  tranches: [{ trancheId: 'A', balance: 80, coupon: 0.01, originator: 'Quay Bank' }],
  triggers: [{ metric: 'dscr', limit: 1.2 }],
  sponsor: { name: 'Quay Bank', ratings: [{ rating: 'AA' }] },
  revolving: { until: '2027-01-31' },
  waterfall: {},
};

const at = (kind: InputField['kind'], path: string): InputField => ({
  kind,
  path: path.split('.'),
  label: path,
  alone: path.endsWith('.name') || undefined,
});

it('changes what was typed, and keeps all the rest to the last digit', () => {
  expect(settled(withText(TERMS, at('percent', 'tranches.0.coupon'), '7'))).toEqual({
    ...TERMS,
    tranches: [{ ...TERMS.tranches[0], coupon: 0.07 }],
  });
});

it("does not give one party another's ratings, unless the name is typed back", () => {
  const renamed = withText(TERMS, at('text', 'sponsor.name'), 'Pier Bank');
  expect(settled(renamed)).toEqual({ ...TERMS, sponsor: { name: 'Pier Bank' } });
  expect(settled(withText(renamed, at('text', 'sponsor.name'), 'Quay Bank'))).toEqual(TERMS);
});

it('drops a part that is emptied, and says that the last trigger has gone', () => {
  const draft = put(withText(TERMS, at('date', 'revolving.until'), ''), ['triggers'], []);
  expect(settled(draft)).toEqual({ ...TERMS, revolving: undefined, triggers: [] });
});

it('opens on the terms in force: with triggers that still stand, and nothing undone or yet to come', () => {
  const stated = (sequence: string, effectiveDate: string, data: object, retractedAt?: string) =>
    ({ sequence, effectiveDate, revision: 0, data, retractedAt }) as EventJson;
  const events = [
    stated('4', '2027-01-01', { cashReserve: 4 }),
    stated('3', '2026-03-01', { cashReserve: 3 }, '2026-03-02T00:00:00Z'),
    stated('2', '2026-02-01', { cashReserve: 2 }),
    stated('1', '2026-01-01', { cashReserve: 1, triggers: TERMS.triggers }),
  ];
  expect(termsInForce(events, '2026-12-01')).toMatchObject({
    terms: { cashReserve: 2, triggers: TERMS.triggers },
    ahead: { sequence: '4' },
  });
});

it.each(['overcollateralisation', 'principal-coverage', 'interest-coverage', 'dscr'])(
  'takes 1.02 as a floor for %s, and neither 102 nor 0.02',
  (metric) => {
    const [least = 0, most = Infinity] = limitOf(metric).range ?? [];
    expect([0.02, 1.02, 102].filter((typed) => typed >= least && typed <= most)).toEqual([1.02]);
  },
);
