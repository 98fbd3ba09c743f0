import { endOfMonth } from '@notchwatch/events';
import { assessEvents, type Assessment } from '@notchwatch/methodologies';
import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { describe, expect, it } from 'vitest';
import { describeWithSamples } from '../support/samples.ts';
import { CLOSING, eventsIn, sbaDeal } from '../support/sba-deal.ts';

const notches = ({ tranches = [] }: Assessment) =>
  tranches.map(({ outcome }) => LETTER_SYMBOLS.findIndex((symbol) => symbol === outcome));

describeWithSamples('a deal on the SBA 7(a) static pools', () => {
  describe.each(['ri-sme-cdo', 'jcr-sf'])('under %s, set up on the 2002 vintage', (methodology) => {
    /** The assessments at closing and after each monthly report of a vintage's performance. */
    async function fed(vintage: string, months: number): Promise<Assessment[]> {
      const events = await sbaDeal(methodology, vintage, months);
      return Array.from(
        { length: months + 1 },
        (_, month) => assessEvents(events, endOfMonth(CLOSING, month)).assessments[0]!,
      );
    }

    it("drifts down, junior tranches first, when it is fed 2007's performance", async () => {
      const assessments = await fed('2007', 48);
      const closing = notches(assessments[0]!);
      expect(assessments[0]?.tranches?.map(({ outcome }) => outcome)).toEqual(['AAA', 'A', 'BBB']);
      expect(assessments[0]?.metrics.baseDefaultRate).toBeCloseTo(0.0563, 10);

      const [senior = -1, mezzanine = -1, junior = -1] = closing.map((notch, rank) =>
        assessments.findIndex((assessment) => notches(assessment)[rank]! > notch),
      );
      expect(junior).toBeGreaterThan(6);
      expect(mezzanine).toBeGreaterThan(junior);
      expect(senior).toBeGreaterThan(mezzanine);
      // The warning comes before the senior tranche moves.
      expect(assessments[senior - 1]?.warnings.map(({ concern }) => concern)).toContain('performance');
      expect(assessments[48]?.tranches?.[2]?.outcome).toBe('CC');
    });

    it('raises no concern, and never falls below its closing ratings, when it is fed its own curve', async () => {
      const assessments = await fed('2002', 96);
      const closing = notches(assessments[0]!);
      for (const assessment of assessments) {
        expect(assessment.status).toBe('scored');
        expect(assessment.metrics.rebasingFactor).toBeCloseTo(1, 9);
        expect(assessment.warnings.filter(({ concern }) => concern)).toEqual([]);
        notches(assessment).forEach((notch, rank) => expect(notch).toBeLessThanOrEqual(closing[rank]!));
      }
      // Seasoning earns B an A+ once 0.18 − C ≥ 3⅓ × (0.0563 − C), which the curve C reaches in month 30.
      expect(assessments[30]?.tranches?.[1]?.outcome).toBe('A+');
      for (const assessment of assessments.slice(0, 30)) expect(notches(assessment)).toEqual(closing);
    });
  });

  it('scores the loan tape through a column mapping, with the static pools as its base case', async () => {
    const columns = {
      obligor: 'row_id',
      balance: 'grossapproval',
      term_months: 'terminmonths',
      industry: 'naics_sector',
      region: 'borrstate',
    };
    const tape = await eventsIn('sba-7a-loans-2002.csv', {
      asOf: CLOSING,
      mappings: [{ name: 'sba', table: 'loan-tape', columns }],
    });
    const events = [...tape, ...(await eventsIn('sba-7a-static-pools.csv'))];
    expect(assessEvents(events, CLOSING, 'ri-sme-cdo').assessments[0]).toMatchObject({
      status: 'scored',
      metrics: { obligorCount: 500 },
    });
  });
});
