import type { Holding, HoldingsReport } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import {
  AS_OF,
  cash,
  concernsOf,
  described,
  inDays,
  LATER,
  moodys,
  paper,
  rated,
  report,
  treasury,
} from '../funds/fixtures.ts';

const metricsOf = (holdings: Holding[], more: Partial<HoldingsReport> = {}) =>
  moodys(report(holdings, more)).metrics;

describe('dates', () => {
  it.each<[string, Partial<Holding>, number, number]>([
    ['a demand date to come', { demandDate: inDays(7) }, 7, 7],
    ['one on the day', { demandDate: AS_OF }, 0, 0],
    ['one that has passed', { demandDate: inDays(-1) }, 300, 300],
    ['a reset in the last week', { resetDate: inDays(-7) }, 0, 300],
    ['an older one', { resetDate: inDays(-8) }, 300, 300],
    ['cash with a term', { instrumentType: 'cash' }, 300, 300],
    [
      "a fund share, at its assets' life",
      { instrumentType: 'fund-share', resetDate: inDays(1), lookThrough: { walDays: 80 } },
      80,
      80,
    ],
  ])('give WAM and WAL for %s', (_, more, wamDays, walDays) => {
    expect(metricsOf([paper('Alder', 'Aa1', 300, more)])).toMatchObject({ wamDays, walDays });
  });

  it('that have passed are named', () => {
    expect(concernsOf(moodys(report([paper('Alder', 'Aa1', 300, { demandDate: inDays(-30) })])))).toContain(
      'date-passed',
    );
  });

  it('end bought protection', () => {
    const swap = (days: number): Holding => ({
      issuer: 'Birch Markets',
      instrumentType: 'derivative',
      ratings: [{ rating: 'Aaa' }],
      marketValue: 0,
      maturityDate: inDays(days),
      derivative: { type: 'protection-bought', notional: 100, hedgedSecurityId: 'A1' },
    });
    const profile = (days: number) =>
      metricsOf([paper('Alder', 'B3', 360, { securityId: 'A1' }), swap(days)]).creditProfile;
    expect([profile(360), profile(-1)]).toEqual(['Aaa', 'B3']);
  });
});

describe('overnight liquidity', () => {
  it.each<[string[], number]>([
    [['A3', 'P-1'], 0.5],
    [['A2', 'P-2'], 0],
    [['P-1'], 0.5],
    [['Aa3'], 0.5],
    [['A3'], 0],
    [['Baa3', 'P-1'], 0],
  ])('counts a line from a provider rated %j as %d of the fund', (symbols, share) => {
    const provider = { name: 'Birch Bank', ratings: symbols.map((rating) => ({ rating })) };
    const metrics = metricsOf([paper('Alder', 'Aa1', 30)], { liquidityLines: [{ provider, undrawn: 50 }] });
    expect(metrics.overnightLiquidityShare).toBe(share);
  });

  it('counts an Aa2 sovereign that is on review, though the credit matrix takes it a notch lower', () => {
    const assessment = moodys(report([treasury(30)]), rated('United States', 'Aa2', { watch: 'negative' }));
    expect(assessment.metrics).toMatchObject({ overnightLiquidityShare: 1, top3ObligorShare: 0 });
    expect(assessment.exposures[0]?.rating).toBe('Aa3');
    expect(
      moodys(report([treasury(30)]), rated('United States', 'Aa3')).metrics.overnightLiquidityShare,
    ).toBe(0);
  });
});

describe('investors', () => {
  const holdings = [cash(100), paper('Alder', 'Aa1', 30, { marketValue: 900 })];
  it.each<[string, number[], number | undefined, number | null]>([
    ['none, from a threshold of 50', [], 50, 100 / 150],
    ['one small one', [1], 50, 100 / 150],
    ['one large one', [400], 50, 100 / 400],
    ['one small one, with no threshold', [1], undefined, null],
    ['one that owns the fund', [1000], undefined, 100 / 1000],
    ['three', [30, 10, 10], undefined, 100 / 50],
  ])('give a ratio for %s', (_, amounts, investorThreshold, ratio) => {
    const investors = amounts.map((amount) => ({ amount }));
    expect(metricsOf(holdings, { investors, investorThreshold }).liquidityToTop3Investors).toEqual(
      ratio === null ? null : expect.closeTo(ratio, 10),
    );
  });
});

describe('figures that would flatter a fund', () => {
  const illiquid = [cash(10), paper('Alder', 'Aa1', 90, { marketValue: 90 })];

  it.each([
    ['an old reading', { date: inDays(-32), weekly: 0.8 }],
    ['a percentage', { date: AS_OF, weekly: 10 }],
  ])('give way to the holdings: %s of weekly liquidity', (_, reading) => {
    expect(metricsOf(illiquid, { regime: 'us', liquidity: [reading] }).weeklyLiquidityShare).toBe(0.1);
  });

  it('keep the regime that a later report leaves out', () => {
    const assessment = moodys(report([cash(100)], { regime: 'us' }, '2026-05-31'), report(illiquid));
    expect(concernsOf(assessment)).toContain('gate-risk');
  });

  it('leave to the dealer what collateral does not cover', () => {
    const repo = paper('Birch Securities', 'Ba3', 1, {
      instrumentType: 'repo',
      collateral: [{ type: 'government', value: 40 }],
    });
    const { exposures } = moodys(report([repo], { regime: 'us' }));
    expect(exposures.find(({ role }) => role === 'counterparty')).toMatchObject({
      amount: 60,
      rating: 'Ba3',
    });
  });

  it('weigh a holding by its value when its par is in thousands', () => {
    const lossAt = (parValue: number) =>
      metricsOf([treasury(30), paper('Alder', 'B1', 30, { parValue })]).expectedLoss;
    expect(lossAt(0.1)).toBe(lossAt(100));
  });

  it('raise a concern for a market NAV in percent, and a mistyped rating', () => {
    const marked = described({ markToMarketReason: 'Stress' });
    const assessment = moodys(
      marked,
      report([paper('Alder', 'Caa 11', 30), treasury(30)], { marketNav: 98 }),
    );
    expect(concernsOf(assessment)).toEqual(expect.arrayContaining(['market-nav-unit', 'off-scale-ratings']));
    expect(assessment.metrics.adjustedNav).toBeLessThan(1);
  });
});

it('calls for a review on a change of guidelines, or a manager recorded as weak', () => {
  const [fund, first] = [report([treasury(30)]), described({ policy: { maxWamDays: 60 } })];
  expect(concernsOf(moodys(fund, first))).not.toContain('policy-change');
  expect(concernsOf(moodys(fund, first, described({ policy: { maxWamDays: 90 } }, LATER)))).toContain(
    'policy-change',
  );
  const weak = described({ considerations: { manager: { grade: 'weak', reason: 'Its controls failed.' } } });
  expect(concernsOf(moodys(fund, weak))).toContain('weak-manager');
});
