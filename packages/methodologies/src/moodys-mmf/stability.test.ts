import type { DomainEvent, Holding, HoldingsReport } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { assessmentSchema } from '../core/assessment.ts';
import {
  adopted,
  AS_OF,
  cash,
  concernsOf,
  described,
  event,
  inDays,
  LATER,
  moodys,
  paper,
  rated,
  report,
  rowsOf,
  treasury,
  warningOf,
} from '../funds/fixtures.ts';

const filler = paper('Fannie Mae', undefined, 30, { instrumentType: 'agency', marketValue: 900 });
const repo = (days: number, type: 'government' | 'other' = 'government') =>
  paper('Alder Securities', 'A1', days, {
    instrumentType: 'repo',
    collateral: [{ type, issuer: { name: type === 'other' ? 'Birch' : 'US Treasury' } }],
  });
const small = { investors: [{ amount: 1 }, { amount: 1 }, { amount: 1 }] };

describe('top three obligors', () => {
  it.each<[string, Holding, number]>([
    ['a Treasury bill', treasury(30), 0],
    [
      'an Aa2 supranational',
      paper('Union Bank for Development', 'Aa2', 30, { instrumentType: 'supranational' }),
      0,
    ],
    ['an Aa3 government', paper('France', 'Aa3', 30, { instrumentType: 'government' }), 0.1],
    ['seven-day government repo', repo(7), 0],
    ['eight-day government repo', repo(8), 0.1],
    ['repo on other collateral', repo(1, 'other'), 0.1],
    ['cash at an unnamed bank', cash(100), 0],
    ['cash at a named bank', { ...cash(100), issuer: 'Alder Bank' }, 0.1],
  ])('with %s', (_, holding, share) => {
    expect(moodys(report([holding, filler], { regime: 'us' })).metrics.top3ObligorShare).toBe(share);
  });

  it('counts a family, and the conduit that it supports, as one', () => {
    const conduit = paper('Larch Funding', 'P-1', 30, {
      instrumentType: 'abcp',
      abcpSupport: 'full-bank-funding',
      supports: [{ role: 'guarantee', provider: { name: 'ALDER BANK PLC' } }],
    });
    const others = ['Birch', 'Cedar', 'Dogwood', 'Alder Bank', 'Alder Finance'].map((name) =>
      paper(name, 'Aa1', 30),
    );
    const family = event('obligor.registered', AS_OF, { name: 'Alder Finance', parent: 'Alder Bank' });
    expect(moodys(report([conduit, ...others], { netAssets: 625 }), family).metrics.top3ObligorShare).toBe(
      500 / 625,
    );
  });
});

describe('overnight liquidity', () => {
  const shareOf = (holding: Holding, ...events: DomainEvent[]) =>
    moodys(report([holding, filler]), ...events).metrics.overnightLiquidityShare;
  const of = (instrumentType: Holding['instrumentType'], days: number) =>
    paper('Alder Bank', 'Aa2', days, { instrumentType });

  it.each<[string, Holding, number]>([
    ['cash', cash(100), 0.1],
    ['a bill at 18 months', treasury(0, { maturityDate: '2027-12-30' }), 0.1],
    ['a bill a day later', treasury(0, { maturityDate: '2027-12-31' }), 0],
    ['a Treasury reported as a bond', treasury(90, { instrumentType: 'bond' }), 0.1],
    ['an Aa3 government', paper('France', 'Aa3', 30, { instrumentType: 'government' }), 0],
    ['agency paper due tomorrow', { ...filler, marketValue: 100, maturityDate: inDays(1) }, 0],
    ['overnight repo', repo(1), 0.1],
    ['two-day repo', repo(2), 0],
    ['a daily demand note', { ...of('vrdn', 3000), demandDate: inDays(1) }, 0.1],
    ['a weekly demand note', { ...of('vrdn', 3000), demandDate: inDays(7) }, 0],
    ['a call account', { ...of('call-account', 0), maturityDate: undefined }, 0.1],
    ['a time deposit due tomorrow', of('deposit', 1), 0],
  ])('with %s', (_, holding, share) => expect(shareOf(holding)).toBe(share));

  it('takes in overnight deposits by parameter', () => {
    expect(shareOf(of('deposit', 1), adopted('moodys-mmf', { overnightDeposits: true }))).toBe(0.1);
  });

  it('runs to the next business day, over a weekend or a holiday', () => {
    const friday = report(
      [
        { ...repo(0), maturityDate: '2026-08-03' },
        { ...filler, maturityDate: '2026-09-01' },
      ],
      {},
      '2026-07-31',
    );
    expect(moodys(friday).metrics.overnightLiquidityShare).toBe(0.1);
    expect(shareOf(repo(2), described({ holidays: [inDays(1)] }))).toBe(0.1);
  });

  it('takes in everything that matures by T+3', () => {
    const settlement = described({ settlementDays: 3 });
    expect([3, 6].map((days) => shareOf(of('commercial-paper', days), settlement))).toEqual([0.1, 0]);
  });

  it('counts undrawn lines from P-1 providers only', () => {
    const liquidityLines = ['P-1', 'P-2', 'NR'].map((rating, at) => ({
      provider: { name: `Lender ${at}`, ratings: [{ rating }] },
      undrawn: 90,
    }));
    expect(moodys(report([filler], { liquidityLines })).metrics.overnightLiquidityShare).toBe(0.1);
  });
});

