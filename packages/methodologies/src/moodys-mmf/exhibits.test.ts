import { moodysNotch, type MoodysSymbol } from '@notchwatch/ratings';
import { describe, expect, it } from 'vitest';
import { cash, described, inDays, moodys, paper, report, rowsOf, treasury } from '../funds/fixtures.ts';
import type { SubFactor } from './parameters.ts';
import { indicatedOutcome } from './scorecard.ts';
import type { Assessment } from '../core/assessment.ts';

describe('Exhibit 3', () => {
  const ratings = ['Aaa', 'Aa1', 'Aa2', 'Aa3', 'A1', 'A2'];
  const exhibit = [
    [30, 'Aaa Aaa Aaa Aa1 Aa1 Aa2'],
    [60, 'Aaa Aaa Aaa Aa1 Aa2 Aa2'],
    [90, 'Aaa Aaa Aa1 Aa1 Aa2 Aa3'],
    [120, 'Aaa Aaa Aa1 Aa2 Aa2 Aa3'],
    [180, 'Aaa Aaa Aa1 Aa2 Aa3 A1'],
    [270, 'Aaa Aa1 Aa1 Aa2 Aa3 A1'],
    [360, 'Aaa Aa1 Aa2 Aa3 A1 A2'],
    [720, 'Aa2 Aa3 A1 A2 A3 Baa1'],
  ] as const;

  it('is reproduced in 42 cells, and differs in the six that are documented', () => {
    const differing = exhibit.flatMap(([days, cells]) =>
      ratings
        .filter(
          (rating, at) =>
            moodys(report([paper('Alder', rating, days)])).metrics.creditProfile !== cells.split(' ')[at],
        )
        .map((rating) => `${days} ${rating}`),
    );
    expect(differing).toEqual(['30 Aa3', '30 A2', '60 A1', '270 Aa2', '270 Aa3', '720 Aaa']);
  });

  it('weights by par, rolls short paper to a year, and interpolates long paper', () => {
    const { metrics } = moodys(
      report([paper('Alder', 'A1', 90, { parValue: 300 }), paper('Birch', 'A2', 576)]),
    );
    const percent = (300 * 0.0058 * 0.25 + 100 * (0.0109 + 0.6 * (0.07 - 0.0109))) / 400;
    expect(metrics.expectedLoss).toBeCloseTo(percent / 100, 12);
  });

  it('counts cash at one day in the matrix, and at none in WAM', () => {
    const { metrics } = moodys(report([{ ...cash(100), issuer: 'Alder Bank', ratings: [{ rating: 'A1' }] }]));
    expect(metrics.expectedLoss).toBeCloseTo(0.000058 / 360, 14);
    expect(metrics).toMatchObject({ wamDays: 0, walDays: 0 });
  });
});

describe('Exhibit 4', () => {
  const scoreOf = (assessment: Assessment, subFactor: SubFactor) => {
    const row = ['wam', 'top3Obligors', 'liquidityToInvestors', 'liquidityToAum', 'adjustedNav'].indexOf(
      subFactor,
    );
    return rowsOf(assessment, 'scorecard')[row + 1]?.score;
  };
  // Thirds and tenths, so that the sums are not exact in binary.
  const inThree = (total: number) => [0.1, 0.2, 0.7].map((part) => part * total);
  const agency = (marketValue: number) =>
    paper('Fannie Mae', undefined, 30, { instrumentType: 'agency', marketValue });

  it.each([
    [59, 1],
    [60, 2],
    [89, 2],
    [90, 3],
    [119, 3],
    [120, 4],
  ])('scores a WAM of %d days %d', (days, score) => {
    const holdings = inThree(1 / 3).map((marketValue) => treasury(days, { marketValue }));
    expect(scoreOf(moodys(report(holdings)), 'wam')).toBe(score);
  });

  it.each([
    [0.1499, 1],
    [0.15, 2],
    [0.2999, 2],
    [0.3, 3],
    [0.4999, 3],
    [0.5, 4],
  ])('scores top three obligors of %d %d', (share, score) => {
    const holdings = inThree(share).map((marketValue, at) =>
      paper(`Issuer ${at}`, 'Aa1', 30, { marketValue }),
    );
    expect(scoreOf(moodys(report([...holdings, agency(1 - share)])), 'top3Obligors')).toBe(score);
  });

  it.each([
    [0.9001, 1],
    [0.9, 2],
    [0.7501, 2],
    [0.75, 3],
    [0.2501, 3],
    [0.25, 4],
  ])('scores liquidity of %d of the largest investors %d', (ratio, score) => {
    const investors = [...inThree(0.3), 0.01].map((amount) => ({ amount }));
    const assessment = moodys(report([...inThree(0.3 * ratio).map(cash), agency(1)], { investors }));
    expect(scoreOf(assessment, 'liquidityToInvestors')).toBe(score);
  });

  it.each([
    [0.2001, 1],
    [0.2, 2],
    [0.1001, 2],
    [0.1, 3],
    [0.0501, 3],
    [0.05, 4],
  ])('scores liquidity of %d of AUM %d', (share, score) => {
    expect(scoreOf(moodys(report([...inThree(share).map(cash), agency(1 - share)])), 'liquidityToAum')).toBe(
      score,
    );
  });

  // With no spread and nothing at par, the adjusted NAV is 1 − 2 × 1% × days ÷ 360.
  it.each([
    [89, 1],
    [90, 2],
    [179, 2],
    [180, 3],
    [269, 3],
    [270, 4],
  ])('scores the adjusted NAV of %d-day bills %d', (days, score) => {
    const assessment = moodys(report(inThree(1 / 3).map((marketValue) => treasury(days, { marketValue }))));
    expect(assessment.metrics.adjustedNav).toBeCloseTo(1 - (0.02 * days) / 360, 10);
    expect(scoreOf(assessment, 'adjustedNav')).toBe(score);
  });

  it('weights the scores 10, 10, 20, 20 and 40', () => {
    // WAM 100: 3. No obligor: 1. No investors: 4. All liquid: 1. NAV 0.9944: 2.
    expect(moodys(report([treasury(100)])).metrics.stabilityScore).toBeCloseTo(
      0.3 + 0.1 + 0.8 + 0.2 + 0.8,
      12,
    );
  });

  it('takes the reset date for WAM, and the demand date for WAL', () => {
    const floater = paper('Alder', 'Aa1', 300, { resetDate: inDays(10) });
    const puttable = paper('Birch', 'Aa1', 3000, { demandDate: inDays(20) });
    expect(moodys(report([floater, puttable])).metrics).toMatchObject({ wamDays: 15, walDays: 160 });
  });
});

