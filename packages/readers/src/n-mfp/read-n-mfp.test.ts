import { describe, expect, it } from 'vitest';
import { errorsOf, eventsOf, HISTORY_XBRL, nMfp, nMfpSecurity, read, reportOf, tags } from '../testing.ts';

describe('N-MFP', () => {
  it('holds cash, and checks WAM and WAL against the filing', async () => {
    const reading = await read(nMfp());
    expect(reportOf(reading)).toMatchObject({
      methodology: 'moodys-mmf',
      regime: 'us',
      netAssets: 1000,
      holdings: [{ instrumentType: 'deposit' }, { instrumentType: 'cash', marketValue: 100 }],
    });
    expect(reading.checks.map(({ computed }) => computed)).toEqual([0.9 * 10, 0.9 * 30]);
    expect(reportOf(await read(nMfp({ series: { averageLifeMaturity: 60 } }))).doubts).toMatchObject([
      { message: expect.stringContaining('WAL') },
    ]);
  });

  it.each<[Record<string, string>, true | undefined]>([
    [{ securityGuaranteeFlag: 'Y' }, true],
    [{ securityDemandFeatureFlag: 'Y' }, true],
    [{ securityEnhancementsFlag: 'Y' }, true],
    [{ securityGuaranteeFlag: 'N' }, undefined],
    [{ securityGuaranteeFlag: 'Y', guarantor: tags({ identityOfTheGuarantor: 'Quay Bank' }) }, undefined],
  ])('marks support that is flagged and not named: %o', async (fields, expected) => {
    const { holdings } = reportOf(await read(nMfp({ body: nMfpSecurity(fields) })));
    expect(holdings[0]?.unnamedSupport).toBe(expected);
  });

  it('reads ratings, a guarantor and a demand feature', async () => {
    const rated = (nameOfNRSRO: string, rating: string) => tags({ nameOfNRSRO, rating });
    const body = nMfpSecurity({
      investmentCategory: 'Variable Rate Demand Note',
      finalLegalInvestmentMaturityDate: '2040-01-01',
      assigningNRSRORating: rated("Moody's Investors Service", 'VMIG 1'),
      guarantor: tags({
        identityOfTheGuarantor: 'Quay Bank',
        amountProvidedByGuarantor: 1.02,
        guarantorRatingOrNRSRO: rated('Standard &amp; Poor’s', 'A-1+'),
      }),
      demandFeature: tags({
        identityOfDemandFeatureIssuer: 'Pier Bank',
        amountProvidedByDemandFeatureIssuer: 0.5,
        demandFeatureConditionalFlag: 'Y',
      }),
    });
    expect(reportOf(await read(nMfp({ body }))).holdings[0]).toMatchObject({
      instrumentType: 'vrdn',
      maturityDate: '2040-01-01',
      demandDate: '2026-12-30',
      resetDate: '2026-12-10',
      ratings: [{ rating: 'VMIG 1', agency: 'moodys' }],
      supports: [
        {
          role: 'guarantee',
          share: 1,
          provider: { name: 'Quay Bank', ratings: [{ rating: 'A-1+', agency: 'sp' }] },
        },
        { role: 'demand-feature', share: 0.5, conditional: true, provider: { name: 'Pier Bank' } },
      ],
    });
  });

  it('sums repo collateral by type, without its LEIs', async () => {
    const piece = (category: string, value: number) =>
      tags({
        collateralIssuers: tags({
          LEIID: '9DJT3UXIJIZJI4WXO774',
          ctgryInvestmentsRprsntsCollateral: category,
          valueOfCollateralToTheNearestCent: value,
        }),
      });
    const repurchaseAgreement =
      piece('U.S. Treasuries (including strips)', 400) +
      piece('U.S. Treasuries (including strips)', 300) +
      piece('Equities', 218);
    const [repo] = reportOf(
      await read(
        nMfp({
          body: nMfpSecurity({ investmentCategory: 'Other Repurchase Agreement', repurchaseAgreement }),
        }),
      ),
    ).holdings;
    expect(repo?.collateral).toMatchObject([
      { type: 'government', value: 700 },
      { type: 'other', value: 218 },
    ]);
    expect(JSON.stringify(repo)).not.toContain('9DJT');
  });

  it('sizes holders of record by their class', async () => {
    const shareClass = (netAssetsOfClass: number, share: number) =>
      tags({
        classLevelInfo: tags({
          netAssetsOfClass,
          beneficialRecordOwnerCategory: tags({ percentOutstandingSharesRecord: share }),
        }),
      });
    const report = reportOf(
      await read(nMfp({ body: shareClass(800, 0.25) + shareClass(200, 0.5) + nMfpSecurity() })),
    );
    expect(report).toMatchObject({
      investors: [{ amount: 200 }, { amount: 100 }],
      investorThreshold: 800 * 0.05,
    });
  });

  it("dates N-MFP2's liquidity by the month's Fridays, and claims no investors", async () => {
    const series = {
      percentageWeeklyLiquidAssets: tags({ fridayWeek1: 0.6, fridayWeek4: 0.55, fridayWeek5: 0 }),
    };
    const report = reportOf(await read(nMfp({ type: 'N-MFP2', series })));
    expect(report.liquidity).toEqual([
      { date: '2026-11-06', weekly: 0.6 },
      { date: '2026-11-27', weekly: 0.55 },
    ]);
    expect(report.investors).toBeUndefined();
  });

  it.each([
    ['Mandatory', 'mandatory-fee'],
    ['Discretionary', 'discretionary-fee'],
  ])('reports a %s fee on its date', async (type, kind) => {
    const fee = tags({
      liquidityFeeApplyDate: '2026-11-12',
      liquidityFeeTypeForReportingPeriod: `${type} liquidity fee`,
      liquidityFeePercentSharesRedeemed: 0.01,
    });
    const reading = await read(nMfp({ series: { liquidityFeeReportingPeriod: fee } }));
    expect(eventsOf(reading, 'redemptions.restricted')).toMatchObject([
      { effectiveDate: '2026-11-12', data: { kind, feeRate: 0.01 } },
    ]);
  });

  it('names the line of a bad value, inside the EDGAR wrapper too', async () => {
    const wrap = (xml: string) =>
      `<SEC-DOCUMENT>0.txt\n<DOCUMENT>\n<TYPE>N-MFP3\n<TEXT>\n<XML>\n${xml}</XML>\n</TEXT>\n</DOCUMENT>\n</SEC-DOCUMENT>\n`;
    expect((await read(wrap(nMfp()))).events).toEqual((await read(nMfp())).events);
    const bad = wrap(nMfp().replace('>900<', '>lots<'));
    const row = bad.split('\n').findIndex((line) => line.includes('lots')) + 1;
    expect(errorsOf(await read(bad))).toMatchObject([{ row, column: 'includingValueOfAnySponsorSupport' }]);
  });

  it('says that a filing is cut off', async () => {
    expect(errorsOf(await read(nMfp().slice(0, -120)))[0]?.message).toContain('cut off');
  });
});

describe('Rule 17g-7 XBRL', () => {
  it('reads obligors, instruments and a watch without a rating', async () => {
    const changes = eventsOf(await read(HISTORY_XBRL), 'rating.changed').map(({ data }) => [
      data.securityId,
      data.ratingClass,
      data.rating,
      data.watch,
    ]);
    expect(changes).toEqual([
      ['41150AAA1', 'subordinated', 'BBB+', undefined],
      [undefined, 'issuer', 'A', undefined],
      [undefined, 'issuer', 'A', 'negative'],
      [undefined, 'subordinated', 'BBB+', undefined],
    ]);
  });
});
