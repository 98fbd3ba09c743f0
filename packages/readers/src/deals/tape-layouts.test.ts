import { describe, expect, it } from 'vitest';
import { columnMappingSchema, type Reading } from '../reading.ts';
import { errorsOf, eventsOf, read } from '../testing.ts';

const OPTIONS = { subject: 'D1', asOf: '2026-11-30' };
const loansOf = (reading: Reading) => eventsOf(reading, 'loans.reported')[0]?.data.loans ?? [];
const defaultsOf = (reading: Reading) => loansOf(reading).map(({ defaulted }) => defaulted === true);
const tape = (headings: string, first: string, second: string) =>
  `Borrower,Current Balance,PD,${headings}\nAlder Works,100,0.01,${first}\nBirch Foods,200,0.01,${second}\n`;
const printedIn = (reading: Reading) => /\{"name".*$/.exec(errorsOf(reading)[0]?.message ?? '')?.[0] ?? '';

describe("a tape's defaults", () => {
  it.each([
    ['Performance Status', 'Defaulted', 'Performing'],
    ['Default Status', 'Y', 'N'],
    ['Default Status', 'Default', 'Not defaulted'],
    ['NPL Flag', '1', '0'],
    ['Non-Accrual', 'Yes', ''],
    ['Default Date', '2026-10-15', ''],
    ['Date of Default', '2026-10-15', '9999-12-31'],
    ['Default Date', '2026-10-15', 'ND5'],
    ['Status,Default Date', 'Matured,2026-10-15', 'Current,'],
    ['Default Amount', '100', '0'],
    ['IFRS 9 Stage', '3', '2'],
    ['Loan Status,Servicing Note', 'Active,In default', 'Active,Called'],
    ['債務者区分', '実質破綻先', '要注意先'],
    ['Status', 'ausgefallen', 'laufend'],
  ])('are read under %s, as %s', async (headings, first, second) => {
    expect(defaultsOf(await read(tape(headings, first, second), OPTIONS))).toEqual([true, false]);
  });

  it.each([
    ['Previous Status', 'Defaulted', 'Current'],
    ['Cross Default Clause', 'Y', 'N'],
    ['Trade', 'Insolvency practitioners', 'Bakers'],
    ['Payment Plan', 'Default', 'Custom'],
    ['Loss Given Default', '1', '0'],
    ['Default Date', '2026-12-15', ''],
  ])('are not read into %s, as %s, and a warning names the column', async (heading, first, second) => {
    const reading = await read(tape(heading, first, second), OPTIONS);
    expect(defaultsOf(reading)).toEqual([false, false]);
    expect(JSON.stringify(reading.problems)).toContain(heading);
  });

  it('are found far down a column', async () => {
    const content = `${tape('Remark', '', '')}${'Cedar Print,50,0.01,\n'.repeat(300)}Elm Tools,50,0.01,Bankrupt\n`;
    expect(defaultsOf(await read(content, OPTIONS)).indexOf(true)).toBe(302);
  });

  it('stand against a status of current, with a warning', async () => {
    const reading = await read(tape('Status,Default Date', 'Current,2026-01-15', 'Current,'), OPTIONS);
    expect(defaultsOf(reading)).toEqual([true, false]);
    expect(reading.problems).toMatchObject([{ severity: 'warning', row: 2 }]);
  });
});

describe("a tape in another's layout", () => {
  it.each([
    'Unique Identifier,Original Underlying Exposure Identifier,Original Obligor Identifier,Data Cut-Off Date,Original Principal Balance,Current Principal Balance,Maturity Date,Account Status',
    'CRPL1,CRPL2,CRPL4,CRPL6,CRPL38,CRPL39,CRPL34,CRPL79',
  ])("is read under ESMA's %s", async (header) => {
    const rows = ['DFLT', 'NDFT', 'PERF', 'RDMD'].map(
      (code, n) => `D9,L${n},O${n},2026-11-30,80,50,2029-11-30,${code}`,
    );
    const reading = await read([header, ...rows, ''].join('\n'));
    expect(reading.events).toMatchObject([{ effectiveDate: '2026-11-30', data: { subjectId: 'D9' } }]);
    expect(loansOf(reading)[0]).toMatchObject({ obligor: 'O0', balance: 50, termMonths: 36 });
    expect(defaultsOf(reading)).toEqual([true, true, false]);
  });

  it('is read in Japanese', async () => {
    const content =
      '債務者名,当初貸付額(千円),貸付残高(千円),最終期日,状況\n青葉工業,80,50,2029/11/30,破綻\n楓食品,80,60,2027/11/30,正常\n';
    expect(loansOf(await read(content, OPTIONS))).toMatchObject([
      { balance: 50_000, termMonths: 36, defaulted: true },
      { balance: 60_000, termMonths: 12, defaulted: false },
    ]);
  });

  it("counts the SBA's undated charge-offs, on the file's own date", async () => {
    const reading = await read(
      'AsOfDate,BorrName,GrossApproval,ApprovalDate,TermInMonths,LoanStatus\n20261130,Alder Works,50,11/30/2025,84,CHGOFF\n20261130,Birch Foods,50,11/30/2025,84,EXEMPT\n',
      { subject: 'D1' },
    );
    expect(loansOf(reading)).toMatchObject([{ defaulted: true }, { termMonths: 72 }]);
  });

  const CLO = `Issuer Name,Principal Balance,Market Value,Maturity Date,Moody's Rating,Moody's DP Rating,S&P Rating,Defaulted Obligation,Spread
Alder Works,100,98,2029-11-30,B1,B2,B,Y,40
Birch Foods,150,147,2029-11-30,B1,B2,B,N,60
`;
  it("is a CLO's, at par and by the borrower's ratings", async () => {
    const reading = await read(CLO, OPTIONS);
    expect(defaultsOf(reading)).toEqual([true, false]);
    expect(loansOf(reading)[0]).toMatchObject({
      balance: 100,
      ratings: [
        { agency: 'moodys', rating: 'B2' },
        { agency: 'sp', rating: 'B' },
      ],
    });
  });

  it("is a loan fund's holdings if it has shares of net assets", async () => {
    expect((await read(CLO.replace('Spread', '% of Net Assets'), OPTIONS)).format).toBe('holdings');
  });
});

describe('a suggested mapping', () => {
  it("is a tape's for a tape in unknown words", async () => {
    const content =
      'Prestatario,Adeudo,Riesgo,Situación\nAlder Works,100,0.01,Defaulted\nBirch Foods,200,0.02,Current\n';
    const printed = ['Adeudo', 'Riesgo'].reduce(
      (text, heading) => text.replace('ITS HEADING', heading),
      printedIn(await read(content, OPTIONS)),
    );
    const mappings = [columnMappingSchema.parse(JSON.parse(printed))];
    expect(defaultsOf(await read(content, { ...OPTIONS, mappings }))).toEqual([true, false]);
  });

  it('works as printed for unknown statuses, keeps the mapping in use, and makes none current', async () => {
    const content = tape('Code', 'W3', 'W4').replace('PD', 'Risk');
    const given = { name: 'bank', table: 'loan-tape', columns: { status: 'Code', pd: 'Risk' } };
    const printed = printedIn(await read(content, { ...OPTIONS, mappings: [given] }));
    const mappings = [columnMappingSchema.parse(JSON.parse(printed))];
    expect(defaultsOf(await read(content, { ...OPTIONS, mappings }))).toEqual([true, true]);
  });
});

it.each([
  [',JPY m,JPY m,JPY m,,%', 1e6],
  ['YYYY-MM-DD,(EUR 000),(EUR 000),(EUR 000),#,(%)', 1e3],
  ['単位,千円,千円,千円,社,%', 1e3],
])('reads a servicer report with the units %s under its header', async (units, unit) => {
  const reading = await read(
    `Report Date,Pool Balance,Cumulative Defaults,Delinquent 30-59,Obligors,CPR\n${units}\n2026-11-30,800,4,2,120,6\n`,
    { subject: 'D1' },
  );
  expect(errorsOf(reading)).toEqual([]);
  expect(eventsOf(reading, 'performance.reported')[0]?.data).toMatchObject({
    poolBalance: 800 * unit,
    cumulativeDefaults: 4 * unit,
    delinquent30: 2 * unit,
    obligorCount: 120,
    prepaymentRate: 0.06,
  });
});
