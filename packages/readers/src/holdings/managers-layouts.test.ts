import { expect, it } from 'vitest';
import { unitOf } from '../table/units.ts';
import { errorsOf, eventsOf, read, reportOf, valuesOf } from '../testing.ts';

const FUND = { subject: 'F', asOf: '2026-11-30' };
const text = (...lines: string[]) => `${lines.join('\n')}\n`;

it.each([
  ['Marknadsvärde (tkr)', 3],
  ['Beløp i NOK 1 000', 3],
  ['Amounts in NOK 1,000', 3],
  ['Valor (miles de euros)', 3],
  ['Arvo (1000 EUR)', 3],
  ['Controvalore in migliaia di euro', 3],
  ['Value (SEKm)', 6],
  ['Value (MNOK)', 6],
  ['Amounts in EUR 1 000 000', 6],
  ['Russell 1000 Value', undefined],
  ['Minimum EUR 21,000', undefined],
])('%s is in units of 10 to the power %s', (heading, power) => expect(unitOf(heading)).toBe(power));

it('takes the unit and, where nothing is stored, the name from a title in another language', async () => {
  const file = text(
    'Kvist Obligasjon',
    'Beholdning per 30.11.2026',
    'Beløp i NOK 1 000',
    'Navn;Markedsverdi;Forfall',
    'Alder AS;12;15.01.2028',
  );
  expect(reportOf(await read(file, { namesAfterFile: true }))).toMatchObject({
    subjectId: 'Kvist Obligasjon',
    holdings: [{ marketValue: 12_000, maturityDate: '2028-01-15' }],
  });
  expect(errorsOf(await read(file))[0]?.message).toContain('--subject "Kvist Obligasjon"');
});

it('does not name a fund after a caption with a unit', async () => {
  const file = text(
    'Alder Income Fund',
    'Schedule of Investment Portfolio (in $000s)',
    'Security,Fair Value',
    'Elm Corp,12',
  );
  expect(reportOf(await read(file, { asOf: FUND.asOf })).subjectId).toBe('Alder Income Fund');
});

it("reads the last of S&P's three marks as a short-term grade", async () => {
  const { holdings } = reportOf(
    await read(text('Name,S&P Rating,Market Value', 'Elm Corp,BB+/Stable/B,12'), FUND),
  );
  expect(holdings[0]?.ratings).toMatchObject([{ rating: 'BB+/Stable' }, { rating: 'B', term: 'short' }]);
});

it.each([
  ['31 October 2026', '30 November 2026'],
  ['2026-10-31', '2026-11-30'],
])('never chooses between the values of %s and %s, and takes a mapping', async (earlier, later) => {
  const file = text(
    `Security,Rating,${earlier},,${later},`,
    ',,Market Value,% of Fund,Market Value,% of Fund',
    'Elm Corp,A,10,20,70,70',
    'Fir Corp,BB,40,80,30,30',
  );
  const heading = `Market Value (${later})`;
  expect(errorsOf(await read(file, FUND))).toMatchObject([
    { code: 'ambiguous', message: expect.stringContaining(heading) },
  ]);
  const mappings = [{ name: 'm', table: 'holdings', columns: { issuer: 'Security', market_value: heading } }];
  expect(valuesOf(await read(file, { ...FUND, mappings }))).toEqual([70, 30]);
});

it("passes over a benchmark's columns", async () => {
  const file = text(
    ',% Wgt,,,Mkt Val,',
    'Name,Port,Bmrk,+/-,Port,Bmrk',
    'Elm Corp,70,50,20,700,500',
    'Fir Corp,30,50,-20,300,500',
  );
  const reading = await read(file, FUND);
  expect([valuesOf(reading), reading.problems]).toEqual([[700, 300], []]);
});

