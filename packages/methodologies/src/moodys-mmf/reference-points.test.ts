import type { DomainEvent, Holding, RatingClass } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import {
  adopted,
  cash,
  concernsOf,
  inDays,
  moodys,
  paper,
  rated,
  report,
  rowsOf,
  treasury,
  warningOf,
} from '../funds/fixtures.ts';

/** At 360 days the credit profile of a single holding is its reference point. */
const held = (more: Partial<Holding>, rating?: string) => paper('Alder Bank', rating, 360, more);
const pointOf = (holding: Holding, ...events: DomainEvent[]) =>
  rowsOf(moodys(report([holding]), ...events), 'credit-matrix')[0]?.rating;

const classes: [RatingClass, string][] = [
  ['deposit', 'Aa1'],
  ['counterparty-assessment', 'Aa2'],
  ['counterparty-rating', 'A1'],
  ['issuer', 'Baa1'],
  ['senior-unsecured', 'A3'],
  ['subordinated', 'Baa2'],
];
const bank = classes.map(([ratingClass, rating]) => rated('Alder Bank', rating, { ratingClass }));
const byBank = (role: 'guarantee' | 'demand-feature'): Partial<Holding> => ({
  issuer: 'Larch Funding',
  supports: [{ role, provider: { name: 'Alder Bank' } }],
});
const onTreasuries: Partial<Holding> = {
  instrumentType: 'repo',
  collateral: [{ type: 'government', issuer: { name: 'United States Treasury' } }],
};

describe('Exhibit 6', () => {
  it.each<[string, Partial<Holding>, string]>([
    ['cash', { instrumentType: 'cash' }, 'Aa1'],
    ['a time deposit', { instrumentType: 'deposit' }, 'Aa1'],
    ['commercial paper', {}, 'A3'],
    ['commercial paper that ranks with deposits', { ranksWith: 'deposit' }, 'Aa1'],
    ['subordinated commercial paper', { ranksWith: 'subordinated' }, 'Baa2'],
    [
      'partially supported ABCP',
      { ...byBank('guarantee'), instrumentType: 'abcp', abcpSupport: 'partial' },
      'Aa3',
    ],
    [
      "ABCP that funds a bank's clients",
      { ...byBank('guarantee'), instrumentType: 'abcp', abcpSupport: 'full-client-funding' },
      'Aa2',
    ],
    [
      'ABCP that funds the bank',
      { ...byBank('guarantee'), instrumentType: 'abcp', abcpSupport: 'full-bank-funding' },
      'A3',
    ],
    [
      'ABCP with undisclosed support',
      { issuer: 'Larch Funding', instrumentType: 'abcp', abcpSupport: 'full-undisclosed' },
      'A2',
    ],
    ['a variable-rate demand obligation', { ...byBank('demand-feature'), instrumentType: 'vrdn' }, 'Aa2'],
    ['a repo that is a true sale', { ...onTreasuries, trueSale: true }, 'Aa1'],
    ['any other repo', onTreasuries, 'A1'],
  ])('rates %s', (_, holding, expected) => expect(pointOf(held(holding), ...bank)).toBe(expected));

  it.each([
    ['P-1', 'A2'],
    ['P-2', 'Baa2'],
    ['P-3', 'Baa3'],
    ['NP', 'Caa1'],
    ['VMIG 1', 'A2'],
  ])('maps %s to %s', (grade, expected) => expect(pointOf(held({}, grade))).toBe(expected));

  it('prefers a long-term rating to a short-term one', () => {
    expect(pointOf(held({ ratings: [{ rating: 'P-1' }, { rating: 'Aa2' }] }))).toBe('Aa2');
  });

  it("takes a repo counterparty's issuer rating where it has no counterparty rating", () => {
    expect(pointOf(held({ instrumentType: 'repo' }), ...bank.slice(3))).toBe('Baa1');
  });

  it('looks through government repo in a US fund, and no other repo', () => {
    const point = (holding: Holding) =>
      moodys(report([holding], { regime: 'us' }), ...bank).metrics.creditProfile;
    expect(point(held(onTreasuries))).toBe('Aa1');
    expect(point(held({ instrumentType: 'repo', collateral: [{ type: 'agency' }, { type: 'cash' }] }))).toBe(
      'Aa1',
    );
    expect(
      point(held({ instrumentType: 'repo', collateral: [{ type: 'other', issuer: { name: 'Birch' } }] })),
    ).toBe('A1');
  });

  it("does not take the counterparty's LEI, printed beside its collateral, for the Treasury's", () => {
    const lei = '5493001KJTIIGC8Y1R12';
    const repo = held(
      {
        instrumentType: 'repo',
        lei,
        collateral: [{ type: 'government', issuer: { name: 'US Treasury', lei } }],
      },
      'A2',
    );
    const { exposures } = moodys(report([repo], { regime: 'us' }));
    expect(exposures.map(({ name, rating }) => `${name} ${rating}`)).toEqual([
      'Alder Bank A2',
      'United States Aa1',
    ]);
  });

  it('lets a rating below P-1 overrule the fixed ABCP input', () => {
    expect(pointOf(held({ instrumentType: 'abcp', abcpSupport: 'partial' }, 'P-2'))).toBe('Baa2');
  });
});

