import { endOfMonth, type DomainEvent } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import {
  adjusted,
  assessDealOf,
  CLOSING,
  jcrTerms,
  outcomesIn,
  rankOf,
  report,
  riTerms,
  tranches,
} from './testing.ts';

const month = (count: number) => endOfMonth(CLOSING, count);
const notes = (a: number, b = 50, more = {}) => [
  { trancheId: 'A', balance: a },
  { trancheId: 'B', balance: b, ...more },
];

describe.each([
  ['ri-sme-cdo', riTerms],
  ['jcr-sf', jcrTerms],
])('a report under %s', (_, termsOf) => {
  const pool = {
    originalBalance: 1000,
    obligorCount: 5000,
    largestObligorShare: 0.001,
    termMonths: 48,
    amortisation: 'level',
    annualDefaultRate: 0.02,
  };
  const TERMS = { pool, tranches: tranches(850, 50), cashReserve: 5 };
  const FIRST = report({ poolBalance: 978, cumulativeDefaults: 2, tranches: notes(830) }, month(1));
  const SOUND = {
    openingBalance: 978,
    principalCollected: 20,
    poolBalance: 956,
    cumulativeDefaults: 4,
    tranches: notes(810),
  };
  const after = (second: object, terms = {}, ...more: DomainEvent[]) =>
    assessDealOf([
      termsOf({ ...TERMS, ...terms }),
      FIRST,
      report({ ...SOUND, ...second }, month(2)),
      ...more,
    ]);
  const poorData = ({ warnings }: ReturnType<typeof after>) =>
    warnings.filter(({ concern }) => concern === 'data-quality');
  const BEFORE = outcomesIn(assessDealOf([termsOf(TERMS), FIRST])).map(rankOf);

  it('passes if it adds up, to half a per cent of the pool', () => {
    expect(poorData(after({}))).toEqual([]);
    expect(poorData(after({ poolBalance: 960 }))).toEqual([]);
    expect(poorData(after({ purchases: 30, removals: 10, poolBalance: 976 }))).toEqual([]);
  });

  it.each<[string, object, RegExp]>([
    [
      'roll-forward',
      { poolBalance: 970 },
      /978 less 20 of principal and 2 of defaults is 956, but it closes at 970/,
    ],
    [
      'opening-balance',
      { openingBalance: 998, principalCollected: 40 },
      /opens with a pool of 998, but .* closed at 978/,
    ],
    [
      'pool-grew',
      { poolBalance: 1400 },
      /978 on 2026-01-31 less 2 of defaults leaves 976 at most, but it closes at 1,400/,
    ],
    ['pool-fell', { poolBalance: 400, tranches: undefined }, /400, against 978/],
    ['defaults-fell', { cumulativeDefaults: 0 }, /cumulative defaults of 0, below the 2 /],
    ['defaults-disagree', { defaults: 4 }, /4 of defaults in the period, but .* from 2 to 4/],
    [
      'buckets-disagree',
      { delinquentBalance: 3, delinquent30: 3, delinquent60: 2 },
      /add up to 5, more than its total of 3/,
    ],
    ['notes-against-pool', { tranches: notes(81) }, /749 paid on the notes/],
    ['notes-against-pool', { tranches: notes(0, 0) }, /880 paid on the notes/],
    ['notes-against-pool', { cashReserve: 500 }, /495 more in cash/],
    ['notes-against-pool', { interestCollected: 4, tranches: notes(790) }, /40 paid on the notes/],
    [
      'notes-behind-pool',
      { principalCollected: 90, poolBalance: 886 },
      /96\.6% of the pool and its defaults, against 90\.0%/,
    ],
    [
      'pool-unchanged',
      { principalCollected: undefined, poolBalance: 978, cumulativeDefaults: 2, tranches: notes(830) },
      /same pool of 978/,
    ],
    ['beyond-defaults:defaultedBalance', { defaultedBalance: 200 }, /of 200, though no more than 4 /],
    ['beyond-defaults:recoveries', { recoveries: 200 }, /of 200, though no more than 4 /],
    ['term-fell', { remainingTermMonths: 3 }, /3 months, where 46 should be left/],
    ['arrears-not-amount', { delinquentBalance: 0.004 }, /looks like a rate/],
  ])('fails %s, gives the sums and raises no tranche (%#)', (code, second, sums) => {
    const assessment = after(second);
    expect(poorData(assessment)).toMatchObject([{ code, message: expect.stringMatching(sums) }]);
    expect(assessment.status).toBe('scored');
    outcomesIn(assessment).forEach((outcome, at) =>
      expect(rankOf(outcome)).toBeGreaterThanOrEqual(BEFORE[at]!),
    );
  });

  it('can still lower a tranche when it fails', () => {
    const assessment = after({ cumulativeDefaults: 140, poolBalance: 830 });
    expect(poorData(assessment)).toMatchObject([{ code: 'roll-forward' }]);
    expect(outcomesIn(assessment)).toEqual(['CC', 'CC']);
  });

  it('is believed once an analyst accepts it', () => {
    const accepted = after({ tranches: notes(81) }, {}, adjusted({ acceptedReports: [month(2)] }, month(2)));
    expect([poorData(accepted), outcomesIn(accepted)]).toEqual([[], ['AAA', 'AAA']]);
  });

  it('does not make a wrong figure right by repeating it, and is forgotten once one adds up', () => {
    const again = (balance: number) =>
      report({ poolBalance: 934, cumulativeDefaults: 6, tranches: notes(balance) }, month(3));
    expect(poorData(after({ tranches: notes(81) }, {}, again(79)))).toMatchObject([
      { code: 'notes-against-pool' },
    ]);
    expect(poorData(after({ tranches: notes(81) }, {}, again(790)))).toEqual([]);
  });

  const third = (more: object) =>
    report({ poolBalance: 934, cumulativeDefaults: 6, tranches: notes(790), ...more }, month(3));

  it('does not let heavy arrears vanish', () => {
    const assessment = after({ delinquentBalance: 200 }, {}, third({ delinquentBalance: 0 }));
    expect(poorData(assessment)).toMatchObject([{ code: 'arrears-vanished' }]);
    expect(assessment.metrics.delinquencyRate).toBeCloseTo(200 / 956, 9);
    expect(poorData(after({ delinquentBalance: 200 }, {}, third({ delinquentBalance: 100 })))).toEqual([]);
  });

  it('keeps unpaid interest and a breach until it says that there is none', () => {
    const troubled = { breaches: ['Late audit'], tranches: notes(810, 50, { interestShortfall: 1 }) };
    const stateAfter = (more: object) => {
      const assessment = after(troubled, {}, third(more));
      return [
        outcomesIn(assessment)[1] === 'D',
        assessment.warnings.some(({ code }) => code.startsWith('covenant:')),
      ];
    };
    expect(stateAfter({})).toEqual([true, true]);
    expect(stateAfter({ breaches: [], tranches: notes(790, 50, { interestShortfall: 0 }) })).toEqual([
      false,
      false,
    ]);
  });

  it('counts loans that were bought back with the defaults', () => {
    const bought = after({ removals: 30, poolBalance: 926, tranches: notes(780) });
    const defaulted = after({ cumulativeDefaults: 34, poolBalance: 926, tranches: notes(780) });
    expect(bought.metrics.rebasingFactor).toBeCloseTo(defaulted.metrics.rebasingFactor as number, 1);
    expect(bought.warnings).toContainEqual(
      expect.objectContaining({ code: 'removals', concern: 'performance' }),
    );
  });

  it('keeps a maturity that later terms leave out', () => {
    const later = { ...termsOf(TERMS), effectiveDate: month(1) };
    expect(assessDealOf([termsOf({ ...TERMS, legalMaturity: month(6) }), later]).outcome).toBe('CC');
  });

  it('cures no breach when it fails', () => {
    const triggers = [{ metric: 'overcollateralisation', limit: 1.2 }];
    expect(after({ tranches: notes(81) }, { triggers }).warnings).toContainEqual(
      expect.objectContaining({ concern: 'covenant-breach' }),
    );
  });

  it.each([1000, 100, 1 / 10, 1 / 1000])(
    'is refused at %f times the unit, and the next is checked without it',
    (unit) => {
      const scaled = {
        openingBalance: 978 * unit,
        principalCollected: 20 * unit,
        poolBalance: 956 * unit,
        cumulativeDefaults: 4 * unit,
        tranches: notes(810 * unit, 50 * unit),
      };
      expect(after(scaled)).toMatchObject({
        status: 'refused',
        missing: [expect.stringMatching(/Check the unit/)],
      });
      const next = after(
        scaled,
        {},
        report({ poolBalance: 934, cumulativeDefaults: 6, tranches: notes(790) }, month(3)),
      );
      expect([next.status, poorData(next)]).toEqual(['scored', []]);
    },
  );

  it('is not taken for another unit when the loans fall due', () => {
    const terms = { pool: { ...pool, termMonths: 2, amortisation: 'bullet' } };
    const last = {
      openingBalance: undefined,
      principalCollected: undefined,
      poolBalance: 12,
      tranches: undefined,
    };
    expect(after(last, terms).status).toBe('closed');
  });

  it.each<[string, object, object]>([
    [
      'it is in another unit',
      {
        openingBalance: undefined,
        principalCollected: undefined,
        poolBalance: 0.956,
        delinquentBalance: 0.1,
      },
      {},
    ],
    [
      'it names an unknown tranche',
      { delinquentBalance: 100, tranches: [{ trancheId: 'Z', balance: 1, writeDown: 1 }] },
      {},
    ],
    [
      'there is no default rate',
      { delinquentBalance: 100 },
      { pool: { ...pool, annualDefaultRate: undefined } },
    ],
  ])('raises its breaches and missed payments though %s', (_, second, terms) => {
    const troubles = {
      breaches: ['Late audit'],
      tranches: notes(0.81, 0.05, { writeDown: 1, interestShortfall: 1 }),
    };
    const { outcome, warnings } = after(
      { ...troubles, ...second },
      { triggers: [{ metric: 'delinquency-rate', limit: 0.05 }], ...terms },
    );
    expect(outcome).toBeNull();
    expect(
      warnings.filter(({ concern }) => concern === 'covenant-breach').map(({ code }) => code.split(':')[0]),
    ).toEqual(expect.arrayContaining(['covenant', 'write-down', 'trigger']));
  });

  it('leaves a class D from the day after its maturity, with no report since', () => {
    const events = [termsOf({ ...TERMS, legalMaturity: month(60) }), FIRST];
    expect(outcomesIn(assessDealOf(events, month(60)))).not.toContain('D');
    expect(outcomesIn(assessDealOf(events, '2031-01-01'))).toEqual(['D', 'D']);
  });
});

it.each<[string, object]>([
  ['notes-against-income', { tranches: [{ trancheId: 'A', balance: 95 }] }],
  ['cash-flow-scale', { netCashFlow: 600 }],
])('raises no real-estate class on a tenfold slip: %s', (code, slip) => {
  const properties = [{ name: 'Elm Tower', netCashFlow: 100, capRate: 0.05 }];
  const events = [
    jcrTerms({ product: 'real-estate', properties, tranches: tranches(950) }),
    report({ netCashFlow: 60 }, month(1)),
  ];
  const slipped = assessDealOf([...events, report({ netCashFlow: 60, ...slip }, month(2))]);
  expect(slipped.warnings).toContainEqual(expect.objectContaining({ code, concern: 'data-quality' }));
  expect(slipped.outcome).toBe(assessDealOf(events).outcome);
});