describe('Exhibit 5', () => {
  const categories: MoodysSymbol[][] = [
    ['Aaa'],
    ['Aa1', 'Aa3'],
    ['A1', 'A3'],
    ['Baa1', 'Baa3'],
    ['Ba1', 'Caa3'],
  ];
  const exhibit = [
    [1, 1.74, 'Aaa Aaa Aa A Baa'],
    [1.75, 2.5, 'Aaa Aa A Baa B'],
    [2.51, 3.5, 'Aa A Baa B C'],
    [3.51, 4, 'A Baa B C C'],
  ] as const;
  const cells = exhibit.flatMap(([from, to, outcomes], row) =>
    categories.map((profiles, column) => ({
      from,
      to,
      row,
      profiles,
      outcome: `${outcomes.split(' ')[column]}-mf`,
    })),
  );

  it.each(cells)('gives $outcome for $profiles from $from to $to', ({ from, to, row, profiles, outcome }) => {
    const set = { score: row + 1, reason: 'Set for the test.' };
    const scoreAdjustments = {
      wam: set,
      top3Obligors: set,
      liquidityToInvestors: set,
      liquidityToAum: set,
      adjustedNav: set,
    };
    for (const profile of profiles) {
      expect([from, to].map((stability) => indicatedOutcome(moodysNotch(profile), stability))).toEqual([
        outcome,
        outcome,
      ]);
      expect(moodys(report([paper('Alder', profile, 360)]), described({ scoreAdjustments })).outcome).toBe(
        outcome,
      );
    }
  });
});

describe('Appendix B', () => {
  it('gives 0.9924 where a stressed NAV of 0.9962 meets no liquidity requirement', () => {
    // 1% × 36 ÷ 360 from the curve, and 1% × (40 ÷ 20) × 36 ÷ 360 from the spread, is 0.003; the bill loses 0.005.
    const assessment = moodys(
      report([paper('Alder', 'Aa3', 36, { marketValue: 60 }), treasury(180, { marketValue: 40 })]),
    );
    expect(rowsOf(assessment, 'adjusted-nav')[4]?.value).toBeCloseTo(0.9962, 10);
    expect(assessment.metrics.adjustedNav).toBeCloseTo(0.9924, 10);
    expect(rowsOf(assessment, 'scorecard')[5]?.score).toBe(2);
  });

  const second = [treasury(3, { marketValue: 30 }), paper('Alder', 'Aa2', 90, { marketValue: 70 })];

  it('gives 0.9951 where a stressed NAV of 0.9950 meets a 30% requirement', () => {
    const assessment = moodys(report(second, { regime: 'eu-lvnav' }));
    expect(rowsOf(assessment, 'adjusted-nav')[4]?.value).toBeCloseTo(0.995, 10);
    expect(assessment.metrics.adjustedNav).toBeCloseTo(0.9951, 10);
    expect(rowsOf(assessment, 'scorecard')[5]?.score).toBe(1);
  });

  const nothingAtPar = 1 - (0.3 * (0.03 / 360) + 0.7 * 0.005) / 0.5;

  it('gives no credit to a fund that falls short of its requirement', () => {
    expect(moodys(report(second, { regime: 'us' })).metrics.adjustedNav).toBeCloseTo(nothingAtPar, 10);
  });

  it('holds a fund to the strictest regime that binds it', () => {
    const linked = described({ regime: 'eu-vnav', linkedRegimes: ['eu-cnav'] });
    expect(moodys(report(second), linked).metrics.adjustedNav).toBeCloseTo(0.9951, 10);
    expect(
      moodys(report(second), described({ requiredWeeklyLiquidity: 0.3 })).metrics.adjustedNav,
    ).toBeCloseTo(0.9951, 10);
  });

  it.each([
    ['2024-04-01', 0.3],
    ['2024-04-02', 0.5],
  ])('requires of a US fund on %s a share of %d', (date, share) => {
    expect(rowsOf(moodys(report([cash(1)], { regime: 'us' }, date)), 'adjusted-nav')[1]?.value).toBe(share);
  });

  it('starts from the market NAV only when a reason is recorded', () => {
    const marked = report([treasury(90)], { marketNav: 0.996 });
    expect(moodys(marked).metrics.adjustedNav).toBeCloseTo(0.995, 10);
    expect(
      moodys(marked, described({ markToMarketReason: 'Severe stress.' })).metrics.adjustedNav,
    ).toBeCloseTo(0.991, 10);
  });
});