describe('investors', () => {
  const ratio = (more: Partial<HoldingsReport>) =>
    moodys(report([cash(100), filler], more)).metrics.liquidityToTop3Investors;
  const five = (more: object) => Array.from({ length: 5 }, () => ({ amount: 50, ...more }));

  it('are one when they come through one channel, unless they decide for themselves', () => {
    expect(ratio({ investors: five({ channel: 'Sweep' }) })).toBe(100 / 250);
    expect(ratio({ investors: five({ channel: 'Sweep', independent: true }) })).toBeCloseTo(100 / 150, 10);
  });

  it('are each at the reporting threshold when none reaches it', () => {
    expect(ratio({ investors: [], investorThreshold: 50 })).toBeCloseTo(100 / 150, 10);
  });

  it('score 4 when unknown, which is a concern only where it holds the outcome down', () => {
    expect(concernsOf(moodys(report([treasury(30)])))).toEqual([]);
    // Aa profile. Stability 0.1 + 0.4 + 0.8 + 0.2 + 0.4 = 1.9, and 1.3 with small investors.
    const held = moodys(report([treasury(30), paper('Alder', 'A1', 60)]));
    expect(held).toMatchObject({ outcome: 'Aa-mf', bestCaseOutcome: 'Aaa-mf' });
    expect(concernsOf(held)).toEqual(['investors-missing']);
  });
});

describe('restrictions', () => {
  const holdings = report([treasury(30)], small);
  const restricted = (data: object) =>
    event('redemptions.restricted', LATER, { subjectId: 'F1', kind: 'gate', ...data });

  it.each([
    [{ expectedRecovery: 0.95 }, 'B-mf'],
    [{ expectedRecovery: 0.9499 }, 'C-mf'],
    [{ kind: 'suspension' }, 'B-mf'],
    [{ kind: 'discretionary-fee' }, 'B-mf'],
    [{ kind: 'mandatory-fee' }, undefined],
  ])('%o recommends %s, and leaves the outcome', (data, rating) => {
    const { outcome, recommendation } = moodys(holdings, restricted(data));
    expect([outcome, recommendation?.rating]).toEqual(['Aaa-mf', rating]);
  });

  it('recommend no better than the scorecard', () => {
    expect(
      moodys(report([paper('Alder', 'B1', 360)]), restricted({ expectedRecovery: 1 })).recommendation?.rating,
    ).toBe('C-mf');
  });

  it('recommend a rating for a fund with no holdings, and ask for the recovery', () => {
    const assessment = moodys(restricted({}));
    expect(assessment).toMatchObject({ status: 'insufficient-data', recommendation: { rating: 'B-mf' } });
    expect(warningOf(assessment, 'recovery-unknown')).toBeDefined();
  });

  it('end when lifted', () => {
    const assessment = moodys(
      holdings,
      restricted({}),
      event('redemptions.restored', '2026-07-20', { subjectId: 'F1' }),
    );
    expect(assessment.recommendation).toBeUndefined();
    expect(warningOf(assessment, 'restriction-lifted')).toBeDefined();
  });

  it('flag a mandatory fee until a report a month later', () => {
    const fee = restricted({ kind: 'mandatory-fee' });
    expect(concernsOf(moodys(holdings, fee))).toEqual(['mandatory-fee']);
    expect(concernsOf(moodys(fee, report([treasury(90)], small, '2026-08-31')))).toEqual([]);
  });
});

describe('gate risk', () => {
  it.each([
    [[0.83, 0.75], false],
    [[0.52, 0.53], false],
    [[0.56, 0.54], true],
    [[0.7, 0.58], true],
    [[0.45, 0.49], true],
  ])('for weekly liquidity of %o against a half is %s', (levels, atRisk) => {
    const liquidity = levels.map((weekly, at) => ({ date: inDays(at - 1), weekly }));
    expect(concernsOf(moodys(report([treasury(30)], { regime: 'us', liquidity })))).toEqual(
      atRisk ? ['gate-risk'] : [],
    );
  });

  it('is seen between two reports that state no liquidity', () => {
    const at = (liquid: number, date: string) =>
      report(
        [cash(liquid), paper('Alder', 'Aaa', 90, { marketValue: 100 - liquid })],
        { regime: 'eu-cnav', ...small },
        date,
      );
    expect(warningOf(moodys(at(45, '2026-05-31'), at(33, AS_OF)), 'gate-risk')?.message).toContain(
      '33.0%, down from 45.0%',
    );
  });
});

