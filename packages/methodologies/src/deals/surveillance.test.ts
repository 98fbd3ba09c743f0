import { endOfMonth, leadsOf, nameKey, parseEvent, sovereignKey, type DomainEvent } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import {
  adjusted,
  assessDealOf,
  CLOSING,
  concernsIn,
  jcrTerms,
  loans,
  outcomesIn,
  party,
  rankOf,
  rated,
  report,
  requiredOf,
  riTerms,
  tape,
  tranches,
} from './testing.ts';

const month = (count: number) => endOfMonth(CLOSING, count);

describe.each([
  ['ri-sme-cdo', riTerms],
  ['jcr-sf', jcrTerms],
])('%s under surveillance', (_, termsOf) => {
  // 1,000 in two-year bullet loans, of which 3.96% are expected to default.
  const POOL = loans(1000, () => ({ termMonths: 24 }));
  const stack = tranches({ balance: 790, securityId: 'JP90B000AAA1' }, 80, 25);
  const deal = (terms: object, ...more: DomainEvent[]) =>
    assessDealOf([
      termsOf({ pool: { originalBalance: 1000 }, tranches: stack, ...terms }),
      tape(POOL),
      ...more,
    ]);
  const after = (months: number, cumulativeDefaults: number, more: object = {}) =>
    report({ poolBalance: 1000 - cumulativeDefaults, cumulativeDefaults, ...more }, month(months));

  it('rates each tranche, and gives the deal its senior outcome', () => {
    expect(deal({})).toMatchObject({
      outcome: 'AAA',
      tranches: [
        { trancheId: 'A', securityId: 'JP90B000AAA1', outcome: 'AAA' },
        { outcome: 'A' },
        { outcome: 'BBB' },
      ],
    });
  });

  it('shortens the term as the deal ages, and is content with the base case', () => {
    const assessment = deal({}, after(12, 20));
    expect(assessment.metrics).toMatchObject({
      remainingTermMonths: 12,
      rebasingFactor: 1,
      baseDefaultRate: 0.02,
    });
    expect(concernsIn(assessment)).toEqual([]);
  });

  it('re-bases on worse performance, and warns', () => {
    // The base case weighs as ten average loans, or a quarter of lifetime defaults if that is more.
    const assessment = deal({}, after(12, 50));
    const weight = Math.max(10 * 0.95, 0.25 * (20 + 0.02 * 950));
    expect(assessment.metrics.baseDefaultRate).toBeCloseTo((0.02 * (50 + weight)) / (20 + weight), 10);
    expect(assessment.warnings).toContainEqual(
      expect.objectContaining({ concern: 'performance', monitor: 'negative' }),
    );
    expect(assessment.tranches?.[2]?.metrics.availableEnhancement).toBeCloseTo(55 / 950, 10);
  });

  it('gives good performance only so much credit', () => {
    expect(deal({}, after(12, 0)).metrics.rebasingFactor).toBe(0.75);
  });

  it('does not count bad news twice when the tape has already raised its PDs', () => {
    const terms = { pool: { originalBalance: 1000, annualDefaultRate: 0.02 } };
    const updated = tape(
      loans(950, () => ({ balance: 1, pd: 0.03 })),
      month(12),
    );
    expect(deal(terms, after(12, 50), updated).metrics.baseDefaultRate).toBeCloseTo(
      (0.02 * (50 + 10)) / (20 + 10),
      10,
    );
  });

  it('lets an event raise the defaults, or set performance aside', () => {
    const { baseDefaultRate } = deal({}, after(12, 50)).metrics;
    expect(deal({}, after(12, 50), adjusted({ defaultMultiplier: 1.5 })).metrics.baseDefaultRate).toBeCloseTo(
      1.5 * (baseDefaultRate as number),
      10,
    );
    expect(deal({}, after(12, 50), adjusted({ rebase: false })).metrics.baseDefaultRate).toBe(0.02);
  });

  it("adds up each period's defaults, and notices a missing report", () => {
    const monthly = [1, 2, 3, 4].map((count) =>
      report({ poolBalance: 1000 - 5 * count, defaults: 5 }, month(count)),
    );
    expect(deal({}, ...monthly).metrics.rebasingFactor).toBeCloseTo(
      deal({}, after(4, 20)).metrics.rebasingFactor as number,
      2,
    );
    expect(concernsIn(deal({}, ...monthly))).not.toContain('data-quality');
    expect(concernsIn(deal({}, ...monthly.toSpliced(2, 1)))).toContain('data-quality');
  });

  it('warns of a breached trigger, a reported breach and high delinquency', () => {
    const triggers = [
      { metric: 'cumulative-default-rate', limit: 0.02 },
      { metric: 'overcollateralisation', limit: 1.05 },
    ];
    expect(concernsIn(deal({ triggers }, after(12, 20)))).toEqual([]);
    expect(concernsIn(deal({ triggers }, after(12, 20.1)))).toEqual(['covenant-breach']);
    expect(concernsIn(deal({}, after(12, 20, { breaches: ['Audit report overdue'] })))).toEqual([
      'covenant-breach',
    ]);
    const pool = { originalBalance: 1000, delinquencyRate: 0.01 };
    expect(concernsIn(deal({ pool }, after(12, 20, { delinquentBalance: 20 })))).toEqual(['performance']);
  });

  it('lets a repaid tranche go, and closes when all have', () => {
    const paidDown = (poolBalance: number, ...balances: number[]) =>
      report(
        {
          poolBalance,
          cumulativeDefaults: 20,
          tranches: balances.map((balance, index) => ({ trancheId: 'abc'[index], balance })),
        },
        month(12),
      );
    const assessment = deal({}, paidDown(180, 0, 70, 25));
    expect(assessment.tranches?.[0]).toMatchObject({ trancheId: 'A', repaid: true, outcome: null });
    expect(assessment.outcome).toBe('AAA');
    expect(assessment.headroom.map(({ trancheId }) => trancheId)).not.toContain('A');
    expect(deal({}, paidDown(50, 0, 0, 0))).toMatchObject({
      status: 'closed',
      tranches: [{ repaid: true }, { repaid: true }, { repaid: true }],
    });
    expect(outcomesIn(deal({}, paidDown(0, 0, 0, 5)))).toEqual([null, null, 'CC']);
  });

  it('pays down the notes itself when a report gives no tranche balances', () => {
    const assessment = deal(
      {},
      report({ poolBalance: 180, cumulativeDefaults: 20, recoveries: 5 }, month(12)),
    );
    expect(assessment.tranches?.map(({ metrics }) => metrics.balance)).toEqual([0, 65, 25]);
  });

  it('does not take a tape that comes ahead of its report for a loss', () => {
    const ahead = loans(900, () => ({ balance: 1, termMonths: 23 }));
    expect(deal({}, tape(ahead, month(1))).tranches?.[0]?.metrics.availableEnhancement).toBe(0.21);
    const withDefaults = ahead.map((loan, index) => ({ ...loan, defaulted: index < 50 }));
    expect(rankOf(deal({}, tape(withDefaults, month(1))).outcome)).toBeGreaterThan(0);
  });

  it("lets an announced rating override a borrower's PD, but only upwards", () => {
    const rate = (rating: string) =>
      deal({}, rated('Borrower 1', rating, '2026-01-15')).metrics.baseDefaultRate as number;
    expect(rate('AAA')).toBeCloseTo(0.0396, 10);
    expect(rate('B')).toBeCloseTo(0.999 * 0.0396 + 0.001 * (1 - (1 - 57 / 170.659) ** (2 / 3)), 10);
  });

  it('rates notes that rank equally alike', () => {
    expect(outcomesIn(deal({ tranches: tranches(500, { balance: 370, pariPassu: true }) }))).toEqual([
      'A',
      'A',
    ]);
  });

  it.each<[string, object, DomainEvent[], RegExp]>([
    [
      'a tape that does not match the reported pool',
      {},
      [tape(POOL, month(3)), after(3, 50)],
      /^poolBalance in the report of 2026-03-31 is 950, .* 1,000/,
    ],
    [
      'a tape that does not match the terms',
      { pool: { originalBalance: 1100 } },
      [],
      /^pool\.originalBalance/,
    ],
    ['notes that exceed the tape', { pool: {}, tranches: tranches(5000) }, [], /^tranches\[\]\.balance/],
    [
      'a tranche that the terms lack',
      {},
      [after(1, 0, { tranches: [{ trancheId: 'Z', balance: 1 }] })],
      /^trancheId .*"Z"/,
    ],
    ['a report in another unit', {}, [report({ poolBalance: 990_000 }, month(1))], /^poolBalance .*unit/],
  ])('refuses %s, and names the field', (_, terms, more, message) => {
    expect(deal(terms, ...more)).toMatchObject({
      status: 'refused',
      outcome: null,
      missing: [expect.stringMatching(message)],
    });
  });

  it('takes the reported balance when the tape is within 1% of it', () => {
    expect(deal({}, after(3, 5), tape(POOL.slice(0, 990), month(3))).metrics.poolBalance).toBe(995);
  });

  it('does not set paid-down notes against an older pool', () => {
    const notesOnly = report(
      { cumulativeDefaults: 5, tranches: [{ trancheId: 'A', balance: 290 }] },
      month(3),
    );
    expect(deal({}, notesOnly)).toMatchObject({
      status: 'refused',
      missing: [expect.stringMatching(/^poolBalance is missing/)],
    });
    expect(
      deal({}, notesOnly, tape(POOL.slice(0, 500), month(3))).tranches?.[0]?.metrics.availableEnhancement,
    ).toBe(0.42);
  });

  it('asks for the closing date of a deal that is taken on in mid-life', () => {
    const soFar = report({ poolBalance: 1000, cumulativeDefaults: 40 });
    const pool = { originalBalance: 1040 };
    expect(concernsIn(deal({ pool }, soFar))).toEqual(['data-quality']);
    expect(concernsIn(deal({ pool, closingDate: '2023-12-31' }, soFar))).toEqual([]);
  });

  it('names what is missing', () => {
    const missing = (...events: DomainEvent[]) => assessDealOf(events).missing?.join();
    expect(missing(termsOf({ tranches: stack }))).toMatch(
      /pool\.obligorCount, pool\.largestObligorShare, pool\.termMonths/,
    );
    expect(missing(termsOf({}), tape(loans(400, () => ({ pd: undefined }))))).toMatch(/pd or a rating/);
    expect(missing(termsOf({}), tape(loans(400, () => ({ termMonths: undefined }))))).toMatch(
      /loans\[0\]\.termMonths/,
    );
  });
});

