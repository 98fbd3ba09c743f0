import { endOfMonth } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { SOUND_SERVICING } from './support/events.ts';
import { bookForTest } from './support/pipeline.ts';
import { describeWithSamples } from './support/samples.ts';
import { CLOSING, event, sbaDeal } from './support/sba-deal.ts';

describe('a tranche that rises', () => {
  const YEAR_ON = endOfMonth(CLOSING, 12);
  const tape = (date: string, length: number, pd: number) =>
    event('loans.reported', date, {
      loans: Array.from({ length }, (_, loan) => ({
        obligor: `Borrower ${loan}`,
        balance: 1,
        pd,
        industry: `Industry ${loan % 10}`,
        region: `Region ${loan % 8}`,
        termMonths: date === CLOSING ? 24 : 12,
      })),
    });
  const report = (cumulativeDefaults: number) =>
    event('performance.reported', YEAR_ON, { poolBalance: 1000 - cumulativeDefaults, cumulativeDefaults });

  /**
   * 1,000 two-year bullet loans with a PD of 2%. B has 13% beneath it, which is 3.3 times the 3.96% expected to default:
   * an A. After a year with the expected 20 defaults it has 110 ÷ 980, or 5.6 times the 2% to come: a AAA.
   */
  async function yearOn(facts: unknown[], { rating = 'A', pool = {} } = {}) {
    const book = await bookForTest(YEAR_ON);
    await book.send(
      event('deal.described', CLOSING, {
        methodology: 'ri-sme-cdo',
        pool: { originalBalance: 1000, ...pool },
        servicing: SOUND_SERVICING,
        tranches: [
          { trancheId: 'A', balance: 790 },
          { trancheId: 'B', balance: 80 },
        ],
      }),
      tape(CLOSING, 1000, 0.02),
      event('rating.assigned', CLOSING, { trancheId: 'B', rating }),
      facts,
    );
    return {
      outcome: (await book.subject('SBA')).assessment.tranches?.[1]?.outcome,
      drifts: await book.alerts({ kind: 'scorecard-drift' }),
      review: (await book.reviews()).find(({ reason }) => reason === 'annual')?.summary,
    };
  }
  const QUIET = {
    outcome: 'AAA',
    drifts: [],
    review: `Annual review; the last was on ${CLOSING}. Seasoning has lifted tranche B from A to AAA.`,
  };
  const ALERTED = {
    outcome: 'AAA',
    drifts: [{ trancheId: 'B', direction: 'up', severity: 'info' }],
    review: `Annual review; the last was on ${CLOSING}.`,
  };
  const STATED = { pool: { annualDefaultRate: 0.02 } };

  // The factor is (defaults + 10) ÷ (20 + 10), near enough: 0.87 at 16, and 0.80 at 14.
  it.each([20, 16])('is left to the annual review after %i defaults of an expected 20', async (defaults) => {
    expect(await yearOn([report(defaults)])).toEqual(QUIET);
  });

  it('alerts if the pool has done clearly better than its base case', async () => {
    expect(await yearOn([report(14)])).toMatchObject(ALERTED);
  });

  it('alerts if the reports do not say what has defaulted', async () => {
    expect(await yearOn([event('performance.reported', YEAR_ON, { poolBalance: 980 })])).toMatchObject(
      ALERTED,
    );
  });

  it('alerts if it stood above its rating from the start', async () => {
    expect(await yearOn([report(20)], { rating: 'BBB' })).toMatchObject(ALERTED);
  });

  it("alerts if an analyst's input has lifted it too", async () => {
    const eased = event('deal.adjusted', YEAR_ON, { reason: 'Tighter lending', defaultMultiplier: 0.5 });
    expect(await yearOn([report(20), eased])).toMatchObject(ALERTED);
  });

  it('is left to the review under a new tape only if its PDs are known not to have eased', async () => {
    expect(await yearOn([report(20), tape(YEAR_ON, 980, 0.02)], STATED)).toEqual(QUIET);
    expect(await yearOn([report(20), tape(YEAR_ON, 980, 0.01)], STATED)).toMatchObject(ALERTED);
    expect(await yearOn([report(20), tape(YEAR_ON, 980, 0.02)])).toMatchObject(ALERTED);
  });
});

describeWithSamples('alerts on a deal set up on the SBA 2002 vintage', () => {
  describe.each(['ri-sme-cdo', 'jcr-sf'])('under %s', (methodology) => {
    /** Every alert, resolved or not, that is raised as the reports come in month by month. */
    async function alertsOn(vintage: string, months: number) {
      const ratings = Object.entries({ A: 'AAA', B: 'A', C: 'BBB' }).map(([trancheId, rating]) =>
        event('rating.assigned', CLOSING, { trancheId, rating }),
      );
      const events = [...(await sbaDeal(methodology, vintage, months)), ...ratings];
      const book = await bookForTest(CLOSING);
      for (let month = 0; month <= months; month++) {
        const date = endOfMonth(CLOSING, month);
        book.turnTo(date);
        await book.send(events.filter(({ effectiveDate }) => effectiveDate === date));
      }
      return { alerts: await book.alerts({ status: 'all' }), subject: await book.subject('SBA') };
    }

    it('are none in eight years of its own curve', async () => {
      const { alerts, subject } = await alertsOn('2002', 96);
      expect(subject.history).toHaveLength(96);
      expect(alerts).toEqual([]);
    });

    it("come for each tranche in turn, the junior first, under 2007's performance", async () => {
      const { alerts } = await alertsOn('2007', 48);
      const drifts = alerts.filter(({ kind }) => kind === 'scorecard-drift');
      expect(drifts.map(({ trancheId, direction }) => [trancheId, direction])).toEqual([
        ['C', 'down'],
        ['B', 'down'],
        ['A', 'down'],
      ]);
    });
  });
});
