import { describe, expect, it } from 'vitest';
import { errorsOf, eventsOf, read, reportOf, valuesOf } from './testing.ts';
import type { Reading } from './reading.ts';

// Every name and figure is invented.

const TITLE = 'Harbor Income Fund\nAs of 2026-11-30\n';
const typesOf = (reading: Reading) => reportOf(reading).holdings.map(({ instrumentType }) => instrumentType);
const messagesOf = ({ problems }: Reading) => problems.map(({ message }) => message).join('\n');

describe('a list with no types', () => {
  it('is one of shares if it counts them under their tickers', async () => {
    const reading = await read(`${TITLE}Ticker,Name,Shares,Market Value
ALD,Alder Mills,100,5000
7001 JP,Birch Rail,200,3000
CED.B,Cedar Gas,50,900
ELM,Elm Power,10,400
FIR,Fir Foods,10,300
,Quay Bank 4.5% 11/15/2032,200,199
,Other/Cash,,20
,SOUTH KOREA WON,9000,7
`);
    expect(typesOf(reading)).toEqual([...Array<string>(5).fill('equity'), 'bond', 'cash', 'cash']);
    expect(messagesOf(reading)).toContain('read as equity');
  });

  it('may go on to a table of debt', async () => {
    const reading = await read(`${TITLE}Ticker,Name,Shares,Market Value,Sector,Country
ALD,Alder Mills,100,5000,Materials,US
BIR,Birch Rail,200,3000,Industrials,US

Name,Market Value,Maturity
Elm Power,400,2030-01-15
Fir Foods,300,2031-01-15
`);
    expect(typesOf(reading)).toEqual(['equity', 'equity', 'bond', 'bond']);
  });

  it('is one of shares if its names say so', async () => {
    const reading = await read(
      `${TITLE}Name,Market Value\nALDER MILLS USD 0.01,50\nBIRCH RAIL NPV,30\nCEDAR GAS,20\nTIME DEPOSITS,5\nELM ADR,9\n`,
    );
    expect(typesOf(reading)).toEqual(['equity', 'equity', 'equity', 'deposit', 'equity']);
  });

  it.each([
    'Ticker,Name,Shares,Market Value\nALD,Alder 4% 11/15/2032,1000,990\nBIR,Birch 5% 01/20/2030,2000,2010\n',
    'Ticker,Name,Shares,Coupon,Market Value\nALD,Alder,1000,4,990\nBIR,Birch,2000,5,2010\n',
    'Name,Shares,Market Value\nFamily Dollar,1000,990\nBirch,2000,2010\n',
  ])('stays one of bonds otherwise: %s', async (table) => {
    expect(typesOf(await read(TITLE + table))).toEqual(['bond', 'bond']);
  });
});

describe('headings that mislead', () => {
  it('reads types under "Country", maturities in tickers, and a bill that is filed under cash', async () => {
    const { holdings } = reportOf(
      await read(`${TITLE}TICKER,SECURITY_NAME,COUNTRY,VALUE
ALDTR CCP 0 12/18/26,Alder Trust,Commercial Paper,800
BIRTR CCP 0 01/12/27,Birch Trust,Commercial Paper,600
B 02/19/27,United States Treasury Bill,Cash Or Equivalent,500
`),
    );
    expect(holdings.map((holding) => [holding.issuer, holding.instrumentType, holding.maturityDate])).toEqual(
      [
        ['Alder Trust', 'commercial-paper', '2026-12-18'],
        ['Birch Trust', 'commercial-paper', '2027-01-12'],
        ['United States Treasury Bill', 'government', '2027-02-19'],
      ],
    );
  });

  it('reads "Net assets" as the weight where it follows the values', async () => {
    const reading = await read(
      `${TITLE}NAME,NET_ASSETS,MARKET_VALUE\nAlder,50,5000\nBirch,30,3000\nCedar,20,2000\n`,
    );
    expect(reportOf(reading).netAssets).toBeUndefined();
    expect(reading.problems).toEqual([]);
  });

  it('takes the name beside a hyphenated label', async () => {
    const reading = await read(
      'ETF-Name;Harbor Water ETF\nStand;30.11.2026\n\nName;Marktwert\nAlder;5,5\nBirch;3,5\n',
    );
    expect(reportOf(reading).subjectId).toBe('Harbor Water ETF');
  });

  it('knows a bond ETF from a bond, and keeps the bank that holds cash', async () => {
    const reading = await read(`${TITLE}Name,Xa,Market Value
Alder Treasury Bond ETF,Fixed Income,500
Quay Bank Ltd,Cash,300
Bank balance,Cash,20
Pending,Uninvestible Cash,1
`);
    expect(typesOf(reading)).toEqual(['fund-share', 'cash', 'cash', 'cash']);
    expect(reportOf(reading).holdings.map(({ issuer }) => issuer)).toEqual([
      'Alder Treasury Bond ETF',
      'Quay Bank Ltd',
      undefined,
      undefined,
    ]);
  });
});

