import { zipSync } from 'fflate';
import { child, children, parseXml, textIn, type XmlElement } from '../xml/tree.ts';

// Cuts filings into the SEC's tables. It is written apart from the reader's own list of columns, so that each checks the other.

type Cells = Record<string, string | undefined>;
export type Tables = Record<string, Cells[]>;

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');

const written = (text: string | undefined) =>
  text?.replace(
    /^(\d{4})-(\d\d)-(\d\d)$/,
    (_, year, month, day) => `${day}-${MONTHS[Number(month) - 1]}-${year}`,
  );

/** Each of `pairs` is COLUMN=element, or just the element where the column is that in capitals. */
const cellsOf = (from: XmlElement | undefined, pairs: string): Cells =>
  Object.fromEntries(
    pairs.split(' ').map((pair) => {
      const [column = '', name = column] = pair.split('=');
      return [column.toUpperCase(), written(textIn(from, name))];
    }),
  );

const fridays = (from: XmlElement | undefined, column: string, name: string): Cells =>
  cellsOf(from, [1, 2, 3, 4, 5].map((week) => `${column}_FRIDAY_WEEK${week}=${name}${week}`).join(' '));

// prettier-ignore
const PROVIDERS = [
  ['GUARANTOR', 'GUARANTOR', 'guarantor', 'guarantorRatingOrNRSRO', 'identityOfTheGuarantor amountProvidedByGuarantor'],
  ['DEMANDFEATURE', 'DEMAND FEATURE', 'demandFeature', 'demandFeatureRatingOrNRSRO', 'identityOfDemandFeatureIssuer AMOUNTPROVIDEDBYDEMANDFEATUREI=amountProvidedByDemandFeatureIssuer demandFeatureConditionalFlag'],
  ['ENHANCEMENTPROVIDER', 'ENHANCEMENT', 'enhancementProvider', 'enhancementRatingOrNRSRO', 'IDENTITYOFENHANCEMENTPROVIDER=identityOfTheEnhancementProvider amountProvidedByEnhancement'],
] as const;

