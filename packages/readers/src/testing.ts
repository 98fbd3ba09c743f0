import type { EventOf, EventType, HoldingsReport } from '@notchwatch/events';
import { utils, write, type BookType, type WorkSheet } from '@e965/xlsx';
import { readFile } from './read-file.ts';
import type { Reading, ReadOptions } from './reading.ts';

// What the readers' tests share. Every name in these files is invented.

export const readAll = (
  content: string | Uint8Array,
  options: Partial<ReadOptions> = {},
): Promise<Reading[]> =>
  readFile(
    { name: 'input', bytes: typeof content === 'string' ? Buffer.from(content) : content },
    { today: '2026-12-21', ...options },
  );

export async function read(
  content: string | Uint8Array,
  options: Partial<ReadOptions> = {},
): Promise<Reading> {
  const [reading, ...others] = await readAll(content, options);
  if (!reading || others.length > 0) throw new Error(`expected one reading, got ${others.length + 1}`);
  return reading;
}

export const eventsOf = <Type extends EventType>(reading: Reading, type: Type): EventOf<Type>[] =>
  reading.events.filter((event): event is EventOf<Type> => event.type === type);

export function reportOf(reading: Reading): HoldingsReport {
  const [event] = eventsOf(reading, 'holdings.reported');
  if (!event) throw new Error(`no report: ${JSON.stringify(reading.problems)}`);
  return event.data;
}

export const valuesOf = (reading: Reading): number[] =>
  reportOf(reading).holdings.map(({ marketValue }) => marketValue);
export const errorsOf = ({ problems }: Reading) => problems.filter(({ severity }) => severity === 'error');

export function workbook(
  sheets: Record<string, unknown[][] | WorkSheet>,
  bookType: BookType = 'xlsx',
  date1904 = false,
): Buffer {
  const book = utils.book_new();
  book.Workbook = { WBProps: { date1904 } };
  for (const [name, sheet] of Object.entries(sheets))
    utils.book_append_sheet(book, Array.isArray(sheet) ? utils.aoa_to_sheet(sheet) : sheet, name);
  return Buffer.from(write(book, { type: 'buffer', bookType }) as Uint8Array);
}

export const HOLDINGS = `fund_id,as_of,security_id,issuer,instrument_type,rating,market_value,par_value,maturity_date,reset_date
F1,2026-11-30,CP-1,Société Boréale,commercial-paper,P-1,1234567.5,1235000,2027-01-15,
F1,2026-11-30,B-2,"Harbor Bank, N.A.",bond,AA-,2000000,2000000,2027-03-04,2026-12-04
F1,2026-11-30,,,cash,,50000,,,
`;

export const RATING_CHANGES = `date,agency,issuer,rating,watch
2026-12-01,Moody's,Société Boréale,A2,negative
2026-12-14,S&P,"Harbor Bank, N.A.",A+,
`;

export const GATE = {
  type: 'redemptions.restricted',
  effectiveDate: '2026-12-01',
  data: { subjectId: 'F1', kind: 'gate', expectedRecovery: 0.97 },
};
export const REGISTRATION = {
  type: 'subject.registered',
  effectiveDate: '2026-01-15',
  data: { subjectId: 'F1', name: 'Boréale Prime', methodology: 'moodys-mmf' },
};

export const tags = (values: Record<string, string | number>): string =>
  Object.entries(values)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('\n');

export const nMfpSecurity = (values: Record<string, string | number> = {}): string =>
  tags({
    scheduleOfPortfolioSecuritiesInfo: tags({
      nameOfIssuer: 'Harbor Bank',
      investmentCategory: 'Certificate of Deposit',
      investmentMaturityDateWAM: '2026-12-10',
      investmentMaturityDateWAL: '2026-12-30',
      finalLegalInvestmentMaturityDate: '2026-12-30',
      includingValueOfAnySponsorSupport: 900,
      ...values,
    }),
  });

/** 900 at 10 days to reset and 30 to maturity, and 100 of cash: a WAM of 9 and a WAL of 27. */
export function nMfp({
  type = 'N-MFP3',
  general = {},
  series = {},
  body = nMfpSecurity(),
  signed = '2026-12-07',
} = {}): string {
  const generalInfo = tags({
    reportDate: '2026-11-30',
    seriesId: 'S000000001',
    finalFilingFlag: 'N',
    ...general,
  });
  const seriesLevelInfo = tags({
    averagePortfolioMaturity: 9,
    averageLifeMaturity: 27,
    cash: 100,
    netAssetOfSeries: 1000,
    ...series,
  });
  const formData = `${tags({ generalInfo, seriesLevelInfo })}\n${body}\n${tags({ signature: tags({ signatureDate: signed }) })}`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${tags({ edgarSubmission: tags({ headerData: tags({ submissionType: type }), formData }) })}\n`;
}

export function nPort(positions: readonly string[]): string {
  const formData = tags({
    genInfo: tags({ seriesId: 'S000000002', repPdEnd: '2027-03-31', repPdDate: '2026-11-30' }),
    fundInfo: tags({ netAssets: 1000 }),
    invstOrSecs: positions.map((position) => tags({ invstOrSec: position })).join('\n'),
  });
  return tags({ edgarSubmission: tags({ headerData: tags({ submissionType: 'NPORT-P' }), formData }) });
}

export const HISTORY_HEADER =
  'rating_agency_name,issuer_name,obligor_name,instrument_identifier,CUSIP_number,rating,rating_action_date,rating_action_class,rating_type_term';

export const HISTORY_XBRL = `<xbrl><ROCRA><RAN>Fitch Ratings</RAN>
<OD><OBNAME>Harbor Bank</OBNAME><ORD>${tags({ R: 'A', RAD: '2020-01-06', RAC: 'NW', RT: 'Long Term Issuer Default Rating' })}</ORD>
<ORD>${tags({ RAD: '2021-02-01', WST: 'Negative', RT: 'Long Term Issuer Default Rating' })}</ORD></OD>
<ISD><ISSNAME>Harbor Bank</ISSNAME><IND><INSTNAME>Notes</INSTNAME><CUSIP>41150AAA1</CUSIP>
<INRD>${tags({ R: 'BBB+', RAD: '2020-03-02', RAC: 'NW', RST: 'Subordinated' })}</INRD></IND></ISD></ROCRA></xbrl>`;
