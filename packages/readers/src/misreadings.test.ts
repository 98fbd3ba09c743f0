import { parseRating } from '@notchwatch/ratings';
import { describe, expect, it } from 'vitest';
import { errorsOf, eventsOf, read, reportOf, valuesOf, workbook } from './testing.ts';

describe('a feed', () => {
  const feed = (headings: string, cells: string) =>
    read(`Date,Issuer,${headings}\n2026-12-15,Alder Mills,${cells}\n`);

  it.each<[string, string, object[]]>([
    ['Current Rating,Action,Rating Assigned', 'BBB,Downgraded,B', [{ rating: 'B' }]],
    ['Current Rating,Action,Rating Assigned', 'B,Downgraded,BBB', [{ rating: 'B' }]],
    [
      'Rating To,CreditWatch/Outlook From,CreditWatch/Outlook To',
      'BB,Watch Pos,Watch Neg',
      [{ watch: 'negative' }],
    ],
    ['Rating,CreditWatch Implications,Outlook', 'BBB,Negative,NM', [{ watch: 'negative' }]],
    ['Action,To,Outlook', 'On Watch - Possible Downgrade,Baa3,RUR', [{ watch: 'negative' }]],
    ['Rating,Action', 'BBB- Rating Watch Negative,Rating Watch On', [{ watch: 'negative' }]],
    ['Rating,Action,Trend', 'BBB (low),UR-Neg.,--', [{ watch: 'negative' }]],
    ['Rating', 'BBB → BB+', [{ rating: 'BB+' }]],
    ['Rating', 'BBB- -> BB-', [{ rating: 'BB-' }]],
    ['Rating', 'BB from BBB-', [{ rating: 'BB' }]],
    ['Rating', 'BB+ to B', [{ rating: 'B' }]],
    ['Rating', 'B+/RR4', [{ rating: 'B+' }]],
    ['Agency,Country,Rating,Watch', 'S&P,AU,D,', [{ rating: 'D' }]],
    ['Long-Term Rating,Short-Term Rating', 'A,B', [{ rating: 'A' }, { rating: 'B', term: 'short' }]],
    [
      "Moody's,S&P,Fitch",
      'Ba1,BB,NR',
      [
        { agency: 'moodys', rating: 'Ba1' },
        { agency: 'sp', rating: 'BB' },
      ],
    ],
  ])('reads %s: %s', async (headings, cells, changes) => {
    const reading = await feed(headings, cells);
    expect(reading.problems).toEqual([]);
    expect(reading.events.map(({ data }) => data)).toMatchObject(changes);
  });

  it("reads Fitch's outlook after a rating", () => {
    expect(parseRating('BB+ Rating Outlook Negative')).toMatchObject({ symbol: 'BB+', outlook: 'negative' });
  });

  it('is refused when nothing says which rating is new', async () => {
    expect(errorsOf(await feed('Current Rating,Rating Assigned', 'BBB,B'))).toMatchObject([
      { code: 'ambiguous', message: expect.stringContaining('"Current Rating", "Rating Assigned"') },
    ]);
  });

  it.each(['BB-', 'Watch Neg'])('names a column under an unknown heading that holds %s', async (cell) => {
    expect((await feed('Rating,Extra', `BBB,${cell}`)).problems).toMatchObject([
      { message: expect.stringContaining('"Extra"') },
    ]);
  });

  it.each([
    ['Issuer Credit Rating', ['US0378331005', undefined]],
    ['Foreign Currency LT', ['US0378331005']],
  ])('sends a row of the class %s with an ISIN to %j', async (words, ids) => {
    const reading = await feed('ISIN,Rating Type,Rating', `US0378331005,${words},B`);
    expect(eventsOf(reading, 'rating.changed').map(({ data }) => data.securityId)).toEqual(ids);
  });

  it('is not made of holdings that lack their values', async () => {
    expect((await feed("Moody's,S&P,Size", 'A1,A,500')).events).toEqual([]);
  });
});