it('refuses an unknown guarantor, and scores once it is rated', () => {
  const events = [
    riTerms({ guarantee: { guarantor: { name: 'Minato Guarantee' }, share: 1 } }),
    tape(loans(400)),
  ];
  expect(assessDealOf(events)).toMatchObject({
    status: 'refused',
    missing: [expect.stringMatching(/^guarantee\.guarantor: "Minato Guarantee"/)],
  });
  expect(requiredOf(assessDealOf([...events, rated('Minato Guarantee', 'AA')])).AA).toBe(0);
});

it.each<[string, object, string]>([
  ['loans.reported', { loans: loans(2, (index) => ({ pd: index * 1.2 })) }, 'data.loans[1].pd'],
  [
    'deal.described',
    { methodology: 'ri-sme-cdo', tranches: [{ trancheId: 'A' }] },
    'data.tranches[0].balance',
  ],
  ['deal.described', { methodology: 'ri-sme-cdo', tranches: tranches(10, 0) }, 'data.tranches[1].balance'],
  [
    'deal.described',
    { methodology: 'ri-sme-cdo', tranches: tranches(10, { trancheId: 'A', balance: 1 }) },
    'data.tranches[1].trancheId',
  ],
  [
    'deal.described',
    { methodology: 'ri-sme-cdo', tranches: tranches(10, { balance: 1, originator: 'Aoba Bank' }) },
    'data.tranches[1].originator',
  ],
  [
    'deal.described',
    { methodology: 'ri-sme-cdo', guarantee: { guarantor: { name: 'Minato' }, share: 80 } },
    'data.guarantee.share',
  ],
  [
    'deal.described',
    { methodology: 'jcr-sf', product: 'real-estate', tranches: tranches(10) },
    'data.properties',
  ],
  [
    'deal.described',
    { methodology: 'jcr-sf', triggers: [{ metric: 'delinquency-rate', limit: 5 }] },
    'data.triggers[0].limit',
  ],
  ['performance.reported', { poolBalance: 10, delinquentBalance: 11 }, 'data.delinquentBalance'],
])('refuses a %s event that cannot be right, and names the field (%#)', (type, data, column) => {
  expect(parseEvent({ type, effectiveDate: CLOSING, data: { subjectId: 'D1', ...data } })).toMatchObject({
    problems: [{ column }],
  });
});

