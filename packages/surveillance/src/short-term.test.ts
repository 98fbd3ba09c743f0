import { checkEvent } from '@notchwatch/methodologies';
import { expect, it } from 'vitest';
import { ruleOn } from './rating-actions.ts';
import type { RatingRequest } from './rating-request.ts';
import { conditionsOf } from './surveil.ts';
import { own, rated, viewAfter } from './testing.ts';

const described = (
  product = 'abcp-fully-supported',
  more: object = { creditLinks: [{ name: 'Quay Bank' }] },
) =>
  own('deal.described', '2026-11-30', {
    methodology: 'jcr-sf',
    product,
    tranches: [{ trancheId: 'CP', balance: 800 }],
    ...more,
  });
const assigned = (rating: string, more: object = {}) =>
  own('rating.assigned', '2026-11-30', { trancheId: 'CP', rating, ...more });
const bank = (rating: string, more: object = {}) => [
  rated('2026-01-05', 'Quay Bank', 'AA+'),
  rated('2026-12-05', 'Quay Bank', rating, more),
];
const alerts = (kind: string, ...events: Parameters<typeof viewAfter>[0]) =>
  conditionsOf(viewAfter(events)).filter((condition) => condition.kind === kind);

it.each([
  ['AA-', 'J-1+'],
  ['A+', 'J-1'],
  ['A-', 'J-2'],
  ['BBB-', 'J-3'],
  ['BB+', 'NJ'],
])(
  'gives ABCP behind a bank at %s the short-term %s, beside the long-term outcome',
  (outcome, shortTermOutcome) => {
    const { assessment } = viewAfter([described(), ...bank(outcome)]);
    expect(assessment).toMatchObject({
      outcome,
      shortTermOutcome,
      tranches: [{ outcome, shortTermOutcome }],
    });
  },
);

it('caps partly supported ABCP at its liquidity provider, and warns if there is none', () => {
  const pool = {
    originalBalance: 1000,
    obligorCount: 9000,
    largestObligorShare: 0.0002,
    termMonths: 3,
    annualDefaultRate: 0.01,
  };
  const servicing = {
    servicer: { name: 'Elm', ratings: [{ rating: 'AAA' }] },
    collectionsPrepaid: true,
    backupProcedure: true,
  };
  const of = (more: object) =>
    viewAfter([described('abcp-partially-supported', { pool, servicing, ...more }), ...bank('A')]).assessment;
  expect(of({ liquidityFacility: { provider: { name: 'Quay Bank' }, limit: 800 } })?.shortTermOutcome).toBe(
    'J-1',
  );
  expect(of({})?.warnings).toContainEqual(expect.objectContaining({ code: 'abcp-without-liquidity' }));
});

it('measures drift from a short-term rating in short-term grades', () => {
  const drift = (rating: string, now: string, more?: object) =>
    alerts('scorecard-drift', described(), assigned(rating, more), ...bank(now));
  expect(drift('J-1+', 'AA-')).toEqual([]);
  expect(drift('J-1+', 'A-')).toMatchObject([
    {
      recommendedRating: 'J-2',
      details: { steps: 2 },
      summary: expect.stringContaining('Indicated J-2 is below the assigned J-1+'),
    },
  ]);
  expect(drift('J-1+', 'A', { indicatedOutcome: 'J-1' })).toEqual([]);
  expect(drift('AA+', 'AA-')).toMatchObject([{ recommendedRating: 'AA-' }]);
});

it('says what a watch would do in short-term grades', () => {
  const watch = (now: string) =>
    alerts('monitor-placement', described(), assigned('J-1+'), ...bank(now, { watch: 'negative' }));
  expect(watch('AA')).toMatchObject([{ details: { changes: [] } }]);
  expect(watch('AA-')).toMatchObject([{ details: { changes: [{ from: 'J-1+', to: 'J-1' }] } }]);
});

it('takes short-term ratings for ABCP alone', () => {
  const offScale = (product: string) =>
    alerts('data-quality', described(product), assigned('J-1+'), ...bank('AA')).some(
      ({ details }) => details.trigger === 'off-scale',
    );
  expect([offScale('abcp-fully-supported'), offScale('repackaged')]).toEqual([false, true]);
  expect(['jcr-sf', 'ri-sme-cdo'].map((id) => checkEvent(assigned('J-1+'), id).length)).toEqual([0, 1]);
});

it.each<[string, RatingRequest, object]>([
  ['J-1+', { action: 'downgrade', rating: 'J-1' }, { events: [{ data: { indicatedOutcome: 'J-1' } }] }],
  ['J-1+', { action: 'affirm' }, { refusal: expect.stringContaining('differs from the indicated J-1') }],
  ['J-1+', { action: 'downgrade', rating: 'A' }, { refusal: expect.stringContaining('Assign one') }],
  ['J-1+', { action: 'downgrade', rating: 'D', reason: 'Unpaid' }, { events: [{ data: { rating: 'D' } }] }],
  ['AA+', { action: 'assign', rating: 'J-1' }, { events: [{ data: { previousRating: 'AA+' } }] }],
])('rules on ABCP rated %s: %j', (rating, request, ruling) => {
  const view = viewAfter([described(), assigned(rating), ...bank('A')]);
  expect(ruleOn(view, { ...request, trancheId: 'CP' })).toMatchObject(ruling);
});
