import type { Holding } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { assessmentSchema } from '../core/assessment.ts';
import {
  adopted,
  cash,
  concernsOf,
  described,
  event,
  jcr,
  LATER,
  paper,
  rated,
  report,
  rowsOf,
  treasury,
  warningOf,
} from '../funds/fixtures.ts';

const bond = (rating?: string, more: Partial<Holding> = {}) =>
  paper('Alder', rating, 700, { instrumentType: 'bond', ...more });
const MAY = '2026-05-31';

// prettier-ignore
const TABLE_1 = { AAA: 0.043, 'AA+': 0.143, AA: 0.328, 'AA-': 0.524, 'A+': 0.631, A: 1, 'A-': 1.379, 'BBB+': 1.567,
  BBB: 2.153, 'BBB-': 5.328, 'BB+': 7.608, BB: 18.246, 'BB-': 29.462, 'B+': 35.621, B: 57, 'B-': 73.539,
  'CCC+': 91.97, CCC: 91.97, 'CCC-': 91.97, CC: 128.163, C: 170.659, D: 170.659 };

describe('Table 1', () => {
  it.each(Object.entries(TABLE_1))('scores %s as %d', (rating, score) => {
    expect(jcr(report([bond(rating)])).metrics).toMatchObject({ score, unratedShare: 0 });
  });

  it('is weighted by market value, without cash, derivatives and negative positions', () => {
    const left = [
      cash(50),
      bond('B', { marketValue: -30 }),
      bond('B', { instrumentType: 'derivative', marketValue: 20 }),
    ];
    const assessment = jcr(report([bond('AA', { marketValue: 300, parValue: 1 }), bond('BBB'), ...left]));
    expect(assessment.metrics.score).toBeCloseTo(0.75 * 0.328 + 0.25 * 2.153, 10);
    expect(assessment.metrics).toMatchObject({ leftOutShare: 100 / 500, aum: 440 });
    expect(rowsOf(assessment, 'left-out').map(({ amount }) => amount)).toEqual([50, 20, -30]);
    expect(assessmentSchema.parse(assessment)).toEqual(assessment);
  });
});

describe('Table 2', () => {
  it.each([
    [0.078, 'AAA', 'AA+', 'AAA(fp)', 'AA(fp)'],
    [0.575, 'AA-', 'A+', 'AA(fp)', 'A(fp)'],
    [1.47, 'A-', 'BBB+', 'A(fp)', 'BBB(fp)'],
    [6.367, 'BBB-', 'BB+', 'BBB(fp)', 'N(fp)'],
  ] as const)('gives %d to the better grade', (threshold, better, worse, upTo, beyond) => {
    const at = (score: number) =>
      jcr(
        report([
          bond(better, { marketValue: TABLE_1[worse] - score }),
          bond(worse, { marketValue: score - TABLE_1[better] }),
        ]),
      );
    expect([-1e-6, 0, 1e-6].map((step) => at(threshold + step).outcome)).toEqual([upTo, upTo, beyond]);
    expect(at(threshold).headroom).toMatchObject([
      { threshold, distance: 0, margin: 0, outcomeIfCrossed: beyond },
    ]);
  });

  it('leaves no threshold beyond N(fp)', () => {
    expect(jcr(report([bond('B')])).headroom).toMatchObject([{ threshold: null, margin: null }]);
  });
});

describe('the evaluation of an asset', () => {
  const others = [{ rating: 'AA', agency: 'S&P' }, { rating: 'A2' }];
  const byJcr = [...others, { rating: 'AA+', agency: 'JCR' }];

  it("is the analyst's, else JCR's, else the lowest of the others", () => {
    const scores = [[...byJcr, { rating: 'BBB', agency: 'analyst' }], byJcr, others].map(
      (ratings) => jcr(report([bond(undefined, { ratings })])).metrics.score,
    );
    expect(scores).toEqual([2.153, 0.143, 1]);
  });

  it('is BB+ when unrated, with the best case beside it', () => {
    const assessment = jcr(
      report([bond('AA', { marketValue: 900 }), bond('CRISIL AAA', { issuer: 'Birch' })]),
    );
    expect(assessment.metrics.score).toBeCloseTo(0.9 * 0.328 + 0.1 * 7.608, 10);
    expect(assessment).toMatchObject({
      outcome: 'A(fp)',
      bestCaseOutcome: 'AA(fp)',
      metrics: { unratedShare: 0.1 },
    });
    expect(assessment.assumedParameters).toContain('unratedAs');
    expect(concernsOf(assessment)).toEqual(['unrated-holdings']);
    expect(warningOf(assessment, 'off-scale-ratings')?.message).toContain('CRISIL AAA');
  });

  it('can do without other agencies', () => {
    expect(jcr(report([bond('Aa1')]), adopted('jcr-fund', { otherAgencies: 'ignore' })).metrics.score).toBe(
      7.608,
    );
  });

  it('follows a later change, a withdrawal and a guarantor', () => {
    expect(jcr(report([bond('AA')]), rated('ALDER INC.', 'A', { agency: 'JCR' })).metrics.score).toBe(1);
    expect(jcr(report([bond('AA')]), rated('Alder', 'WR', { agency: 'JCR' })).metrics.unratedShare).toBe(1);
    const guaranteed = bond('AA', { supports: [{ role: 'guarantee', provider: { name: 'Birch' } }] });
    expect(jcr(report([guaranteed]), rated('Alder', 'B')).metrics.score).toBe(0.328);
    expect(jcr(report([guaranteed]), rated('Birch', 'A')).metrics.score).toBe(1);
  });

  it("is the sovereign's for an unrated Treasury", () => {
    expect(jcr(report([treasury(30)])).metrics.score).toBe(0.143);
    expect(jcr(report([treasury(30, { ratings: [{ rating: 'AAA' }] })])).metrics.score).toBe(0.043);
    expect(
      jcr(
        report([treasury(30, { ratings: [{ rating: 'AAA' }] })]),
        rated('United States', 'AA', { agency: 'S&P' }),
      ).metrics.score,
    ).toBe(0.328);
  });

  it('is C in default, which is flagged', () => {
    const assessment = jcr(report([bond('A', { defaulted: true })]));
    expect(assessment.metrics.score).toBe(170.659);
    expect(warningOf(assessment, 'defaulted-holdings')).toMatchObject({ monitor: 'negative' });
  });

  it('stays where it is on Monitor, with the outcome if the downgrade came', () => {
    expect(jcr(report([bond('#AA-/Negative')]))).toMatchObject({
      outcome: 'AA(fp)',
      watchScenarios: [{ name: 'Alder', share: 1, outcomes: { '': 'A(fp)' } }],
    });
  });

  it('needs an asset', () => expect(jcr(report([cash(1)])).status).toBe('insufficient-data'));
});