describe('guarantees', () => {
  it("follow the guarantor's downgrade, and not the issuer's", () => {
    const guaranteed = held(byBank('guarantee'), 'Aa1');
    expect(pointOf(guaranteed, rated('Larch Funding', 'Ba1'))).toBe('Aa1');
    expect(pointOf(guaranteed, rated('Alder Bank', 'A2'))).toBe('A2');
    expect(pointOf(guaranteed, rated('Alder Bank', 'A2'), rated('Larch Funding', 'A1'))).toBe('A1');
  });

  it('cover only their share', () => {
    const provider = { name: 'Birch', ratings: [{ rating: 'Aa1' }] };
    const { metrics } = moodys(
      report([held({ supports: [{ role: 'guarantee', provider, share: 0.25 }] }, 'A2')]),
    );
    expect(metrics.expectedLoss).toBeCloseTo(0.25 * 0.000006 + 0.75 * 0.000109, 12);
  });

  it('leave a covered bond alone when its issuer is downgraded', () => {
    expect(pointOf(held({ basis: 'covered' }, 'Aaa'), rated('Alder Bank', 'Baa1'))).toBe('Aaa');
  });
});

describe('unrated investments and reviews', () => {
  it('takes an estimate, else Baa3, and caps both at the sovereign', () => {
    const estimate = rated('Alder Bank', 'A1', { agency: 'estimate' });
    const weakState = rated('Portugal', 'Ba1');
    // A fund in which nothing is rated is not scored, so this one also holds a Treasury bill.
    const unratedPoint = (holding: Holding, ...events: DomainEvent[]) =>
      rowsOf(moodys(report([holding, treasury(30)]), ...events), 'credit-matrix').find(
        ({ rating }) => !String(rating).startsWith('Aa'),
      )?.rating;
    expect(unratedPoint(held({}))).toBe('Baa3');
    expect(pointOf(held({}), estimate)).toBe('A1');
    expect(unratedPoint(held({ country: 'PT' }), weakState)).toBe('Ba1');
    expect(pointOf(held({ country: 'PT' }), weakState, estimate)).toBe('Ba1');
    expect(pointOf(held({ country: 'PT' }, 'A1'), weakState)).toBe('A1');
  });

  it('warns when the default input changes the credit profile, and gives the best case', () => {
    const assessment = moodys(
      report([treasury(30), paper('Birch', undefined, 180)], {
        investors: [{ amount: 1 }, { amount: 1 }, { amount: 1 }],
      }),
    );
    expect(warningOf(assessment, 'default-rating-changes-profile')?.message).toContain('from Aaa to Baa1');
    expect(assessment).toMatchObject({ bestCaseOutcome: 'Aaa-mf', metrics: { unratedShare: 0.5 } });
    expect(concernsOf(assessment)).toEqual(['unrated-holdings']);
  });

  it('counts other agencies only when a parameter says so, and warns if that flatters', () => {
    const holding = held({ ratings: [{ rating: 'B+', agency: 'S&P' }] });
    expect(pointOf(holding)).toBe('Baa3');
    expect(concernsOf(moodys(report([holding])))).toContain('lower-rating-ignored');
    expect(pointOf(holding, adopted('moodys-mmf', { otherAgencies: 'lowest' }))).toBe('B1');
  });

  it.each(['C', 'D'])('does not take %s with no agency for unrated', (symbol) => {
    expect(pointOf(held({}, symbol))).toBe(symbol);
    expect(pointOf(held({}, 'Aa1'), rated('Alder Bank', symbol))).toBe(symbol);
  });

  it('goes one notch down on review for downgrade, and up only by parameter', () => {
    expect(pointOf(held({}, 'Aa3 *-'))).toBe('A1');
    expect(pointOf(held({}, 'Aa3'), rated('Alder Bank', undefined, { watch: 'negative' }))).toBe('A1');
    expect(pointOf(held({}, 'Aa3 *+'))).toBe('Aa3');
    expect(pointOf(held({}, 'Aa3 *+'), adopted('moodys-mmf', { notchUpOnReview: true }))).toBe('Aa2');
  });

  it("shows another agency's watch, with the outcome if the downgrade came", () => {
    const watch = rated('Alder Bank', undefined, { agency: 'Fitch', watch: 'negative' });
    // Stability: 0.4 + 0.4 + 0.8 + 0.8 + 1.6 = 4.
    const assessment = moodys(report([held({}, 'Aa3')]), watch);
    expect(assessment).toMatchObject({
      outcome: 'Baa-mf',
      exposures: [{ rating: 'Aa3', watch: 'negative', share: 1 }],
      watchScenarios: [{ name: 'Alder Bank', direction: 'negative', outcomes: { '': 'B-mf' } }],
    });
  });

  it('moves a short-term rating in a what-if from its Exhibit 6 input', () => {
    // Sixty days of P-1, as A2, give Aa2; of A3 they give A1.
    const holdings = [paper('Alder Bank', 'P-1 *', 60)];
    const { metrics, watchScenarios } = moodys(report(holdings));
    const downgraded = moodys(report([paper('Alder Bank', 'A3', 60)]));
    expect(metrics.creditProfile).toBe('Aa2');
    expect(watchScenarios[0]?.outcomes['']).toBe(downgraded.outcome);
    expect(downgraded.outcome).not.toBe(moodys(report(holdings)).outcome);
  });
});

