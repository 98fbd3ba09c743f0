import { plainColumns, type Layout } from '../streams/layout.ts';

/** Each column, with the element of the form that it holds. */
type Elements = Readonly<Record<string, string>>;

/** One table of the SEC's N-MFP data set. */
export interface DataTable {
  /** As in NMFP_SUBMISSION.tsv. */
  readonly name: string;
  /** What it is joined by, besides the accession number. */
  readonly keys: readonly string[];
  /** Without one of these a fund would be misread, so the file is refused. */
  readonly needed: Elements;
  /** Without one of these a report says less than the filing does, so there is a warning. */
  readonly wanted: Elements;
  /** These mostly repeat what other tables say, so they are read if present and never missed. */
  readonly optional?: Elements;
  /** Only N-MFP2 has these. */
  readonly weekly?: Elements;
}

const fridays = (column: string, element: string): Elements =>
  Object.fromEntries([1, 2, 3, 4, 5].map((week) => [`${column}_FRIDAY_WEEK${week}`, `${element}${week}`]));

// prettier-ignore
export const TABLES = {
  submission: {
    name: 'SUBMISSION',
    keys: [],
    needed: { SUBMISSIONTYPE: 'submissionType', REPORTDATE: 'reportDate', SERIESID: 'seriesId' },
    wanted: { NAMEOFSERIES: 'nameOfSeries', FINALFILINGFLAG: 'finalFilingFlag', SIGNATUREDATE: 'signatureDate', FILING_DATE: 'filingDate' },
  },
  series: {
    name: 'SERIESLEVELINFO',
    keys: [],
    needed: { NETASSETOFSERIES: 'netAssetOfSeries', CASH: 'cash', FEEDERFUNDFLAG: 'feederFundFlag' },
    wanted: {
      AVERAGEPORTFOLIOMATURITY: 'averagePortfolioMaturity',
      AVERAGELIFEMATURITY: 'averageLifeMaturity',
      TOTALVALUEPORTFOLIOSECURITIES: 'totalValuePortfolioSecurities',
      STABLEPRICEPERSHARE: 'stablePricePerShare',
      LIQUIDITYFEEFUNDAPPLYFLAG: 'liquidityFeeFundApplyFlag',
    },
    weekly: {
      ...fridays('PCTDLYLIQUIDASSET', 'percentageDailyLiquidAssets/fridayDay'),
      ...fridays('PCTWKLYLIQUIDASSET', 'percentageWeeklyLiquidAssets/fridayWeek'),
      ...fridays('NETASSETVALUE', 'netAssetValue/fridayWeek'),
    },
  },
  securities: {
    name: 'SCHPORTFOLIOSECURITIES',
    keys: ['SECURITY_ID'],
    needed: {
      NAMEOFISSUER: 'nameOfIssuer',
      INVESTMENTCATEGORY: 'investmentCategory',
      INVESTMENTMATURITYDATEWAM: 'investmentMaturityDateWAM',
      INVESTMENTMATURITYDATEWAL: 'investmentMaturityDateWAL',
      FINALLEGALINVESTMENTMATURITYDA: 'finalLegalInvestmentMaturityDate',
      INCLUDINGVALUEOFANYSPONSORSUPP: 'includingValueOfAnySponsorSupport',
    },
    wanted: {
      TITLEOFISSUER: 'titleOfIssuer',
      CUSIP_NUMBER: 'CUSIPMember',
      ISIN: 'ISINId',
      LEI: 'LEIID',
      CIK: 'cik',
      OTHERUNIQUEID: 'otherUniqueId',
      EXCLUDINGVALUEOFANYSPONSORSUPP: 'excludingValueOfAnySponsorSupport',
      WEEKLYLIQUIDASSETSECURITYFLAG: 'weeklyLiquidAssetSecurityFlag',
    },
    optional: {
      SECURITYGUARANTEEFLAG: 'securityGuaranteeFlag',
      SECURITYDEMANDFEATUREFLAG: 'securityDemandFeatureFlag',
      SECURITYENHANCEMENTSFLAG: 'securityEnhancementsFlag',
    },
  },
  guarantors: {
    name: 'GUARANTOR',
    keys: ['SECURITY_ID'],
    needed: { IDENTITYOFTHEGUARANTOR: 'identityOfTheGuarantor', AMOUNTPROVIDEDBYGUARANTOR: 'amountProvidedByGuarantor' },
    wanted: {},
  },
  demandFeatures: {
    name: 'DEMANDFEATURE',
    keys: ['SECURITY_ID'],
    needed: {
      IDENTITYOFDEMANDFEATUREISSUER: 'identityOfDemandFeatureIssuer',
      AMOUNTPROVIDEDBYDEMANDFEATUREI: 'amountProvidedByDemandFeatureIssuer',
      DEMANDFEATURECONDITIONALFLAG: 'demandFeatureConditionalFlag',
    },
    wanted: {},
  },
  enhancements: {
    name: 'ENHANCEMENTPROVIDER',
    keys: ['SECURITY_ID'],
    needed: { IDENTITYOFENHANCEMENTPROVIDER: 'identityOfTheEnhancementProvider', AMOUNTPROVIDEDBYENHANCEMENT: 'amountProvidedByEnhancement' },
    wanted: {},
  },
  ratings: {
    name: 'NRSRO',
    keys: ['SECURITY_ID', 'TYPE', 'IDENTITY'],
    needed: { NAMEOFNRSRO: 'nameOfNRSRO', RATING: 'rating' },
    wanted: {},
  },
  collateral: {
    name: 'COLLATERALISSUERS',
    keys: ['SECURITY_ID'],
    needed: { VALUEOFCOLLATERALTOTHENEARESTC: 'valueOfCollateralToTheNearestCent', CTGRYINVESTMENTSRPRSNTSCOLLATE: 'ctgryInvestmentsRprsntsCollateral' },
    wanted: {},
  },
  liquidity: {
    name: 'LIQUIDASSETSDETAILS',
    keys: [],
    needed: { TOTLIQUIDASSETSNEARPCTDATE: 'totalLiquidAssetsNearPercentDate', PCTDAILYLIQUIDASSETS: 'percentageDailyLiquidAssets', PCTWEEKLYLIQUIDASSETS: 'percentageWeeklyLiquidAssets' },
    wanted: {},
  },
  prices: {
    name: 'DLYNETASSETVALUEPERSHARS',
    keys: [],
    needed: { DLYNETASSETVALUEPERSHARESER: 'dailyNetAssetValuePerShareSeries', DLYNETASSETVALPERSHAREDATES: 'dailyNetAssetValuePerShareDateSeries' },
    wanted: {},
  },
  fees: {
    name: 'LIQUIDITYFEEREPORTINGPER',
    keys: [],
    needed: { LIQUIDITYFEEAPPLYDATE: 'liquidityFeeApplyDate', LIQUIDITYFEETYPEFORREPTNGPERI: 'liquidityFeeTypeForReportingPeriod' },
    wanted: { LIQUIDITYFEEPCTSHARESREDEEMED: 'liquidityFeePercentSharesRedeemed' },
  },
  masters: {
    name: 'MASTERFEEDERFUND',
    keys: [],
    needed: {},
    wanted: { NAME: 'name', SERIESID: 'seriesId', FUND_TYPE: 'fundType' },
  },
  classes: {
    name: 'CLASSLEVELINFO',
    keys: ['CLASSESID'],
    needed: { NETASSETSOFCLASS: 'netAssetsOfClass' },
    wanted: {},
  },
  holders: {
    name: 'BENEFICIALRECORDOWNERCAT',
    keys: ['CLASSESID'],
    needed: { PCTOUTSTANDINGSHARESRECORD: 'percentOutstandingSharesRecord', PCTOUTSTANDINGSHARESBENEFICIA: 'percentOutstandingSharesBeneficial' },
    wanted: {},
  },
} as const satisfies Record<string, DataTable>;

export const ACCESSION = 'ACCESSION_NUMBER';

export const elementsOf = ({
  needed,
  wanted,
  optional,
  weekly,
}: DataTable): [column: string, element: string][] =>
  Object.entries({ ...needed, ...wanted, ...optional, ...weekly });

export const layoutOf = (table: DataTable): Layout => ({
  name: `n-mfp-${table.name.toLowerCase()}`,
  columns: plainColumns(ACCESSION, ...table.keys, ...elementsOf(table).map(([column]) => column)),
  hallmarks: [ACCESSION],
});

export const DATA_SET_LAYOUTS = Object.values(TABLES).map(layoutOf);

/** Alone, the table of securities would pass for a list of holdings with no ratings or support. */
export function isDataSetTable(head: string): boolean {
  const headings = /^ACCESSION_NUMBER\t.*/.exec(head)?.[0].split('\t') ?? [];
  return Object.values<DataTable>(TABLES).some(({ needed }) =>
    Object.keys(needed).some((column) => column.length > 15 && headings.includes(column)),
  );
}