describe('types and par', () => {
  it.each(['Section', 'AssetGroup'])('takes types from %s', async (heading) => {
    const reading = await read(
      `${TITLE}${heading},Issuer,Market Value\nCash,Quay Bank,5\nCash,Pier Bank,4\n,Fir Foods,2\nCommon Stock,Alder,3\n`,
    );
    expect(typesOf(reading)).toEqual(['cash', 'cash', 'bond', 'equity']);
  });

  it('reads institutions under "Cash" as the banks that hold it', async () => {
    const { holdings } = reportOf(
      await read(`${TITLE}Name of Institution,Market Value\nCash,\nQuay Bank,5\nPier Bank,4\n`),
    );
    expect(holdings.map(({ issuer, instrumentType }) => `${issuer} ${instrumentType}`)).toEqual([
      'Quay Bank cash',
      'Pier Bank cash',
    ]);
  });

  it('knows shares beside many lines of currencies', async () => {
    const reading = await read(
      `${TITLE}Ticker,Name,Shares,Market Value\nALD,Alder,10,500\nBIR,Birch,20,300\n,EURO,2,2\n,SWISS FRANC,3,4\n,CASH,9,9\n`,
    );
    expect(typesOf(reading)).toEqual(['equity', 'equity', 'cash', 'cash', 'cash']);
  });

  it("leaves par out where it is in several currencies and the fund's is not known", async () => {
    const parsOf = async (currency: string) =>
      reportOf(
        await read(
          `${TITLE}Name,Market Value,Par Value,Market Currency\nAlder,690,1000,CAD\nBirch,1080,1000,${currency}\n`,
        ),
      ).holdings.map(({ parValue }) => parValue);
    expect(await parsOf('EUR')).toEqual([undefined, undefined]);
    expect(await parsOf('CAD')).toEqual([1000, 1000]);
  });
});

describe('a list with neither values nor weights', () => {
  it('multiplies shares by their price, and par by its price in percent', async () => {
    const shares = await read(`${TITLE}Ticker,Name,Shares,Price\nALD,Alder,100,12.5\nBIR,Birch,30,200\n`);
    expect(valuesOf(shares)).toEqual([1250, 6000]);
    expect(messagesOf(shares)).toContain('"Shares" times "Price"');
    const bonds = await read(
      `${TITLE}Name,Maturity,Par,Price\nAlder,2030-01-15,1000,98.5\nBirch,2031-01-15,3000,101\n`,
    );
    expect(valuesOf(bonds)).toEqual([985, 3030]);
  });

  it.each([
    [
      'Name,Maturity,Quantity,Price\nAlder,2030-01-15,1000,98.5\nBirch,2031-01-15,3000,101\n',
      /"Quantity" times "Price" could be/,
    ],
    [
      'Ticker,Name,Shares,Bid Price,Ask Price\nALD,Alder,100,12,13\nBIR,Birch,30,200,201\n',
      /"Bid Price".*"Ask Price"/,
    ],
    ['Ticker,Name,Shares,Price,Currency\nALD,Alder,100,12,USD\nBIR,Birch,30,200,JPY\n', /several currencies/],
    ['Ticker,Name,Shares,Price\nALD,Alder,100,12\nBIR,Birch,30,\n', /no value/],
    ['Ticker,Name,Side,Shares,Price\nALD,Alder,Buy,100,12\nBIR,Birch,Sell,30,200\n', /market_value/],
  ])('refuses %s', async (table, message) => {
    expect(errorsOf(await read(TITLE + table))[0]?.message).toMatch(message);
  });
});