describe('the US sovereign', () => {
  const agency = (rating?: string) =>
    paper('Federal Home Loan Banks', rating, 360, { instrumentType: 'agency' });

  it('stands in only where there is no usable rating', () => {
    expect([
      pointOf(treasury(360)),
      pointOf(agency()),
      pointOf(agency('P-1')),
      pointOf(agency('AAA')),
    ]).toEqual(Array(4).fill('Aa1'));
    expect([pointOf(treasury(360, { ratings: [{ rating: 'Aaa' }] })), pointOf(agency('Aaa'))]).toEqual([
      'Aaa',
      'Aaa',
    ]);
  });

  it('was Aaa until 16 May 2025', () => {
    const on = (date: string) => moodys(report([treasury(0)], {}, date)).exposures[0]?.rating;
    expect([on('2025-05-15'), on('2025-05-16')]).toEqual(['Aaa', 'Aa1']);
  });

  it('passes a later change or review on to Treasuries and agencies, rated or not', () => {
    for (const holding of [
      treasury(360),
      treasury(360, { ratings: [{ rating: 'Aa1' }] }),
      agency(),
      agency('Aa1'),
    ]) {
      expect(pointOf(holding, rated('United States', 'A1'))).toBe('A1');
      expect(
        pointOf(holding, rated('United States', undefined, { agency: "Moody's", watch: 'negative' })),
      ).toBe('Aa2');
    }
  });

  it("does not lift an agency's own lower rating", () => {
    expect(
      pointOf(
        agency(),
        rated('Federal Home Loan Banks', 'A2'),
        rated('United States', 'Aaa', {}, '2026-08-01'),
      ),
    ).toBe('A2');
  });

  it('carries the watch once, for all the paper that follows it', () => {
    const { watchScenarios } = moodys(report([treasury(30), agency()]), rated('United States', 'Aa1 *-'));
    expect(watchScenarios).toMatchObject([{ key: 'sovereign:US', share: 1 }]);
  });
});

describe('derivatives and fund shares', () => {
  const lossOf = (...holdings: Holding[]) => moodys(report(holdings), ...bank).metrics.expectedLoss;
  const bond = paper('Birch', 'A2', 360, { securityId: 'B1' });
  const swap = (marketValue: number, derivative: Holding['derivative']) =>
    held({ instrumentType: 'derivative', marketValue, derivative });

  it('enters a swap that is in the money against its counterparty, to the next settlement, net of collateral', () => {
    const owed = swap(30, { type: 'swap', nextSettlementDate: inDays(90), postedCollateral: 10 });
    expect(lossOf(bond, owed)).toBeCloseTo((100 * 0.000109 + 20 * 0.000058 * 0.25) / 120, 12);
  });

  it('leaves out a swap that is out of the money', () => {
    expect(lossOf(bond, swap(-30, { type: 'swap' }))).toBeCloseTo(0.000109, 12);
  });

  it.each(['protection-sold', 'forward-purchase'] as const)(
    'enters %s at its notional, on the reference credit',
    (type) => {
      const sold = swap(0, {
        type,
        notional: 50,
        reference: { name: 'Cedar', ratings: [{ rating: 'Baa1' }] },
      });
      expect(lossOf(bond, sold)).toBeCloseTo((100 * 0.000109 + 50 * 0.0009) / 150, 12);
    },
  );

  it("substitutes the seller's CR assessment for the part that is hedged", () => {
    const bought = swap(0, { type: 'protection-bought', notional: 40, hedgedSecurityId: 'B1' });
    expect(lossOf(bond, bought)).toBeCloseTo(0.4 * 0.000014 + 0.6 * 0.000109, 12);
  });

  it('looks through a share in another fund', () => {
    const share: Holding = {
      issuer: 'Cedar Fund',
      instrumentType: 'fund-share',
      marketValue: 100,
      lookThrough: { walDays: 90, rating: 'A1' },
    };
    expect(moodys(report([share, cash(0)])).metrics).toMatchObject({
      wamDays: 90,
      expectedLoss: 0.000058 / 4,
    });
  });
});