describe('eligibility and policy', () => {
  it('fails a fund of equities, and any condition that the analyst fails', () => {
    expect(concernsOf(jcr(report([bond('A'), bond('A', { instrumentType: 'equity' })])))).toEqual([
      'ineligible-monetaryClaims',
    ]);
    const failed = described({ eligibility: { termMismatchCovered: { met: false } } });
    expect(concernsOf(jcr(report([bond('A')]), failed))).toEqual(['ineligible-termMismatchCovered']);
  });

  const policy = described({ policy: { purchaseFloor: 'A-', removalTrigger: 'BBB-' } });
  const before = report([bond('A', { securityId: 'A1' })], {}, MAY);
  const breaches = (...events: Parameters<typeof jcr>) =>
    jcr(policy, ...events)
      .warnings.filter(({ concern }) => concern === 'policy-breach')
      .map(({ code }) => code);

  it('holds purchases to the floor, and not what was downgraded after it was bought', () => {
    expect(breaches(before, report([bond('BBB+', { securityId: 'A2' })]))).toEqual(['purchase-floor']);
    expect(breaches(before, report([bond('A-', { securityId: 'A2' })]))).toEqual([]);
    expect(breaches(before, report([bond('BBB+', { securityId: 'A1' })]))).toEqual([]);
    expect(breaches(before, report([bond('A', { securityId: 'A2' })]), rated('Alder', 'BBB'))).toEqual([]);
  });

  it('holds everything to the removal trigger', () => {
    expect(breaches(before, rated('Alder', 'BBB-'))).toEqual([]);
    expect(breaches(before, rated('Alder', 'BB+'))).toEqual(['removal-trigger']);
  });

  it('checks the limits, and says when a floor is no rating', () => {
    const limits = described({
      policy: { maxWamDays: 364, maxWalDays: 365, maxObligorShare: 0.49, purchaseFloor: 'good' },
    });
    expect(concernsOf(jcr(report([bond('A'), treasury(30)]), limits))).toEqual([
      'purchase-floor-unreadable',
      'max-wam',
      'max-obligor',
    ]);
  });
});

describe('monitoring', () => {
  const of = (...names: string[]) => names.map((issuer) => bond(issuer === 'Elm' ? 'A-' : 'A', { issuer }));

  it('passes over an ordinary realignment, and flags a large one', () => {
    const before = report(of('Alder', 'Birch', 'Cedar'), {}, MAY);
    expect(concernsOf(jcr(before, report(of('Alder', 'Birch', 'Elm'))))).toEqual([]);
    expect(concernsOf(jcr(before, report(of('Alder', 'Dogwood', 'Elm'))))).toEqual(['realignment']);
  });

  it('flags a score that has doubled within its grade', () => {
    expect(concernsOf(jcr(report([bond('BBB')], {}, MAY), report([bond('BBB-')])))).toEqual([
      'quality-change',
    ]);
  });

  it('flags a new policy until the period in which it came is past', () => {
    const policies = [
      described({ policy: { maxWamDays: 900 } }),
      described({ policy: { maxWamDays: 1200 } }, LATER),
    ];
    expect(concernsOf(jcr(...policies, report(of('Alder'))))).toEqual(['policy-change']);
    expect(concernsOf(jcr(...policies, report(of('Alder'), {}, '2026-07-31')))).toEqual(['policy-change']);
    expect(concernsOf(jcr(...policies, report(of('Alder'), {}, '2026-08-31')))).toEqual([]);
  });

  it('turns a preliminary rating final at launch', () => {
    const model = report([bond('AA')], { model: true }, MAY);
    expect(jcr(model).preliminary).toBe(true);
    expect(warningOf(jcr(model, report([bond('A')])), 'launched')?.message).toContain(
      'AA(fp), and the actual one indicates A(fp)',
    );
  });

  it('calls for Monitor on a gate, and recommends no rating from another scale', () => {
    const assessment = jcr(
      report(of('Alder')),
      event('redemptions.restricted', LATER, { subjectId: 'F1', kind: 'gate' }),
    );
    expect(assessment.recommendation).toBeUndefined();
    expect(warningOf(assessment, 'redemptions-restricted')?.monitor).toBe('negative');
  });
});
