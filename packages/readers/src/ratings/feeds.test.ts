import { parseRating } from '@notchwatch/ratings';
import { describe, expect, it } from 'vitest';
import { errorsOf, eventsOf, read } from '../testing.ts';

const feed = (headings: string, cells: string) =>
  read(`Date,Agency,Issuer,${headings}\n2026-12-02,Moody's,Alder Mills,${cells}\n`);
const changesIn = async (reading: ReturnType<typeof read>) =>
  eventsOf(await reading, 'rating.changed').map(({ data }) => data);

it.each([
  ['Rating,New Rating', 'A1,Baa1'],
  ['Current Rating,New Rating', 'A1,Baa1'],
  ['To,From', 'Baa1,A1'],
  ['Prior,Current', 'A1,Baa1'],
  ['Rating (Old),Rating (New)', 'A1,Baa1'],
  ['Previous Rating,Rating', 'A1,Baa1'],
  ['Last Rtg,Curr Rtg', 'A1,Baa1'],
])('takes the new rating of %s', async (headings, cells) => {
  expect(await changesIn(feed(headings, cells))).toMatchObject([{ rating: 'Baa1' }]);
});

it.each([
  ['A1,Baa1,,', true],
  [',Baa1,,', true],
  [',Baa1,Senior Unsecured,Downgrade', true],
  ['Baa1,Baa1,,', undefined],
  ['Baa2,Baa1,,', undefined],
  [',Baa1,,Upgrade', undefined],
  [',Baa1,,Affirmed', undefined],
  ['A1,Baa1,Subordinated,', undefined],
  ['A1 (sf),Baa1 (sf),,', undefined],
  ['P-1,P-2,,', undefined],
])("whether a bond's row %s bears on its issuer is %s", async (cells, expected) => {
  const changes = await changesIn(feed('ISIN,Old Rating,New Rating,Class,Action', `XS0000000009,${cells}`));
  expect(changes.map(({ bearsOnIssuer }) => bearsOnIssuer)).toEqual([expected]);
});

it.each([
  ['Jamaica', 'JM'],
  ['Offshore', undefined],
])('reads the country %s as %s, and keeps the row', async (cell, expected) => {
  const changes = await changesIn(feed('Country,Rating', `${cell},Baa1`));
  expect(changes.map(({ country }) => country)).toEqual([expected]);
});

describe('a row with no new rating', () => {
  const HEADINGS = 'Rating,New Rating,Outlook,Action';

  it.each([
    'A1,,Negative,',
    'A1,,,Affirmed',
    'A1,Affirmed,,',
    ',,,Outlook revised to negative',
    ',,,Removed from watch',
  ])('changes nothing: %s', async (cells) => {
    const reading = await feed(HEADINGS, cells);
    expect([reading.events, errorsOf(reading), reading.rows.skipped]).toEqual([[], [], 1]);
  });

  it.each([
    ['A1,,,Placed on review for downgrade', { watch: 'negative' }],
    ['A1,,Watch Pos,', { watch: 'positive' }],
    [',,RUR,', { watch: 'developing' }],
    [',Negative Watch,,', { watch: 'negative' }],
    ['A1,,,Withdrawn', { rating: 'WR' }],
    ['A1,,,Default', { rating: 'D' }],
  ])('gives only what it says: %s', async (cells, news) => {
    expect(await changesIn(feed(HEADINGS, cells))).toEqual([
      { issuer: 'Alder Mills', agency: 'moodys', ...news },
    ]);
  });

  it.each(['A1,,Negative,Downgrade', 'A1,,,'])('is an error where news may be lost: %s', async (cells) => {
    expect(errorsOf(await feed(HEADINGS, cells))).toHaveLength(1);
  });
});

it.each([
  ['Senior Preferred (Foreign)', 'senior-unsecured'],
  ['Senior Non-Preferred', 'subordinated'],
  ['BACKED Senior Unsecured', 'senior-unsecured'],
  ['Foreign Currency LT', 'issuer'],
  ['Long-Term Issuer Default Rating', 'issuer'],
  ['National Long-Term Rating', 'other'],
  ['Preferred Stock', 'subordinated'],
])('reads the class %s', async (words, ratingClass) => {
  const reading = feed('Rating,Class', `A1,${words}`);
  expect(await changesIn(reading)).toMatchObject([{ ratingClass }]);
  expect((await reading).problems).toEqual([]);
});

it.each(['D-PD', 'Ca-PD/LD', 'Caa2-PD /LD'])("reads %s as the obligor's default", async (rating) => {
  expect(parseRating(rating)).toMatchObject({ status: 'rated', notch: 22 });
  expect(await changesIn(feed('Rating,Class', `${rating},Probability of Default`))).toMatchObject([
    { rating, ratingClass: 'issuer' },
  ]);
});