it('looks up every party whose rating matters', () => {
  const terms = riTerms({
    country: 'JP',
    originators: [{ name: 'One' }],
    sponsor: { name: 'Two' },
    servicing: { servicer: { name: 'Three' }, backupServicer: { name: 'Four' } },
    guarantee: { guarantor: party('Five', 'AA'), share: 1 },
    swap: { counterparty: { name: 'Six' } },
  });
  const leads = [
    terms,
    tape(loans(2, (index) => (index ? { mainBank: 'Seven', parent: 'Eight' } : { originator: 'Nine' }))),
  ].flatMap(leadsOf);
  const names = ['One', 'Two', 'Three', 'Four', 'Five', 'Six', 'Seven', 'Eight', 'Nine', 'Borrower 1'];
  expect(leads).toEqual(expect.arrayContaining([...names.map(nameKey), sovereignKey('JP')]));
});

it('keeps simulation noise out of a tranche that sits on its threshold', () => {
  const pool = (drift: number) =>
    loans(60, (index) => ({ balance: (10 + 10 * Math.sin(index) ** 2) * (1 - drift), pd: 0.02 }));
  const { metrics } = assessDealOf([riTerms(), tape(pool(0))]);
  const [{ A: required = NaN }, { A: error = NaN }] = [
    metrics.requiredEnhancement,
    metrics.standardError,
  ] as [Record<string, number>, Record<string, number>];
  // A third of a standard error above it: fresh draws each month would fail more than a third of the time.
  const outcomes = Array.from({ length: 10 }, (_, count) => {
    const balance = (metrics.poolBalance as number) * (1 - count / 50) * (1 - required - error / 3);
    const loansNow = pool(count / 50);
    return assessDealOf([
      riTerms({ tranches: tranches(balance) }),
      tape(count % 2 ? loansNow.toReversed() : loansNow, month(count)),
    ]).outcome;
  });
  expect(error).toBeGreaterThan(0);
  expect(new Set(outcomes)).toEqual(new Set(['A']));
});
