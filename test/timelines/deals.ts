import { expect, test } from 'vitest';
import { eventually } from '../support/eventually.ts';
import { event, registered, rerated, SOUND_SERVICING } from '../support/events.ts';
import type { Book } from '../support/pipeline.ts';

const LEGAL = {
  trueSale: true,
  perfection: true,
  restrictedBusiness: true,
  independentDirectors: true,
  separateCapital: true,
  nonPetition: true,
};

/** Notes that rest on one issuer's credit, so that their rating is that issuer's. */
const repackaged = (subjectId: string, issuer: string, more = {}) =>
  event('deal.described', '2026-06-30', {
    subjectId,
    methodology: 'jcr-sf',
    product: 'repackaged',
    tranches: [{ trancheId: 'Notes', balance: 1000, securityId: `${subjectId}-NOTES` }],
    creditLinks: [{ name: issuer }],
    legal: LEGAL,
    ...more,
  });

const rate = (subjectId: string, date: string, trancheId: string, rating: string) =>
  event('rating.assigned', date, { subjectId, trancheId, rating });

function smeDeal(subjectId: string) {
  const loans = Array.from({ length: 400 }, (_, loan) => ({
    obligor: `${subjectId} Borrower ${loan}`,
    balance: 25,
    pd: 0.01,
    termMonths: 60,
  }));
  const tranches = [
    { trancheId: 'A', balance: 7000 },
    { trancheId: 'B', balance: 1800 },
    { trancheId: 'Sub', balance: 1200, rated: false },
  ];
  const triggers = [{ metric: 'cumulative-default-rate', limit: 0.03 }];
  return [
    event('deal.described', '2026-05-31', {
      subjectId,
      methodology: 'ri-sme-cdo',
      tranches,
      triggers,
      servicing: SOUND_SERVICING,
      pool: { originalBalance: 10_000, annualDefaultRate: 0.01 },
    }),
    event('loans.reported', '2026-05-31', { subjectId, loans }),
  ];
}

export function dealTimelines(book: () => Book) {
  const drifts = (subjectId: string) => book().alerts({ subjectId, kind: 'scorecard-drift' });

  test("an issuer's downgrade reaches the deal, and the action on its tranche reaches the fund that holds it", async () => {
    const notes = {
      issuer: 'Teasel Repack',
      securityId: 'S1-NOTES',
      instrumentType: 'asset-backed',
      marketValue: 1,
    };
    await book().send(
      rerated('2026-01-05', 'Teasel Gas', 'AA'),
      repackaged('S1', 'Teasel Gas'),
      rate('S1', '2026-06-30', 'Notes', 'AA'),
      registered('S2', 'AA(fp)'),
      event('holdings.reported', '2026-11-30', { subjectId: 'S2', holdings: [notes] }),
    );
    expect([await drifts('S1'), await book().alerts({ subjectId: 'S2' })]).toEqual([[], []]);

    await book().send(rerated('2026-12-02', 'Teasel Gas', 'A'));
    expect(await drifts('S1')).toMatchObject([
      { trancheId: 'Notes', recommendedRating: 'A', details: { causes: ['rating-changes'] } },
    ]);
    // The model only indicates, so the fund waits for a person's action.
    expect(await drifts('S2')).toEqual([]);

    await book().send(rate('S1', '2026-12-03', 'Notes', 'A'));
    await eventually(() => drifts('S2')).toMatchObject([{ recommendedRating: 'A(fp)' }]);
    expect(await drifts('S1')).toEqual([]);
  });

  test("an action on a REIT reaches the funds that hold its bonds, even when the REIT is its own sponsor's", async () => {
    const bond = { issuer: 'Upland Investment Corporation', instrumentType: 'bond', marketValue: 1 };
    await book().send(
      registered('S3', 'AA', { name: 'Upland Investment Corporation', methodology: 'ri-jreit' }),
      event('reit.described', '2026-01-15', {
        subjectId: 'S3',
        sponsors: [{ name: 'Upland Investment Corporation' }],
      }),
      registered('S4', 'AA(fp)'),
      event('holdings.reported', '2026-11-30', { subjectId: 'S4', holdings: [bond] }),
    );
    expect(await drifts('S4')).toEqual([]);
    await book().send(event('rating.assigned', '2026-12-03', { subjectId: 'S3', rating: 'BBB' }));
    await eventually(() => drifts('S4')).toMatchObject([{ recommendedRating: 'BBB(fp)' }]);
    await book().pipeline.ingestion.catchUp();
    expect(await book().subject('S3')).toMatchObject({ stale: false });
  });

  test('bad performance drifts the junior tranche and breaches the trigger, a tape that cannot be right changes nothing, and repayment ends it', async () => {
    await book().send(smeDeal('S5'));
    const atClosing =
      (await book().subject('S5')).assessment.tranches?.filter(({ outcome }) => outcome) ?? [];
    await book().send(
      atClosing.map(({ trancheId, outcome }) => rate('S5', '2026-05-31', trancheId, outcome ?? '')),
    );
    expect([atClosing.length, await drifts('S5')]).toEqual([2, []]);

    await book().send(
      event('performance.reported', '2026-11-30', {
        subjectId: 'S5',
        poolBalance: 9600,
        cumulativeDefaults: 400,
      }),
    );
    const alerts = await book().alerts({ subjectId: 'S5' });
    expect(alerts.map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(['performance', 'covenant-breach']),
    );
    expect(alerts).toContainEqual(
      expect.objectContaining({ kind: 'scorecard-drift', trancheId: 'B', direction: 'down' }),
    );

    const { assessmentId } = await book().subject('S5');
    const halfATape = event('loans.reported', '2026-11-30', {
      subjectId: 'S5',
      loans: [{ obligor: 'S5 Borrower 1', balance: 4800, pd: 0.01, termMonths: 54 }],
    });
    expect((await book().send(halfATape)).unscored).toMatchObject([
      { subjectId: 'S5', cause: expect.stringContaining('poolBalance') },
    ]);
    expect(await book().subject('S5')).toMatchObject({ assessmentId, status: 'scored' });
    expect(await book().alerts({ subjectId: 'S5' })).toEqual(
      expect.arrayContaining([...alerts, expect.objectContaining({ kind: 'data-quality' })]),
    );

    const repaid = ['A', 'B'].map((trancheId) => ({ trancheId, balance: 0 }));
    await book().send(
      event('performance.reported', '2026-12-05', {
        subjectId: 'S5',
        poolBalance: 0,
        cumulativeDefaults: 400,
        tranches: repaid,
      }),
    );
    expect([
      await book().alerts({ subjectId: 'S5' }),
      (await book().reviews({ subjectId: 'S5' })).filter(({ reason }) => reason === 'annual'),
    ]).toEqual([[], []]);
  });
}