describe('two tables on a sheet', () => {
  const HELD = 'Name,Market Value\nElm Power,500\nFir Foods,300\nQuay Bank,201\n';

  it('leaves out what a fund of funds holds through them, and keeps a second page', async () => {
    const through = await read(
      `${TITLE}Name,Market Value\nAlder Bond ETF,600\nBirch Bond ETF,400\n\n${HELD}`,
    );
    expect(valuesOf(through)).toEqual([600, 400]);
    expect(messagesOf(through)).toContain('not read');
    const paged = await read(`${TITLE}Name,Market Value\nAlder Mills,600\nBirch Rail,400\n\n${HELD}`);
    expect(valuesOf(paged)).toEqual([600, 400, 500, 300, 201]);
  });

  it('refuses a first table that is not understood and has the missing weights, and passes over a summary', async () => {
    const bonds = (a: number, b: number) =>
      `Name,Rating,Market Value,Weight,Maturity\nElm Power,AA,${a}0,${a},2030-01-15\nFir Foods,A+,${b}0,${b},2031-01-15\n`;
    const first = 'Xa,Xb,Xc\nAlder Bank,300,30\nBirch Bank,200,20\n\n';
    expect(errorsOf(await read(TITLE + first + bonds(35, 15)))[0]?.message).toMatch(/has a table above/);
    expect(valuesOf(await read(TITLE + first + bonds(70, 30)))).toEqual([700, 300]);
  });
});

describe('a tape', () => {
  const loansOf = (reading: Reading) => eventsOf(reading, 'loans.reported').flatMap(({ data }) => data.loans);

  it('reads packed periods, and arrears in months', async () => {
    const reading = await read(`Deal,Reporting Period,Borrower,Balance,Maturity,Months Past Due,Status
D1,202403,Alder,100,202703,0,Current
D1,202403,Birch,200,202603,2,Late
D1,202403,Cedar,300,202503,,3 months late
`);
    expect(reading.events[0]?.effectiveDate).toBe('2024-03-31');
    expect(loansOf(reading).map((loan) => [loan.termMonths, loan.daysPastDue])).toEqual([
      [36, 0],
      [24, 60],
      [12, 90],
    ]);
  });

  it('does not take the months since a delinquency for arrears', async () => {
    const reading = await read(
      'Deal,Date,Borrower,Balance,PD,Months Since Last Delinquency\nD1,2026-11-30,Alder,100,1%,14\nD1,2026-11-30,Birch,90,2%,30\n',
    );
    expect(loansOf(reading).map(({ daysPastDue }) => daysPastDue)).toEqual([undefined, undefined]);
  });

  it("reads a development bank's words, and names two columns of what is owed", async () => {
    const tape = (
      last: number,
    ) => `Deal,End of Period,Borrower,Loan Status,Due to Bank,Borrower's Obligation,PD
D1,2026-11-30,Alder,Fully Repaid,0,0,1%
D1,2026-11-30,Birch,Disbursing,200,200,1%
D1,2026-11-30,Cedar,Repaying,300,${last},1%
`;
    expect(loansOf(await read(tape(300))).map(({ balance }) => balance)).toEqual([200, 300]);
    expect(errorsOf(await read(tape(320)))[0]?.message).toMatch(/"Due to Bank".*"Borrower's Obligation"/);
  });
});