/** A table's first row has its headings and no values. */
// prettier-ignore
export async function tablesOf(filings: readonly string[]): Promise<Tables> {
  const tables: Tables = {};
  for (const [index, text] of filings.entries()) {
    const root = await parseXml(text);
    const add = <Item>(table: string, items: readonly Item[], cells: (item: Item | undefined) => Cells) => {
      const ACCESSION_NUMBER = `0000000000-26-${String(index).padStart(6, '0')}`;
      const rows = (tables[table] ??= [{ ACCESSION_NUMBER, ...cells(undefined) }]);
      for (const item of items) rows.push({ ACCESSION_NUMBER, ...cells(item) });
    };
    const list = (table: string, items: readonly XmlElement[], pairs: string, keys: Cells = {}) =>
      add(table, items, (item) => ({ ...keys, ...cellsOf(item, pairs) }));
    const form = child(root, 'formData');
    const series = child(form, 'seriesLevelInfo');
    add('SUBMISSION', [form], () => ({
      ...cellsOf(child(root, 'headerData'), 'submissionType'),
      ...cellsOf(child(form, 'generalInfo'), 'reportDate seriesId nameOfSeries finalFilingFlag'),
      ...cellsOf(child(form, 'signature'), 'signatureDate FILING_DATE=signatureDate'),
    }));
    add('SERIESLEVELINFO', [series], () => ({
      ...cellsOf(series, 'feederFundFlag averagePortfolioMaturity averageLifeMaturity netAssetOfSeries cash totalValuePortfolioSecurities stablePricePerShare liquidityFeeFundApplyFlag'),
      ...fridays(child(series, 'percentageDailyLiquidAssets'), 'PCTDLYLIQUIDASSET', 'fridayDay'),
      ...fridays(child(series, 'percentageWeeklyLiquidAssets'), 'PCTWKLYLIQUIDASSET', 'fridayWeek'),
      ...fridays(child(series, 'netAssetValue'), 'NETASSETVALUE', 'fridayWeek'),
    }));
    list('LIQUIDASSETSDETAILS', children(series, 'liquidAssetsDetails'), 'TOTLIQUIDASSETSNEARPCTDATE=totalLiquidAssetsNearPercentDate PCTDAILYLIQUIDASSETS=percentageDailyLiquidAssets PCTWEEKLYLIQUIDASSETS=percentageWeeklyLiquidAssets');
    list('DLYNETASSETVALUEPERSHARS', children(series, 'dailyNetAssetValuePerShareSeries'), 'DLYNETASSETVALUEPERSHARESER=dailyNetAssetValuePerShareSeries DLYNETASSETVALPERSHAREDATES=dailyNetAssetValuePerShareDateSeries');
    list('LIQUIDITYFEEREPORTINGPER', children(series, 'liquidityFeeReportingPeriod'), 'liquidityFeeApplyDate LIQUIDITYFEETYPEFORREPTNGPERI=liquidityFeeTypeForReportingPeriod LIQUIDITYFEEPCTSHARESREDEEMED=liquidityFeePercentSharesRedeemed');
    list('MASTERFEEDERFUND', children(series, 'masterFeederFund'), 'name seriesId', { FUND_TYPE: 'MASTER' });
    list('CLASSLEVELINFO', children(form, 'classLevelInfo'), 'classesId netAssetsOfClass');
    for (const shareClass of [undefined, ...children(form, 'classLevelInfo')])
      list('BENEFICIALRECORDOWNERCAT', children(shareClass, 'beneficialRecordOwnerCategory'), 'PCTOUTSTANDINGSHARESRECORD=percentOutstandingSharesRecord PCTOUTSTANDINGSHARESBENEFICIA=percentOutstandingSharesBeneficial', cellsOf(shareClass, 'classesId'));

    children(form, 'scheduleOfPortfolioSecuritiesInfo').filter((one) => one.children).forEach((security, place) => {
      const id = { SECURITY_ID: String(place + 1) };
      list('SCHPORTFOLIOSECURITIES', [security], 'nameOfIssuer titleOfIssuer CUSIP_NUMBER=CUSIPMember ISIN=ISINId LEI=LEIID cik otherUniqueId investmentCategory investmentMaturityDateWAM investmentMaturityDateWAL FINALLEGALINVESTMENTMATURITYDA=finalLegalInvestmentMaturityDate INCLUDINGVALUEOFANYSPONSORSUPP=includingValueOfAnySponsorSupport EXCLUDINGVALUEOFANYSPONSORSUPP=excludingValueOfAnySponsorSupport weeklyLiquidAssetSecurityFlag securityGuaranteeFlag securityDemandFeatureFlag securityEnhancementsFlag', id);
      list('COLLATERALISSUERS', children(child(security, 'repurchaseAgreement'), 'collateralIssuers'), 'nameOfCollateralIssuer VALUEOFCOLLATERALTOTHENEARESTC=valueOfCollateralToTheNearestCent CTGRYINVESTMENTSRPRSNTSCOLLATE=ctgryInvestmentsRprsntsCollateral', id);
      list('NRSRO', [...children(security, 'assigningNRSRORating'), ...children(security, 'NRSRO')], 'nameOfNRSRO rating', { ...id, IDENTITY: undefined, TYPE: 'SECURITY' });
      for (const [table, TYPE, name, rating, pairs] of PROVIDERS) {
        list(table, children(security, name), pairs, id);
        for (const provider of children(security, name))
          list('NRSRO', children(provider, rating), 'nameOfNRSRO rating', { ...id, IDENTITY: Object.values(cellsOf(provider, pairs))[0], TYPE });
      }
    });
  }
  return tables;
}

export function textsOf(tables: Tables): Record<string, string> {
  const tsv = ([first = {}, ...rows]: Cells[]) =>
    [
      Object.keys(first),
      ...rows.map((row) => Object.values(row).map((cell) => cell?.replace(/[\t\n]/g, ' '))),
    ]
      .map((cells) => `${cells.join('\t')}\n`)
      .join('');
  return Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, tsv(rows)]));
}

export const dataSetOf = (texts: Readonly<Record<string, string | undefined>>): Uint8Array =>
  zipSync(
    {
      'NMFP_readme.htm': Buffer.from('<html></html>'),
      'NMFP_metadata.json': Buffer.from('{}'),
      ...Object.fromEntries(
        Object.entries(texts).flatMap(([name, text]) =>
          text ? [[`NMFP_${name}.tsv`, Buffer.from(text)]] : [],
        ),
      ),
    },
    { level: 1 },
  );
