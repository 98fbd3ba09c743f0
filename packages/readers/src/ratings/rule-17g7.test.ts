import { describe, expect, it } from 'vitest';
import type { Reading } from '../reading.ts';
import { eventsOf, HISTORY_HEADER, read, tags } from '../testing.ts';

/** Each row is: instrument, year, action class, rating, and optionally the watch. */
const history = (rows: readonly string[], kind = 'Senior Unsecured', agency = "Moody's") =>
  read(
    [
      'rating_agency_name,issuer_name,rating_type_term,instrument_identifier,rating_action_date,rating_action_class,rating,watch_status',
      ...rows.map((row) => {
        const [instrument, year, action = '', rating = '', watch = ''] = row.split(',');
        return `${agency},Harbor Mills,${kind},${instrument},${year}-03-02,${action},${rating},${watch}`;
      }),
    ].join('\n'),
  );

const timeline = (reading: Reading, securityId?: string) =>
  eventsOf(reading, 'rating.changed')
    .filter(({ data }) => data.securityId === securityId)
    .map(({ effectiveDate, data }) => [effectiveDate.slice(0, 4), data.rating, data.watch].join(' ').trim());

const THREE_BONDS = ['1,2020,NW,Baa2', '2,2020,NW,Baa2', '3,2020,NW,Baa2'];

describe("an obligor's rating after one of its three bonds is withdrawn on default", () => {
  it.each([
    ['is not outvoted', [], []],
    ['is not cured by withdrawals', ['1,2022,WO,WR', '2,2022,WE,WR', '3,2023,WO,WR'], []],
    ['is not cured by an affirmation or a watch', ['2,2022,,Baa2', '3,2022,,,Negative'], []],
    ['is not cured by a cut of another bond', ['2,2022,DG,Ca'], []],
    ['is not cured by a rating of the same day', ['4,2021,NW,B3'], []],
    ['ends with a new bond, which old ratings do not outvote', ['4,2022,NW,B3'], ['2022 B3']],
    ['ends with a new rating of the same bond', ['1,2022,NW,Caa1'], ['2022 Caa1']],
    ['ends with an upgrade', ['2,2022,DG,Ca', '2,2023,UP,B2'], ['2023 B2']],
    ['stays ended when an old bond is put on watch', ['4,2022,NW,B3', '2,2023,,,Negative'], ['2022 B3']],
    ['can be withdrawn once it has ended', ['4,2022,NW,B3', '4,2023,WE,WR'], ['2022 B3', '2023 WR']],
  ])('%s', async (_, later, after) => {
    const rows = [...THREE_BONDS, '1,2021,WD,WR', ...later];
    for (const order of [rows, rows.toReversed()])
      expect(timeline(await history(order))).toEqual(['2020 Baa2', '2021 D', ...after]);
  });
});

it.each([
  ['WD', 'WR', 'D'],
  ['WD', '', 'D'],
  ['wd', 'BBB', 'D'],
  ['WE', 'WR', 'WR'],
  ['WO', 'WD', 'WR'],
  ['', 'WD', 'WR'],
  ['WO', 'D', 'D'],
])('reads the action class "%s" with the rating cell "%s" as %s', async (action, cell, rating) => {
  const reading = await history(['1,2020,NW,BBB', `1,2021,${action},${cell}`], 'Senior Unsecured', 'Fitch');
  expect(timeline(reading)).toEqual(['2020 BBB', `2021 ${rating}`]);
});

it('treats a printed default as it treats WD', async () => {
  const rows = ['1,2020,NW,B', '2,2020,NW,B', '3,2020,NW,B', '1,2021,DG,D', '1,2022,WO,NR'];
  expect(timeline(await history(rows, 'Senior Unsecured', 'S&P'))).toEqual(['2020 B', '2021 D']);
});

it.each(['Commercial Paper', 'Senior'])(
  'keeps the default of a short-term series (%s) short-term',
  async (kind) => {
    const reading = await history(['1,2020,NW,P-2', '2,2020,NW,P-2', '3,2020,NW,P-2', '1,2021,WD,WR'], kind);
    expect(reading.events.map(({ data }) => data)).toMatchObject([
      { rating: 'P-2', term: 'short' },
      { rating: 'D', term: 'short' },
    ]);
  },
);

it.each([
  ['On Watch', '2021 A2 developing'],
  ['Under review', '2021 A2 developing'],
  ['On Watch - Possible Downgrade', '2021 A2 negative'],
  ['Not On Watch', undefined],
  ['Off Watch', undefined],
])('reads the watch status "%s"', async (status, change) => {
  expect(timeline(await history(['1,2020,NW,A2', `1,2021,,A2,${status}`]))[1]).toBe(change);
});

it('reads a default and an undirected watch in XBRL, for the security and its issuer', async () => {
  const records = [
    tags({ R: 'BB', RAD: '2020-03-02', RAC: 'NW', RST: 'Senior Unsecured' }),
    tags({ RAD: '2021-03-02', WST: 'On Watch', RST: 'Senior Unsecured' }),
    tags({ R: 'WD', RAD: '2022-03-02', RAC: 'WD', RST: 'Senior Unsecured' }),
    tags({ R: 'WD', RAD: '2023-03-02', RAC: 'WO', RST: 'Senior Unsecured' }),
  ].map((record) => tags({ INRD: record }));
  const reading = await read(
    `<ROCRA><RAN>Fitch Ratings</RAN><ISD><ISSNAME>Harbor Mills</ISSNAME><IND><CUSIP>41150AAA1</CUSIP>${records.join('')}</IND></ISD></ROCRA>`,
  );
  for (const securityId of ['41150AAA1', undefined])
    expect(timeline(reading, securityId)).toEqual(['2020 BB', '2021 BB developing', '2022 D']);
});

it("takes two spellings of an agency's name for one agency", async () => {
  const reading = await read(
    `${HISTORY_HEADER}
Moody's,Harbor Mills,,1,,Baa2,2020-03-02,NW,Senior Unsecured
Moody’s,Harbor Mills,,1,,WR,2021-03-02,WD,Senior Unsecured
Moody's,Harbor Mills,,1,,WR,2022-03-02,WO,Senior Unsecured`,
  );
  expect(timeline(reading)).toEqual(['2020 Baa2', '2021 D']);
});