describe('holdings', () => {
  const options = { subject: 'F1', asOf: '2026-11-30' };
  const holdings = (...lines: string[]) => read(lines.join('\n'), options);
  const TWO = ['Name,Rating,Market Value', 'Alder,A,600', 'Birch,BB,400'];

  it.each([
    ['Portfolio of investments', 0],
    ['Summe Wertpapiervermögen', 0],
    ['Yhteensä', 1],
  ])('leave out the total %s', async (label, warnings) => {
    const reading = await holdings(...TWO, `${label},,1000`);
    expect([valuesOf(reading), reading.problems.length]).toEqual([[600, 400], warnings]);
  });

  it.each(['Cash,', 'Cedar Inc,', 'Cedar,A'])('keep %s though it equals the rows above', async (cells) => {
    expect(valuesOf(await holdings(...TWO, `${cells},1000`))).toEqual([600, 400, 1000]);
  });

  it('leave out sections and totals that stand among quantities', async () => {
    const rows = [
      ['Holding', 'Investment', 'Market value'],
      ['AAA credit rated bonds', null, 55],
      ['£31', 'Alder', 30],
      ['£26', 'Birch', 25],
      ['BBB credit rated bonds', null, 45],
      ['£21', 'Cedar', 35],
      ['£11', 'Damson', 10],
      ['Portfolio of investments', null, 100],
    ];
    const report = reportOf(await read(workbook({ S: rows }), options));
    expect(report.holdings.map(({ issuer }) => issuer)).toEqual(['Alder', 'Birch', 'Cedar', 'Damson']);
  });

  it('doubt weights of 200%', async () => {
    const reading = await holdings('Name,Market Value,Weight', 'Alder,90,90', 'Birch,110,110');
    expect(reportOf(reading).doubts).toMatchObject([{ message: expect.stringContaining('200%') }]);
  });

  it.each(['Mandate', '1_Portfolio_identifying_data'])('are divided by %s', async (heading) => {
    const reading = await read(`${heading},Name,Market Value\nF1,Alder,5\nF2,Alder,6\n`, {
      asOf: options.asOf,
    });
    expect(eventsOf(reading, 'holdings.reported').map(({ data }) => data.subjectId)).toEqual(['F1', 'F2']);
  });

  it('name a column under which the securities repeat', async () => {
    const rows = ['North', 'South'].flatMap((pot) => [1, 2, 3].map((n) => `${pot},S${n},Alder,5`));
    const { problems } = await holdings('Pot,Security ID,Name,Market Value', ...rows);
    expect(problems).toMatchObject([{ message: expect.stringContaining('"Pot"') }]);
  });

  it.each([
    ['Long/Short', -4],
    ['Side', -4],
    ['Term', 4],
  ])('read "Short" under %s as %d', async (heading, value) => {
    const reading = await holdings(`Name,${heading},Market Value`, 'Alder,Long,9', 'Birch,Short,4');
    expect(valuesOf(reading)).toEqual([9, value]);
  });

  it('tell the WAM date from the WAL date', async () => {
    const reading = await holdings(
      'Name,Maturity Date (WAM),Maturity Date (WAL),Final Legal Maturity Date,Value',
      'Alder,2026-12-01,2027-01-15,2027-03-15,5',
    );
    expect(reportOf(reading).holdings).toMatchObject([
      { resetDate: '2026-12-01', demandDate: '2027-01-15', maturityDate: '2027-03-15' },
    ]);
  });

  it('deny a default only in so many words', async () => {
    const reading = await holdings('Name,Defaulted,Market Value', 'Alder,yes,1', 'Birch,no,2', 'Cedar,,4');
    expect(reportOf(reading).holdings.map(({ defaulted }) => defaulted)).toEqual([true, false, undefined]);
  });
});

it.each([
  ['no,', false],
  [',Current', false],
  [',Delinquent', undefined],
  [',', undefined],
  ['yes,Current', true],
  ['no,Defaulted', true],
])('reads the flag and status %s of a loan as defaulted: %s', async (cells, expected) => {
  const reading = await read(
    `deal_id,as_of,obligor,balance,pd,defaulted,status\nD1,2026-11-30,Alder,5,0.01,${cells}\n`,
  );
  expect(eventsOf(reading, 'loans.reported')[0]?.data.loans.map(({ defaulted }) => defaulted)).toEqual([
    expected,
  ]);
});
