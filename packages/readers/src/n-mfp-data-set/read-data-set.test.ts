import { describe, expect, it } from 'vitest';
import { mappingFault } from '../index.ts';
import { errorsOf, nMfp, nMfpSecurity, read, readAll, reportOf, tags } from '../testing.ts';
import { dataSetOf, tablesOf, textsOf } from './testing.ts';

const rated = (rating: string) => tags({ nameOfNRSRO: "Moody's", rating });
const guarantor = (name: string, rating: string) =>
  tags({
    identityOfTheGuarantor: name,
    amountProvidedByGuarantor: 0.5,
    guarantorRatingOrNRSRO: rated(rating),
  });
const piece = (category: string, value: number) =>
  tags({
    collateralIssuers: tags({
      valueOfCollateralToTheNearestCent: value,
      ctgryInvestmentsRprsntsCollateral: category,
    }),
  });
const FEE = {
  liquidityFeeFundApplyFlag: 'Y',
  liquidityFeeReportingPeriod: tags({
    liquidityFeeApplyDate: '2026-11-12',
    liquidityFeeTypeForReportingPeriod: 'Discretionary liquidity fee',
    liquidityFeePercentSharesRedeemed: 0.01,
  }),
};
const CLASS = tags({
  classLevelInfo: tags({
    classesId: 'C1',
    netAssetsOfClass: 1000,
    beneficialRecordOwnerCategory: tags({ percentOutstandingSharesRecord: 0.4 }),
  }),
});

const FILINGS = [
  nMfp({
    body:
      CLASS +
      nMfpSecurity({
        nameOfIssuer: '"Harbor" Bank',
        assigningNRSRORating: rated('P-2'),
        guarantor: `${guarantor('Quay Bank', 'P-1')}</guarantor><guarantor>${guarantor('Pine Bank', 'P-3')}`,
      }),
  }),
  nMfp({
    general: { seriesId: 'S000000002' },
    body: nMfpSecurity({
      investmentCategory: 'Other Repurchase Agreement',
      repurchaseAgreement:
        piece('U.S. Treasuries', 400.1) + piece('Equities', 300) + piece('U.S. Treasuries', 218.2),
    }),
  }),
  nMfp({ type: 'N-MFP3/A', signed: '2026-12-09', series: FEE }),
];
const TEXTS = textsOf(await tablesOf(FILINGS));
const without = (table: string, column: string) =>
  dataSetOf({ ...TEXTS, [table]: TEXTS[table]?.replace(column, 'OTHER') });

describe('the N-MFP data set', () => {
  it('gives each filing the events of its own XML', async () => {
    const readings = await readAll(dataSetOf(TEXTS));
    const own = await Promise.all(FILINGS.map((filing) => read(filing)));
    expect(readings.map(({ events }) => events)).toEqual(own.map(({ events }) => events));
    expect(readings.map(({ events }) => events.length)).toEqual([1, 1, 3]);
    expect(readings.flatMap(({ problems }) => problems)).toEqual([]);
    expect(readings[1] && reportOf(readings[1]).holdings[0]?.collateral).toMatchObject([
      { value: 618.3 },
      { value: 300 },
    ]);
  });

  it.each([
    ['SCHPORTFOLIOSECURITIES', 'INVESTMENTMATURITYDATEWAL', 'error'],
    ['GUARANTOR', 'AMOUNTPROVIDEDBYGUARANTOR', 'error'],
    ['NRSRO', 'TYPE', 'error'],
    ['BENEFICIALRECORDOWNERCAT', 'CLASSESID', 'error'],
    ['SUBMISSION', 'SIGNATUREDATE', 'warning'],
  ])('names %s.%s when it is missing, and a mapping supplies it', async (table, column, severity) => {
    const [problem] = (await readAll(without(table, column)))[0]?.problems ?? [];
    expect(problem).toMatchObject({
      severity,
      message: expect.stringContaining(`NMFP_${table}.tsv has no column ${column}`),
    });
    const mapping = JSON.parse(problem?.message.replace(/^[^{]*/, '').replace('its heading', 'OTHER') ?? '');
    expect(mappingFault(mapping)).toBeUndefined();
    expect(await readAll(without(table, column), { mappings: [mapping] })).toMatchObject(
      (await readAll(dataSetOf(TEXTS))).map(({ events }) => ({ events, problems: [] })),
    );
  });

  it('refuses only the filing that has a bad value, and says where it is', async () => {
    const readings = await readAll(
      dataSetOf({ ...TEXTS, COLLATERALISSUERS: TEXTS.COLLATERALISSUERS?.replace('218.2', 'much') }),
    );
    expect(readings.map(errorsOf)).toMatchObject([
      [],
      [{ row: 4, column: 'COLLATERALISSUERS.VALUEOFCOLLATERALTOTHENEARESTC' }],
      [],
    ]);
  });

  it('voids no fee, and raises a doubt, when the table of fees is missing', async () => {
    const amended = (await readAll(dataSetOf({ ...TEXTS, LIQUIDITYFEEREPORTINGPER: undefined })))[2];
    expect(amended?.events).toMatchObject([
      { type: 'holdings.reported', data: { doubts: [{ code: 'fee-not-given' }] } },
    ]);
  });

  it('does not take a missing table of holders for a fund with none', async () => {
    const [first] = await readAll(dataSetOf({ ...TEXTS, BENEFICIALRECORDOWNERCAT: undefined }));
    expect(first?.problems[0]?.message).toContain('no table NMFP_BENEFICIALRECORDOWNERCAT.tsv');
    expect(first && reportOf(first).investors).toBeUndefined();
  });

  it.each([
    [dataSetOf({ ...TEXTS, COLLATERALISSUERS: undefined }), 'has no table NMFP_COLLATERALISSUERS.tsv'],
    [dataSetOf({ ...TEXTS, SUBMISSION: TEXTS.SUBMISSION?.replace(/.*\n$/, '') }), 'may be cut off'],
    [dataSetOf({ ...TEXTS, NRSRO: TEXTS.NRSRO?.slice(0, -15) }), 'damaged or cut off'],
    [TEXTS.SCHPORTFOLIOSECURITIES ?? '', 'give the whole zip'],
  ])('refuses a part of a data set (%#)', async (content, message) => {
    expect(errorsOf(await read(content))[0]?.message).toContain(message);
  });
});
