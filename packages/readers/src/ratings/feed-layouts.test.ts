import { expect, it } from 'vitest';
import { errorsOf, eventsOf, read } from '../testing.ts';

async function changesIn(...lines: string[]) {
  const reading = await read(`${lines.join('\n')}\n`);
  expect(errorsOf(reading)).toEqual([]);
  return eventsOf(reading, 'rating.changed').map(({ effectiveDate: date, data }) => ({ date, ...data }));
}

it.each<[string, string, object[]]>([
  [
    'Date,Issuer,Agency,To',
    '2026-12-08,Alder,S&P,BB+/Negative/B',
    [{ rating: 'BB+/Negative' }, { rating: 'B', term: 'short' }],
  ],
  [
    'Issuer,Previous Rating,Rating Date,New Rating,Change Date',
    'Alder,A,2021-03-04,BB+,2026-12-08',
    [{ date: '2026-12-08' }],
  ],
  ['公表日,発行体名,格付,見通し', '2026/12/08,北浜電機,#BB+,ネガティブ', [{ watch: 'negative' }]],
  [
    '日付,発行者,証券コード,種類,変更前,変更後',
    '2026/12/08,北浜電機,6501,発行体格付,A,BB+',
    [{ rating: 'BB+', ratingClass: 'issuer' }],
  ],
  [
    'Date,Issuer,R&I Rating,Action',
    '2026-12-08,Alder,(A),Placed on the Rating Monitor with a view to downgrading',
    [{ watch: 'negative' }],
  ],
  [
    'CRA name,Issuer name,Date,Last rating action,Rating',
    'Fitch Ratings Ltd,Alder,2026-12-08,Placed under negative watch,A',
    [{ agency: 'fitch', watch: 'negative' }],
  ],
  ['Date,Issuer,Rating,Watch', '2026-12-08,Alder,A,ｎｅｇａｔｉｖｅ', [{ watch: 'negative' }]],
  ['Date,Issuer,Class,Rating', '2026-12-08,Alder,CFR,Ba1', [{ ratingClass: 'issuer' }]],
  [
    'ISSUER_NAME,RATING_TYPE,RATING_DATE,RATING,RATING_STATUS',
    'Alder,MR,20261208,A2,NEG',
    [{ agency: 'moodys', watch: 'negative' }],
  ],
  [
    "Date,Issuer,Moody's Old,Moody's New,S&P Old,S&P New",
    '2026-12-08,Alder,A2,Ba1,A,BB',
    [
      { agency: 'moodys', rating: 'Ba1' },
      { agency: 'sp', rating: 'BB' },
    ],
  ],
  [
    'entity_pname,ratingdate,ratingtypecode,ratingsymbol',
    'Alder,2026-12-08,FCLONG,BB+',
    [{ rating: 'BB+', ratingClass: 'issuer' }],
  ],
  [
    'Datum;Emittent;Agentur;Rating alt;Rating neu',
    '08.12.2026;Alder;S&P;A;BB+',
    [{ rating: 'BB+', agency: 'sp' }],
  ],
  [
    'Date,ISIN,Agency,Old Rating,New Rating',
    '2026-12-08,US0378331005,Fitch,A,BB+',
    [{ rating: 'BB+', securityId: 'US0378331005' }],
  ],
  [
    'Date,Issuer,Old LT,New LT,Old ST,New ST,New Outlook',
    '2026-12-08,Alder,AA,AA-,A-1+,A-1,CW Negative',
    [{ rating: 'AA-', watch: 'negative' }, { rating: 'A-1' }],
  ],
])('reads %s', async (headings, row, changes) => {
  expect(await changesIn(headings, row)).toMatchObject(changes);
});

it('names both dates where either could be that of the change', async () => {
  const reading = await read(
    'Issuer,Old Rating,Rating Date,New Rating,Decision Date\nAlder,A,2021-03-04,BB+,2026-12-08\n',
  );
  expect(errorsOf(reading)).toMatchObject([
    { code: 'ambiguous', message: expect.stringMatching(/"Rating Date".*"Decision Date"/) },
  ]);
});

it("takes a watch from a section's heading, for that section alone", async () => {
  const changes = await changesIn(
    'Date,Issuer,From,To',
    'Placed on review for downgrade,,,',
    '2026-12-08,Alder,A2,A2',
    'Upgrades,,,',
    '2026-12-08,Birch,A2,A1',
  );
  expect(changes.map(({ watch }) => watch)).toEqual(['negative', undefined]);
});

it('carries an entity down to its further classes, and no further', async () => {
  const lines = [
    'Entity,Date,Rating Type,Rating',
    'Alder,2026-12-08,Viability,bb+',
    ',2026-12-08,LT IDR,BB+',
  ];
  expect((await changesIn(...lines)).at(-1)).toMatchObject({ issuer: 'Alder', ratingClass: 'issuer' });
  expect(errorsOf(await read([...lines, ',2026-12-08,LT IDR,D\n'].join('\n')))).toMatchObject([{ row: 4 }]);
});

it('asks a feed that lacks a column for that column', async () => {
  const reading = await read(
    'Date,Issuer,Agency,Outlook,ISIN,Verdict\n2026-12-08,Alder,S&P,Stable,US0378331005,x\n',
  );
  expect(errorsOf(reading)[0]?.message).toMatch(
    /looks like a rating-changes table, but has no column for rating/,
  );
});

it.each([
  ['Corporate,Notes 2029,Long Term Rating', 'senior-unsecured'],
  ['Corporate,Notes 2029,', 'senior-unsecured'],
  ['Corporate,Subordinated Notes 2029,Long-term', 'subordinated'],
  ['RMBS,Notes 2029,Long Term Rating', 'other'],
  ['Corporate,Class B Notes,Long Term Rating', 'other'],
])("a history's instrument, %s, is %s", async (cells, ratingClass) => {
  const changes = await changesIn(
    'rating_agency_name,issuer_name,rating,rating_action_date,sec_category,instrument_name,rating_type',
    `Fitch Ratings,Alder,BB,2026-12-05,${cells}`,
  );
  expect(changes).toMatchObject([{ ratingClass }]);
});

it('takes a type of debt for the class, and warns if it knows only some', async () => {
  const lines = ['Date,Issuer,Rating,Debt Type', '2026-12-08,Alder,A,Subordinated Debt'];
  expect(await changesIn(...lines, '2026-12-08,Alder,K2,Short-Term Debt')).toMatchObject([
    { ratingClass: 'subordinated' },
    { term: 'short' },
  ]);
  const { problems } = await read([...lines, '2026-12-08,Birch,A,Sundry', ''].join('\n'));
  expect(problems.map(({ message }) => message).join()).toContain('"Debt Type" names classes');
});
