import { expect, it } from 'vitest';
import { errorsOf, eventsOf, read } from '../testing.ts';

const FILE = `BorrName,BorrState,BankName,GrossApproval,ApprovalDate,ApprovalFiscalYear,TermInMonths,NaicsCode,LoanStatus,PaidInFullDate,ChargeOffDate,GrossChargeOffAmount
Alder Mills,PA,Quay Bank,100,01/05/2015,2015,60,311812,P I F,01/05/2017,,0
Birch Foods,NY,Quay Bank,200,01/05/2015,2015,84,445120,CHGOFF,,06/20/2018,150
Cedar Print,NY,Quay Bank,300,02/05/2015,2015,120,323111,EXEMPT,,,0
Dogwood Gas,TX,Quay Bank,400,02/05/2015,2015,120,447110,PURCH(NOT C/O),,,0
Elm Tools,TX,Quay Bank,500,02/05/2015,2015,120,332216,CANCLD,,,0
`;
const loansOn = async (asOf?: string) =>
  eventsOf(await read(FILE, { subject: 'D1', asOf }), 'loans.reported').flatMap(({ effectiveDate, data }) =>
    data.loans.map(({ obligor, termMonths, defaulted }) => [effectiveDate, obligor, termMonths, defaulted]),
  );

it('reads the pool as it was made, with no hindsight', async () => {
  expect(await loansOn()).toEqual([
    ['2015-02-05', 'Alder Mills', 59, undefined],
    ['2015-02-05', 'Birch Foods', 83, undefined],
    ['2015-02-05', 'Cedar Print', 120, undefined],
    ['2015-02-05', 'Dogwood Gas', 120, undefined],
  ]);
});

it('reads the loans that were outstanding on a later date', async () => {
  expect(await loansOn('2018-02-05')).toEqual([
    ['2018-02-05', 'Birch Foods', 47, undefined],
    ['2018-02-05', 'Cedar Print', 84, undefined],
    ['2018-02-05', 'Dogwood Gas', 84, true],
  ]);
});

it('refuses a status that it does not know', async () => {
  const reading = await read(FILE.replace('EXEMPT', 'MOVED'), { subject: 'D1' });
  expect([reading.events, errorsOf(reading)]).toMatchObject([[], [{ row: 4, column: 'LoanStatus' }]]);
});

it('checks a total row that also adds up the years and codes', async () => {
  const reading = await read(`${FILE}Total,,,1500,,10075,504,1859369,,,,150\n`, { subject: 'D1' });
  expect([errorsOf(reading), reading.checks]).toMatchObject([[], [{ stated: 1500, agrees: true }]]);
});