describe('the assessment', () => {
  it('gives each metric its headroom', () => {
    // Aa profile. Stability 0.1 + 0.4 + 0.2 + 0.2 + 0.8 = 1.7, so a WAM score of 2 would pass 1.75.
    const assessment = moodys(report([treasury(54), paper('Alder', 'A1', 54)], small));
    const byMetric = Object.fromEntries(assessment.headroom.map((item) => [item.metric, item]));
    expect(byMetric).toMatchObject({
      wamDays: { threshold: 60, distance: 6, margin: 0.1, outcomeIfCrossed: 'Aa-mf' },
      top3ObligorShare: { threshold: null, margin: null },
      overnightLiquidityShare: { threshold: 0.2, distance: 0.3, margin: 1 },
      expectedLoss: { threshold: (0.00003 + 0.000058) / 2, outcomeIfCrossed: 'Aa-mf' },
    });
    expect(byMetric.stabilityScore?.outcomeIfCrossed).toBe('Aa-mf');
    // The loss is 2 × (1% × 0.15 + ½ × 3.5% × 0.15) = 0.00825, of the 0.01 that score 2 allows.
    expect(byMetric.adjustedNav?.margin).toBeCloseTo(0.175, 10);
    expect(assessmentSchema.parse(assessment)).toEqual(assessment);
  });

  it('names ten holdings at most in a section, and ladders them all', () => {
    const assessment = moodys(
      report(Array.from({ length: 40 }, (_, at) => paper(`Issuer ${at}`, 'Aa3', at + 1))),
    );
    expect(rowsOf(assessment, 'wam').map(({ resetDays }) => resetDays)).toEqual([
      40, 39, 38, 37, 36, 35, 34, 33, 32, 31,
    ]);
    expect(rowsOf(assessment, 'maturity-ladder').map(({ amount }) => amount)).toEqual([
      100, 600, 2300, 1000, 0, 0, 0, 0,
    ]);
  });

  it('reports a final filing with no holdings as closed', () => {
    expect(moodys(report([], { final: true }))).toMatchObject({ status: 'closed', outcome: null });
  });

  it('assumes a life for some undated paper, and declines to score a fund of it', () => {
    const undated = paper('Alder', 'Aaa', 0, { maturityDate: undefined });
    expect(concernsOf(moodys(report([undated, filler], small)))).toEqual(['maturity-missing']);
    expect(moodys(report([undated]))).toMatchObject({
      status: 'insufficient-data',
      missing: [expect.stringContaining('Maturity dates')],
    });
  });

  it('doubts a report that disagrees with itself or with the one before', () => {
    const doubted = report([treasury(30)], { netAssets: 150, stated: { wamDays: 40, walDays: 30 } });
    const inThousands = report([treasury(30, { marketValue: 0.1 })], {}, '2026-05-31');
    expect(concernsOf(moodys(doubted, inThousands))).toEqual([
      'stated-wam-gap',
      'net-assets-gap',
      'size-jump',
    ]);
  });

  it('flags a sponsor below investment grade on an Aaa-mf fund', () => {
    const events = [
      report([treasury(30)]),
      described({ sponsor: { name: 'Cedar Group', ratings: [{ rating: 'Baa3' }] } }),
    ];
    expect(concernsOf(moodys(...events))).toEqual([]);
    expect(concernsOf(moodys(...events, rated('Cedar Group', 'Ba1')))).toEqual(['sponsor-quality']);
  });

  it('is preliminary on a model portfolio, which is compared at launch', () => {
    const model = report([treasury(30)], { model: true, ...small }, '2026-05-31');
    expect(moodys(model).preliminary).toBe(true);
    expect(concernsOf(moodys(model, report([treasury(40)], small)))).toEqual([]);
    expect(concernsOf(moodys(model, report([paper('Alder', 'A3', 200)], small)))).toEqual(['launched']);
  });

  it("gives no outcome for a model whose obligors' announced ratings are no longer among the facts", () => {
    const model = report([paper('Alder', undefined, 30)], { model: true, ...small }, '2026-05-31');
    const launched = moodys(rated('Alder', 'Aaa', {}, '2026-01-05'), model, report([treasury(40)], small));
    expect(warningOf(launched, 'launched')?.message).toMatch(
      /compare this with the assessment of 2026-05-31/,
    );
  });

  it('lists the assumed parameters that it used, and any that were overridden', () => {
    const { assumedParameters } = moodys(report([treasury(30)]), adopted('moodys-mmf', { outflow: 0.6 }));
    expect(assumedParameters).toEqual(['defaultRates', 'outflow']);
  });
});
