import { addDays, addMonths, type IsoDate } from '@notchwatch/events';

// The forms that the invented filers file, cut down to the elements that are read.

type Content = string | number | undefined | readonly Content[] | { readonly [name: string]: Content };

/** An object's entries are elements, and a list repeats its element. */
function xml(content: Content, name?: string): string {
  if (content === undefined) return '';
  if (Array.isArray(content)) return content.map((item) => xml(item, name)).join('');
  const inner =
    typeof content === 'object'
      ? `\n${Object.entries(content)
          .map(([tag, value]) => xml(value, tag))
          .join('')}`
      : content;
  return name ? `<${name}>${inner}</${name}>\n` : `${inner}`;
}

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const submission = (submissionType: string, formData: Content) =>
  DECLARATION + xml({ edgarSubmission: { headerData: { submissionType }, formData } });
const usDate = (date: IsoDate, separator: string) =>
  [date.slice(5, 7), date.slice(8), date.slice(0, 4)].join(separator);

export interface Series {
  readonly cik: string;
  readonly seriesId: string;
  readonly name: string;
}

export const BANKS =
  'Aldermoor Brackwater Corrowick Dunmarrow Eskerfield Fallowmere Glenhaddon Harrowgale Inverlode Juniper Kestrelby Larchmont'
    .split(' ')
    .map((name) => `${name} Bank`);

/** ISO 17442: the last two digits make the whole, read as a number, 1 modulo 97. */
function leiOf(bank: number): string {
  const stem = `9900${String(bank + 1).padStart(14, '0')}`;
  return stem + String(98n - (BigInt(`${stem}00`) % 97n)).padStart(2, '0');
}

const MILLION = 1_000_000;

export interface MoneyReport {
  readonly form?: string;
  readonly signed: IsoDate;
  /** The long-term rating that it prints for a bank, if any. */
  readonly ratingOf: (bank: string) => string | undefined;
}

/** A billion: 4% with each of twelve banks for 30 days, 32% in Treasury bills for 5 days and 20% in cash. */
export function nMfp(
  { seriesId, name }: Series,
  date: IsoDate,
  { form = 'N-MFP3', signed, ratingOf }: MoneyReport,
) {
  const security = (days: number, millions: number) => ({
    investmentMaturityDateWAM: addDays(date, days),
    investmentMaturityDateWAL: addDays(date, days),
    finalLegalInvestmentMaturityDate: addDays(date, days),
    includingValueOfAnySponsorSupport: millions * MILLION,
    weeklyLiquidAssetSecurityFlag: days <= 5 ? 'Y' : 'N',
  });
  const deposits = BANKS.map((bank, at) => ({
    nameOfIssuer: bank,
    LEIID: leiOf(at),
    investmentCategory: 'Certificate of Deposit',
    assigningNRSRORating: ratingOf(bank) && { nameOfNRSRO: "Moody's", rating: ratingOf(bank) },
    ...security(30, 40),
  }));
  const bills = { nameOfIssuer: 'United States Treasury', investmentCategory: 'U.S. Treasury Debt' };
  return submission(form, {
    generalInfo: { reportDate: date, seriesId, nameOfSeries: name, finalFilingFlag: 'N' },
    seriesLevelInfo: {
      averagePortfolioMaturity: 16,
      averageLifeMaturity: 16,
      cash: 200 * MILLION,
      totalValuePortfolioSecurities: 800 * MILLION,
      netAssetOfSeries: 1000 * MILLION,
    },
    classLevelInfo: {
      netAssetsOfClass: 1000 * MILLION,
      beneficialRecordOwnerCategory: { percentOutstandingSharesRecord: 0.06 },
    },
    scheduleOfPortfolioSecuritiesInfo: [...deposits, { ...bills, ...security(5, 320) }],
    signature: { signatureDate: signed },
  });
}

export const nPort = ({ seriesId, name }: Series, date: IsoDate) =>
  submission('NPORT-P', {
    genInfo: { seriesId, seriesName: name, repPdDate: date },
    fundInfo: { netAssets: 120 * MILLION },
    invstOrSecs: {
      invstOrSec: BANKS.map((bank, at) => ({
        name: bank,
        lei: leiOf(at),
        valUSD: 10 * MILLION,
        assetCat: 'DBT',
        issuerCat: 'CORP',
        debtSec: { maturityDt: addMonths(date, 24) },
      })),
    },
  });

/** Part C: the adviser buys a bank's paper from the fund. */
export const nCr = ({ cik, seriesId, name }: Series, date: IsoDate) =>
  submission('N-CR', {
    generalInfo: { reportDate: usDate(date, '/'), registrantCik: cik, seriesName: name, seriesId },
    disclosure: {
      supportDescription: `Purchase of ${BANKS[0]} deposits at par`,
      supportPersonName: 'Example Advisers LLC',
      supportDate: usDate(date, '/'),
      supportAmtDescription: 40 * MILLION,
    },
  });

/** Fifty loans that each repay 200 a month, from 20,000 in the deal's first month. */
export function autoLoans(date: IsoDate, month: number): string {
  const opening = 20_000 - 200 * month;
  const assets = Array.from({ length: 50 }, (_, at) => ({
    assetTypeNumber: 'Auto',
    assetNumber: `L${at + 1}`,
    reportingPeriodBeginningDate: usDate(`${date.slice(0, 8)}01`, '-'),
    reportingPeriodEndingDate: usDate(date, '-'),
    originatorName: 'Cedarline Motor Credit',
    obligorGeographicLocation: ['OH', 'TX', 'CA'][at % 3],
    remainingTermToMaturityNumber: 100 - month,
    reportingPeriodBeginningLoanBalanceAmount: opening,
    scheduledPrincipalAmount: 200,
    reportingPeriodActualEndBalanceAmount: opening - 200,
    actualInterestCollectedAmount: opening / 200,
    actualPrincipalCollectedAmount: 200,
    currentDelinquencyStatus: 0,
    chargedoffPrincipalAmount: 0,
    recoveredAmount: 0,
  }));
  return `${DECLARATION}\n<assetData xmlns="http://www.sec.gov/edgar/document/absee/autoloan/assetdata">${xml({ assets })}</assetData>\n`;
}