describe('a history', () => {
  const history = (...rows: string[]) =>
    read(
      [
        'rating_agency_name,issuer_name,issuer_identifier,instrument_identifier,CUSIP_number,rating,rating_action_date,rating_type_term',
        ...rows.map((row) => `Moody's,${row}`),
      ].join('\n'),
    );
  const ratingsIn = async (reading: ReturnType<typeof read>, securityId?: string) =>
    (await changesIn(reading)).filter((data) => data.securityId === securityId).map(({ rating }) => rating);

  it('keeps a CUSIP that is carried over from the next instrument', async () => {
    const reading = history(
      'Alder,1,10,037833100,A1,2020-01-02,Senior Unsecured',
      'Alder,1,11,037833100,Ba1,2021-01-02,Subordinate',
      'Alder,1,11,037833100,WR,2022-01-02,Subordinate',
    );
    expect(await ratingsIn(reading, '037833100')).toEqual(['A1']);
  });

  it('keeps two issuers of one name apart', async () => {
    const reading = history(
      'Alder,1,10,,A1,2020-01-02,Senior Unsecured',
      'Alder,1,11,,A1,2020-01-02,Senior Unsecured',
      'Alder,2,12,,B1,2021-01-02,Senior Unsecured',
    );
    expect(await ratingsIn(reading)).toEqual(['A1', 'B1']);
  });

  it('ends a limited default with the next probability of default', async () => {
    const rows = ['B3-PD,2020', 'Ca-PD/LD,2021', 'Caa1-PD,2022'].map(
      (step) => `Alder,1,,,${step}-01-02,Probability of Default`,
    );
    const ofIssuer = (await changesIn(history(...rows))).filter(
      ({ ratingClass }) => ratingClass === 'issuer',
    );
    expect(ofIssuer.map(({ rating }) => rating)).toEqual(['Ca-PD/LD', 'Caa1']);
  });

  it('registers the CUSIP prefixes that only one issuer has', async () => {
    const reading = await history(
      'Alder,1,10,037833100,A1,2020-01-02,Senior Unsecured',
      'Alder,1,11,126650CZ1,A1,2020-01-02,Senior Unsecured',
      'Birch,2,12,126650100,A1,2020-01-02,Senior Unsecured',
    );
    expect(eventsOf(reading, 'obligor.registered').map(({ data }) => data)).toEqual([
      { name: 'Alder', cusipPrefixes: ['037833'] },
    ]);
  });
});

describe('a row with several ratings', () => {
  const newsOf = async (headings: string, cells: string) =>
    (await changesIn(feed(headings, cells))).map(({ rating, watch }) => [rating, watch].join(' ').trim());

  // P-1 goes with Aaa to A2, and P-2 with A3 to Baa2.
  it.each([
    ['Rating,ST Rating,Watch', 'Aa2,P-1,negative', ['Aa2 negative', 'P-1']],
    ['Rating,ST Rating,Watch', 'A2,P-1,negative', ['A2 negative', 'P-1 negative']],
    ['Rating,ST Rating,Watch', 'A2,P-1,positive', ['A2 positive', 'P-1']],
    ['Rating,ST Rating,Watch', ',P-1,negative', ['P-1 negative']],
    ['Rating,Watch', 'Aa2/P-1,negative', ['Aa2 negative', 'P-1']],
    ['Rating,ST Rating,Action', 'Aa2,P-1,Placed on review for downgrade', ['Aa2 negative', 'P-1']],
    ['Rating,ST Rating,Watch,ST Watch', 'A2,P-1,negative,', ['A2 negative', 'P-1']],
    ['Rating,ST Rating,LT Watch,ST Watch', 'Aa2,P-1,,negative', ['Aa2', 'P-1 negative']],
    ['Rating,ST Rating,Action', 'A2,P-1,LT on review for downgrade; ST affirmed', ['A2 negative', 'P-1']],
    ['Rating,ST Rating,Action', 'A2,P-1,Short-term rating withdrawn', ['A2', 'WR']],
    ['Rating,ST Rating,Action', 'A2,WR,Withdrawn', ['A2', 'WR']],
    ['Rating,ST Rating,Action', 'A2,P-1,Withdrawn', ['WR', 'WR']],
    ['Rating,ST Rating,Action', 'A1,Affirmed,Downgrade', ['A1']],
    ["Moody's,S&P,Watch", 'A1,A+,negative', ['A1 negative', 'A+']],
    ["Moody's,S&P,S&P Watch", 'A1,A+,negative', ['A1', 'A+ negative']],
  ])('%s: %s', async (headings, cells, news) => {
    expect(await newsOf(headings, cells)).toEqual(news);
    expect((await feed(headings, cells)).problems).toEqual([]);
  });

  it('keeps a watch that could be any agency’s, and says so', async () => {
    const reading = read("Date,Issuer,Moody's,S&P,Watch\n2026-12-02,Alder Mills,A1,A+,negative\n");
    expect(await changesIn(reading)).toMatchObject([{ watch: 'negative' }, { watch: 'negative' }]);
    expect((await reading).problems).toMatchObject([
      { row: 2, message: expect.stringMatching(/which agency/) },
    ]);
  });
});