it("does not date a stacked fund by the last one's history of its NAV", async () => {
  const fund = (name: string) => [
    `${name},,`,
    'Portfolio as on 30 November 2026,,',
    'Name,Rating,Market Value',
    'Elm Corp,A,70',
    'Fir Corp,A,30',
    'Grand Total,,100',
    ',,',
    'NAV Per Unit,As on 31-Oct-2026,As on 30-Nov-2026',
    'Growth,31.2,31.4',
    ',,',
  ];
  const reading = await read(text(...fund('Alder Liquid Fund'), ...fund('Alder Credit Fund')));
  expect(eventsOf(reading, 'holdings.reported').map(({ effectiveDate }) => effectiveDate)).toEqual([
    FUND.asOf,
    FUND.asOf,
  ]);
});

it("keeps a pension fund's options apart, and skips a total that repeats their class", async () => {
  const header = 'Option Code,Asset Class,Name,$ Value';
  const rows = ['DF,Fixed Income,Elm Corp,70', 'DF,Fixed Income,Fir Corp,30'];
  const two = await read(text(header, ...rows, 'CA,Fixed Income,Oak Corp,5'), { asOf: FUND.asOf });
  expect(eventsOf(two, 'holdings.reported').map(({ data }) => data.subjectId)).toEqual(['DF', 'CA']);
  expect(valuesOf(await read(text(header, ...rows, 'DF,Fixed Income,Total,100'), FUND))).toEqual([70, 30]);
});

it('reads the numbered headings of the Solvency II template', async () => {
  const file = text(
    '1_Portfolio_identifying_data;6_Valuation_date;22_Market_valuation_in_quotation_currency_(A);24_Market_valuation_in_portfolio_currency_(B);46_Issuer_name',
    'LU01;2026-11-30;11;10;Elm Corp',
  );
  expect(reportOf(await read(file))).toMatchObject({
    subjectId: 'LU01',
    holdings: [{ issuer: 'Elm Corp', marketValue: 10 }],
  });
});

it('takes the column with percent signs for the weight, where the values also add up to 100', async () => {
  const file = text('Name;Rating;Beløb;Del', 'Elm Corp;A;70,5;70,5%', 'Fir Corp;A;29,5;29,5%');
  expect(valuesOf(await read(file, FUND))).toEqual([70.5, 29.5]);
});

it('reads a defaulted obligation', async () => {
  const { holdings } = reportOf(
    await read(text('Name,Market Value,Defaulted Obligation', 'Elm Corp,12,Y'), FUND),
  );
  expect(holdings[0]?.defaulted).toBe(true);
});

it('finds the separator of a header whose headings begin with numbers', async () => {
  const reading = await read(text('1 Colour;2 Shape', '3;4'));
  expect(errorsOf(reading)[0]?.message).toContain('Its headings are "1 Colour", "2 Shape"');
});

it.each([
  ['OTHER PAYABLE & RECEIVABLES', 'cash', undefined],
  ['US Dollar', 'cash', undefined],
  ['Elm Government Obligations Fund 12/01/2031', 'fund-share', 'Elm Government Obligations Fund'],
  ['US 10YR NOTE (CBT) BOND TYH7 COMDTY', 'derivative', 'US 10YR NOTE (CBT) BOND TYH7 COMDTY'],
  ['ELM CORP Variable rate, due 03/15/2029', 'bond', 'ELM CORP'],
  ['Dollar Elm Corp', 'bond', 'Dollar Elm Corp'],
])('reads the name %s as %s', async (name, instrumentType, issuer) => {
  const [, holding] = reportOf(
    await read(text('Name,Market Value', 'Fir Corp,90', `"${name}",10`), FUND),
  ).holdings;
  expect([holding?.instrumentType, holding?.issuer]).toEqual([instrumentType, issuer]);
});

it("reads a custodian's description in two columns, and its currency", async () => {
  const file = text(
    "Security Description 1,Security Description 2,Base Market Value,Trading Currency,Moody's Quality Rating",
    'ELM CORP,4.250% 03/15/2029,10,EUR,Baa2',
  );
  expect(reportOf(await read(file, FUND)).holdings).toMatchObject([
    { issuer: 'ELM CORP', currency: 'EUR', ratings: [{ agency: 'moodys', rating: 'Baa2' }] },
  ]);
});
