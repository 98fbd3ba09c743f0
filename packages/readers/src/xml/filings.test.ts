import { expect, it } from 'vitest';
import { eventsOf, nMfp, nMfpSecurity, nPort, read, reportOf, tags } from '../testing.ts';

const position = (values: Record<string, string | number>) => tags({ name: 'Harbor', valUSD: 10, ...values });
const firstOf = async (text: string) => reportOf(await read(text)).holdings[0];

it('knows a filing whose submissionType has a namespace', async () => {
  const text = nMfp().replace('<submissionType>', '<submissionType xmlns="http://www.sec.gov/edgar/nmfp3">');
  expect((await read(text)).format).toBe('n-mfp3');
});

it.each([
  ['<otherRecDesc>Sell protection</otherRecDesc>', 'protection-sold'],
  ['<fixedRecDesc fixedRt="1"/>', 'protection-sold'],
  ['<fixedPmntDesc fixedRt="1"/>', 'protection-bought'],
  ['<fixedRecDesc fixedRt="0"/><fixedPmntDesc fixedRt="1"/>', 'protection-bought'],
  ['<fixedRecDesc fixedRt="1"/><otherPmntDesc>buy protection</otherPmntDesc>', 'protection-bought'],
  ['', 'protection-sold'],
])('reads the side of a credit default swap from %s', async (legs, type) => {
  const swap = position({
    assetCat: 'DCR',
    derivativeInfo: tags({ swapDeriv: `${legs}${tags({ notionalAmt: 5 })}` }),
  });
  expect((await firstOf(nPort([swap])))?.derivative?.type).toBe(type);
});

it('warns of a value of N/A, and reads a reverse repo as a liability', async () => {
  const repo = position({ assetCat: 'RA', repurchaseAgrmt: tags({ transCat: 'Reverse repurchase' }) });
  const reading = await read(nPort([position({ valUSD: 'N/A' }), repo]));
  expect(reportOf(reading).holdings.map(({ marketValue }) => marketValue)).toEqual([0, -10]);
  expect(reading.problems).toMatchObject([{ severity: 'warning', column: 'valUSD' }]);
});

it("does not take a STACR note for the agency's debt", async () => {
  const note = position({
    name: 'Freddie Mac',
    title: 'STACR 2024-DNA1 M2',
    assetCat: 'ABS-MBS',
    issuerCat: 'USGSE',
  });
  expect((await firstOf(nPort([note])))?.instrumentType).toBe('asset-backed');
});

it('lets the category of a repo speak for collateral filed as "Other Instrument"', async () => {
  const collateralIssuers = tags({
    ctgryInvestmentsRprsntsCollateral: 'Other Instrument',
    valueOfCollateralToTheNearestCent: 918,
  });
  const body = nMfpSecurity({
    investmentCategory:
      'U.S. Treasury Repurchase Agreement, if collateralized only by U.S. Treasuries (including Strips) and cash',
    repurchaseAgreement: tags({ collateralIssuers }),
  });
  expect((await firstOf(nMfp({ body })))?.collateral).toMatchObject([{ type: 'government', value: 918 }]);
});

it.each([
  'Non-U.S. Sovereign, Sub-Sovereign and Supra-National debt',
  'U.S. Government Agency Debt',
  'Other Instrument',
])('knows a supranational filed as %s', async (investmentCategory) => {
  const holding = await firstOf(
    nMfp({ body: nMfpSecurity({ nameOfIssuer: 'Intl Bank for Recon &amp; Dev', investmentCategory }) }),
  );
  expect([holding?.instrumentType, holding?.country]).toEqual(['supranational', undefined]);
});

it('counts a beneficial holder, and never more than the class', async () => {
  const holder = (percentOutstandingSharesRecord: number, percentOutstandingSharesBeneficial: number) =>
    tags({
      beneficialRecordOwnerCategory: tags({
        percentOutstandingSharesRecord,
        percentOutstandingSharesBeneficial,
      }),
    });
  const classLevelInfo = tags({ netAssetsOfClass: 1000 }) + holder(0, 0.5) + holder(0.75, 0);
  const reading = await read(nMfp({ body: nMfpSecurity() + tags({ classLevelInfo }) }));
  expect(reportOf(reading).investors).toEqual([{ amount: 750 }, { amount: 250 }]);
});

it("lists an amendment's fees, even when it has none", async () => {
  expect(eventsOf(await read(nMfp({ type: 'N-MFP3/A' })), 'fees.amended')).toMatchObject([
    { data: { fees: [] } },
  ]);
  expect(eventsOf(await read(nMfp()), 'fees.amended')).toEqual([]);
});
