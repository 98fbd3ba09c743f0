import { nameKey, obligorKeys } from '@notchwatch/events';
import { parseRating } from '@notchwatch/ratings';
import iconv from 'iconv-lite';
import { describe, expect, it, vi } from 'vitest';
import { isRefused } from './reading.ts';
import {
  errorsOf,
  eventsOf,
  HISTORY_HEADER,
  HOLDINGS,
  nMfp,
  nPort,
  RATING_CHANGES,
  read,
  readAll,
  reportOf,
  tags,
  valuesOf,
  workbook,
} from './testing.ts';

const GIVEN = { subject: 'F1', asOf: '2026-11-30' };
const table = (header: string, ...rows: string[]) => read([header, ...rows, ''].join('\n'), GIVEN);
const clean = await read(HOLDINGS);

describe('encodings, line ends, titles and disclaimers', () => {
  it('reads the clean file', () => {
    expect(clean.problems).toEqual([]);
    expect(reportOf(clean)).toEqual({
      subjectId: 'F1',
      holdings: [
        {
          securityId: 'CP-1',
          issuer: 'Société Boréale',
          instrumentType: 'commercial-paper',
          ratings: [{ rating: 'P-1' }],
          marketValue: 1234567.5,
          parValue: 1235000,
          maturityDate: '2027-01-15',
        },
        {
          securityId: 'B-2',
          issuer: 'Harbor Bank, N.A.',
          instrumentType: 'bond',
          ratings: [{ rating: 'AA-' }],
          marketValue: 2e6,
          parValue: 2e6,
          maturityDate: '2027-03-04',
          resetDate: '2026-12-04',
        },
        { instrumentType: 'cash', marketValue: 50000 },
      ],
    });
  });

  it.each<[string, string | Buffer]>([
    ['a byte-order mark', `\ufeff${HOLDINGS}`],
    ['UTF-16 with a mark', iconv.encode(HOLDINGS, 'utf-16le', { addBOM: true })],
    ['UTF-16 without one', iconv.encode(HOLDINGS, 'utf-16be')],
    ['Windows-1252', iconv.encode(HOLDINGS, 'windows-1252')],
    ['CR', HOLDINGS.replaceAll('\n', '\r')],
    ['CRLF', HOLDINGS.replaceAll('\n', '\r\n')],
    ['no last line end', HOLDINGS.trimEnd()],
    ['a blank line above', `\n\n${HOLDINGS}`],
    ['a title above', `Monthly holdings, unaudited\n\n${HOLDINGS}`],
    [
      'a disclaimer below',
      `${HOLDINGS}\nHoldings may change, and are not advice, an offer, or a forecast.\n"Two\nlines"\n`,
    ],
    ['a disclaimer with no gap', `${HOLDINGS}Source: the manager, unaudited\n`],
    ['a footer', `${HOLDINGS}\nGenerated on,2026-12-01\n`],
    ['a repeated header', HOLDINGS.replace('F1,2026-11-30,,', `${HOLDINGS.split('\n')[0]}\nF1,2026-11-30,,`)],
    ['spaces after commas', HOLDINGS.replace(/,(?! N)/g, ', ')],
    ['trailing separators', HOLDINGS.replaceAll('\n', ',\n')],
    ['a separator line', `sep=,\n${HOLDINGS}`],
  ])('gives the same events with %s', async (_, content) => {
    expect((await read(content)).events).toEqual(clean.events);
  });

  it.each(['shift_jis', 'euc-jp', 'utf-8'])(
    'reads Japanese titles, headings and units in %s',
    async (encoding) => {
      const text =
        'みなと短期ファンド\n令和6年3月31日現在\n銘柄名,種別,格付,評価額（百万円）,償還日\n港商事,社債,A+,"１，２３４",2026年1月4日\n合計,,,1234,\n';
      const reading = await read(iconv.encode(text, encoding));
      expect(reading.problems).toEqual([]);
      expect(reading.events[0]?.effectiveDate).toBe('2024-03-31');
      expect(reportOf(reading)).toMatchObject({
        subjectId: 'みなと短期ファンド',
        currency: 'JPY',
        holdings: [
          {
            issuer: '港商事',
            instrumentType: 'bond',
            marketValue: 1_234_000_000,
            maturityDate: '2026-01-04',
          },
        ],
      });
    },
  );

  it('asks for the encoding of another code page, and takes it', async () => {
    const bytes = iconv.encode(HOLDINGS.replace('Société Boréale', 'Северный банк'), 'windows-1251');
    expect(errorsOf(await read(bytes))).toMatchObject([
      { row: 2, message: expect.stringContaining('--encoding') },
    ]);
    expect(reportOf(await read(bytes, { encoding: 'windows-1251' })).holdings[0]?.issuer).toBe(
      'Северный банк',
    );
    expect(errorsOf(await read(bytes, { encoding: 'klingon' }))[0]?.message).toContain('not a text encoding');
  });

  it.each([
    ['gbk', '华夏银行股份'],
    ['cp949', '한국산업은행'],
  ])('does not take %s for Japanese', async (encoding, name) => {
    expect(
      errorsOf(await read(iconv.encode(HOLDINGS.replace('Société Boréale', name), encoding)))[0]?.message,
    ).toContain('--encoding');
  });

  it('reads XML after a blank line', async () => {
    expect(reportOf(await read(`\r\n${nMfp()}`))).toEqual(reportOf(await read(nMfp())));
  });
});

describe('numbers', () => {
  it('reads semicolons and decimal commas', async () => {
    const text = HOLDINGS.replace(/,(?! N)/g, ';')
      .replace('1234567.5', '1.234.567,50')
      .replace('1235000', '1 235 000')
      .replace('50000', '50.000');
    expect((await read(text)).events).toEqual(clean.events);
  });

  it.each([
    ['1,234', 1234],
    ['(1,234)', -1234],
    ['6.09E7', 60_900_000],
    ['１２３４．５', 1234.5],
    ['$1,234.50', 1234.5],
    ['-$12', -12],
    ['1,234-', -1234],
    ['▲500', -500],
    ["1'234.5", 1234.5],
    ['12,34,567', 1_234_567],
    ['.5', 0.5],
    ['1234,5', 1234.5],
    ['USD 7', 7],
  ])('reads %s', async (written, value) => {
    expect(valuesOf(await table('issuer,market_value', `Harbor,"${written}"`))).toEqual([value]);
  });

  it.each(['12%', '1.2.3', '1,23,4', '12abc', '0x10', 'Infinity', '1e999', '#REF!', '5M'])(
    'refuses %s as an amount',
    async (written) => {
      expect(errorsOf(await table('issuer,rating,market_value', `Harbor,A,"${written}"`))).toMatchObject([
        { row: 2, column: 'market_value' },
      ]);
    },
  );

  it.each(['--', 'N/A', 'Nil', '#N/A'])('takes %s as empty, not zero', async (marker) => {
    expect(
      reportOf(await table('issuer,market_value,par_value', `Harbor,5,${marker}`)).holdings[0],
    ).not.toHaveProperty('parValue');
    expect(
      errorsOf(await table('issuer,rating,market_value', 'Quay,A,1', `Harbor,A,${marker}`)),
    ).toMatchObject([{ row: 3, message: 'is empty' }]);
    expect(
      errorsOf(await table('issuer,market_value', 'Quay,1', `Harbor,${marker}`, 'Pier,2')),
    ).toMatchObject([{ row: 3, message: 'is empty' }]);
  });

  it('asks about 1.234 between semicolons', async () => {
    const text = 'issuer;market_value\nHarbor;1.234\n';
    expect(errorsOf(await read(text, GIVEN))).toMatchObject([
      { row: 2, column: 'market_value', message: expect.stringContaining('--decimal') },
    ]);
    expect(valuesOf(await read(text, { ...GIVEN, decimal: 'comma' }))).toEqual([1234]);
    expect(valuesOf(await read(text, { ...GIVEN, decimal: 'point' }))).toEqual([1.234]);
  });

  it('applies the unit of a heading or title', async () => {
    expect(valuesOf(await table('issuer,Market Value ($000)', 'Harbor,1.1'))).toEqual([1100]);
    expect(valuesOf(await table('Amounts in millions\nissuer,market_value', 'Harbor,1.1'))).toEqual([
      1_100_000,
    ]);
  });
});

describe('dates', () => {
  const maturityOf = async (written: string) =>
    reportOf(await table('issuer,market_value,maturity_date', `Harbor,1,"${written}"`)).holdings[0]
      ?.maturityDate;

  it.each([
    ['15/Aug/2024', '2024-08-15'],
    ['Feb 04, 2009', '2009-02-04'],
    ['2013年1月4日', '2013-01-04'],
    ['令和6年3月31日', '2024-03-31'],
    ['令和元年5月1日', '2019-05-01'],
    ['45292', '2024-01-01'],
    ['20240229', '2024-02-29'],
    ['4-Mar-27', '2027-03-04'],
    ['13/04/2026', '2026-04-13'],
    ['04/13/26', '2026-04-13'],
    ['03.04.2026', '2026-04-03'],
    ['2026-11-30T23:30:00-05:00', '2026-11-30'],
    ['11/30/2026 12:00:00 AM', '2026-11-30'],
  ])('reads %s in any time zone', async (written, date) => {
    for (const zone of ['Pacific/Kiritimati', 'America/Los_Angeles']) {
      vi.stubEnv('TZ', zone);
      expect(await maturityOf(written)).toBe(date);
    }
    vi.unstubAllEnvs();
  });

  it.each(['2026-02-30', '31/31/2026', 'soon', '2027'])('refuses %s', async (written) => {
    await expect(maturityOf(written)).rejects.toThrow('is not a date');
  });

  it('names the column and the option for 03/04/2026', async () => {
    const text = 'issuer,market_value,Maturity\nHarbor,1,03/04/2026\n';
    expect(errorsOf(await read(text, GIVEN))).toMatchObject([
      { row: 2, column: 'Maturity', message: expect.stringContaining('--date-order') },
    ]);
    expect(reportOf(await read(text, { ...GIVEN, dateOrder: 'dmy' })).holdings[0]?.maturityDate).toBe(
      '2026-04-03',
    );
    expect(reportOf(await read(`As of 11/30/2025\n${text}`, GIVEN)).holdings[0]?.maturityDate).toBe(
      '2026-03-04',
    );
  });

  it('refuses a column with both orders', async () => {
    expect(
      errorsOf(
        await table('issuer,market_value,maturity', 'A,1,13/04/2026', 'B,1,14/04/2026', 'C,1,04/15/2026'),
      ),
    ).toMatchObject([{ row: 4 }]);
  });
});

describe('sections and totals', () => {
  const HEADER = 'Name,Rating,Market Value';

  it('leaves out sections and subtotals, and checks them', async () => {
    const reading = await table(
      HEADER,
      'Commercial paper,,',
      'Harbor,P-1,10',
      'Quay,P-1,20',
      'Subtotal,,30',
      'Bonds,,',
      'Pier,A,5',
      'Total bonds,,5',
      'Cash,,2',
      'Total,,37',
    );
    expect(
      reportOf(reading).holdings.map(({ instrumentType, marketValue }) => `${instrumentType} ${marketValue}`),
    ).toEqual(['commercial-paper 10', 'commercial-paper 20', 'bond 5', 'cash 2']);
    expect(reading.checks.map(({ computed, agrees }) => [computed, agrees])).toEqual([
      [30, true],
      [5, true],
      [37, true],
    ]);
    expect(reading.rows).toEqual({ read: 4, skipped: 5, refused: 0 });
  });

  it('knows a subtotal that stands above its rows, or has no label', async () => {
    expect(
      valuesOf(
        await table(
          HEADER,
          'Total,,35',
          'Debt instruments,,35',
          'Bonds,,30',
          'Harbor,A,10',
          'Quay,A,20',
          'Bills,,5',
          'Pier,A,5',
        ),
      ),
    ).toEqual([10, 20, 5]);
    expect(valuesOf(await table(HEADER, 'Harbor,A,10', 'Quay,A,20', ',,30'))).toEqual([10, 20]);
  });

  it('finds a total whose label is in the fund column', async () => {
    const reading = await read(`${HOLDINGS}Total,,,,,,3284567.5,3235000,,\n`);
    expect(reading.events).toEqual(clean.events);
    expect(reading.checks).toMatchObject([{ agrees: true }]);
  });

  it('carries a total that disagrees into the report', async () => {
    const reading = await table(HEADER, 'Harbor,A,10', 'Quay,A,20', 'Total,,45');
    expect(reading.problems).toMatchObject([{ severity: 'warning', row: 4 }]);
    expect(reportOf(reading).doubts).toMatchObject([{ code: 'totals-differ' }]);
  });

  it('keeps an issuer whose name begins with Total, and a holding that equals the next ones', async () => {
    expect(valuesOf(await table(HEADER, 'Harbor,A,10', 'Total Capital SA,,10', 'Total Marine,A,20'))).toEqual(
      [10, 10, 20],
    );
    expect(valuesOf(await table(HEADER, 'Harbor,,30', 'Quay,A,10', 'Pier,A,20'))).toEqual([30, 10, 20]);
    expect(valuesOf(await table(HEADER, 'US Treasury Bills,,10', 'Quay,A,10'))).toEqual([10, 10]);
    expect(valuesOf(await table(HEADER, 'Harbor Securities Inc,,10', 'Quay,A,10'))).toEqual([10, 10]);
  });
});

describe('identifiers and names', () => {
  it('counts every row of one CUSIP', async () => {
    expect(
      valuesOf(
        await table(
          'cusip,issuer,market_value',
          '037833100,Harbor,5',
          '037833100,Harbor,5',
          '037833100,Harbor,-2',
        ),
      ),
    ).toEqual([5, 5, -2]);
  });

  it('keeps a holding with a placeholder or mangled CUSIP, and mends what it can', async () => {
    const { holdings } = reportOf(
      await table(
        'cusip,isin,issuer,market_value',
        '000000000,,A,1',
        'N/A,,B,1',
        '3.45E+71,,C,1',
        '37833100,,D,1',
        '3.78E+07,US0378331005,E,1',
      ),
    );
    expect(holdings.map(({ securityId }) => securityId)).toEqual([
      undefined,
      undefined,
      undefined,
      '037833100',
      '037833100',
    ]);
  });

  it('keeps an unknown obligor, unrated', async () => {
    expect(
      reportOf(await table('security_id,issuer,rating,market_value', 'X?1,Nobody Knows,NR,9')).holdings,
    ).toEqual([{ securityId: 'X?1', issuer: 'Nobody Knows', instrumentType: 'bond', marketValue: 9 }]);
  });

  it('gives one key to two spellings, and two to a bank and its trust', async () => {
    const { holdings } = reportOf(
      await table(
        'name,market_value',
        'Harborgroup Inc.,1',
        'HARBORGROUP INC 4.5% 2030,1',
        'Bank of Quay,1',
        'Bank of Quay Trust,1',
      ),
    );
    const [a, b, c, d] = holdings.map(({ issuer }) => nameKey(issuer ?? ''));
    expect(a).toBe(b);
    expect(c).not.toBe(d);
  });

  it('reads the aliases and identifiers that join a changed name', async () => {
    const [event] = eventsOf(
      await read('name,cik,aliases,parent\nHarbor Bank,0000123,"Quay Bank; Pier, Ltd",Harbor Group\n'),
      'obligor.registered',
    );
    expect(event?.data).toMatchObject({ aliases: ['Quay Bank', 'Pier, Ltd'], parent: 'Harbor Group' });
    expect(event && obligorKeys(event.data)).toContain('cik:123');
  });

  it.each(['=SUM(A1:A9)', '<script>alert(1)</script>', `O'Harbor "The Bank"; DROP TABLE`, '__proto__'])(
    'keeps %s as text',
    async (name) => {
      expect(
        reportOf(await table('issuer,market_value', `"${name.replaceAll('"', '""')}",1`)).holdings[0]?.issuer,
      ).toBe(name);
    },
  );
});

describe('doubtful values', () => {
  it('names the rows near 100 times par, and keeps rows out of the event', async () => {
    const rows = ['Harbor,100,100', 'Quay,10050,100'];
    const reading = await table('issuer,market_value,par_value', ...rows);
    expect(reading.problems).toMatchObject([
      { severity: 'warning', row: 3, message: expect.stringContaining('100 times par') },
    ]);
    expect(reportOf(reading).doubts).toMatchObject([{ code: 'value-far-from-par' }]);
    expect((await table('\n\nissuer,market_value,par_value', ...rows)).events).toEqual(reading.events);
  });

  it('warns of thousands in one month and units in the next', async () => {
    const { problems } = await table(
      'as_of,issuer,market_value',
      '2026-10-31,Harbor,5000',
      '2026-11-30,Harbor,5000000',
    );
    expect(problems).toMatchObject([
      { severity: 'warning', row: 3, message: expect.stringContaining('other units') },
    ]);
  });

  it('warns of mixed currencies, unless a rate or the weights settle it', async () => {
    const mixed = await table('issuer,market_value,currency', 'A,100,USD', 'B,100,USD', 'C,15000,JPY');
    expect(mixed.problems).toMatchObject([{ severity: 'warning', row: 4 }]);
    expect(reportOf(mixed).doubts).toMatchObject([{ code: 'mixed-currencies' }]);
    const rated = await table(
      'issuer,market_value,currency,rate_to_fund_currency',
      'A,100,USD,',
      'C,80,EUR,1.25',
    );
    expect([valuesOf(rated), rated.problems]).toEqual([[100, 100], []]);
    expect(
      (await table('issuer,market_value,currency,Weight (%)', 'A,75,USD,75%', 'C,25,JPY,25%')).problems,
    ).toEqual([]);
  });
});

describe('funds and their filings', () => {
  it('refuses no holdings beside positive net assets', async () => {
    const reading = await read(nMfp({ body: '' }));
    expect(isRefused(reading)).toBe(true);
    expect(errorsOf(reading)[0]?.message).toContain('net assets are 1,000');
    expect(isRefused(await table('issuer,market_value', 'Total net assets,1000'))).toBe(true);
  });

  it('reports a final filing with no holdings as closed', async () => {
    expect(reportOf(await read(nMfp({ body: '', general: { finalFilingFlag: 'Y' } })))).toMatchObject({
      final: true,
      holdings: [],
    });
  });

  it('gives each fund and date its own report', async () => {
    const reading = await read(
      'fund,date,issuer,market_value\nF1,2026-11-30,A,1\nF2,2026-11-30,A,2\nF1,2026-10-31,A,3\nF1,2026-11-30,B,4\n',
    );
    expect(
      eventsOf(reading, 'holdings.reported').map(({ effectiveDate, data }) => [
        effectiveDate,
        data.subjectId,
        data.holdings.length,
      ]),
    ).toEqual([
      ['2026-10-31', 'F1', 1],
      ['2026-11-30', 'F1', 2],
      ['2026-11-30', 'F2', 1],
    ]);
    expect(reportOf(await read(nMfp({ general: { cik: 7, seriesId: 'S000000009' } }))).subjectId).toBe(
      'S000000009',
    );
  });

  it('dates an amendment as the month that it amends, and ranks it by when it was signed', async () => {
    const filings = [nMfp(), nMfp({ type: 'N-MFP3/A' }), nMfp({ type: 'N-MFP3/A', signed: '2027-01-05' })];
    const events = (await Promise.all(filings.map((filing) => read(filing)))).map(
      (reading) => reading.events[0],
    );
    expect(events.map((event) => [event?.effectiveDate, event?.revision])).toEqual([
      ['2026-11-30', undefined],
      ['2026-11-30', 20261207],
      ['2026-11-30', 20270105],
    ]);
  });

  it('reads a derivative with a currency and no amount, and negative positions', async () => {
    const swap = tags({
      swapDeriv: tags({
        counterparties: tags({ counterpartyName: 'Harbor Bank' }),
        curCd: 'EUR',
        notionalAmt: 'N/A',
      }),
    });
    const { holdings } = reportOf(
      await read(
        nPort([
          tags({ name: 'N/A', valUSD: -5, assetCat: 'DIR', derivativeInfo: swap }),
          tags({ name: 'Quay', valUSD: -99, assetCat: 'DBT' }),
        ]),
      ),
    );
    expect(holdings).toEqual([
      { issuer: 'Harbor Bank', instrumentType: 'derivative', marketValue: -5, derivative: { type: 'swap' } },
      { issuer: 'Quay', instrumentType: 'bond', marketValue: -99 },
    ]);
  });
});

describe('ratings', () => {
  it.each([
    ['R-1 L', ['R-1 L']],
    ['(P)A2', ['(P)A2']],
    ['BBB+/A3', ['BBB+', 'A3']],
    ['#A/Negative', ['#A/Negative']],
  ])('keeps %s whole', async (cell, expected) => {
    const ratings =
      reportOf(await table('issuer,rating,market_value', `Harbor,${cell},1`)).holdings[0]?.ratings ?? [];
    expect(ratings.map(({ rating }) => rating)).toEqual(expected);
    expect(ratings.map(({ rating }) => parseRating(rating).status)).toEqual(expected.map(() => 'rated'));
  });

  it('keeps the classes of a history apart, and lets a new rating stand over a withdrawal', async () => {
    const rows = [
      ',Harbor,,,A1,2020-01-06,NW,LT Issuer Rating',
      'Harbor,,1,,A2,2020-01-06,NW,Senior Unsecured',
      'Harbor,,2,,A2,2020-02-03,NW,Senior Unsecured',
      'Harbor,,3,,Baa1,2020-01-06,NW,Subordinate',
      'Harbor,,4,,(P)A2,2020-01-06,NW,Senior Unsecured MTN',
      'Harbor,,5,,P-1,2020-01-06,NW,Commercial Paper',
      'Harbor,,1,,WR,2021-01-04,WE,Senior Unsecured',
      'Harbor,,6,,A3,2022-01-03,NW,Senior Unsecured',
      'Harbor,,2,,WR,2022-01-03,WE,Senior Unsecured',
      'Harbor,,6,,WR,2023-01-03,WO,Senior Unsecured',
    ];
    const reading = await table(HISTORY_HEADER, ...rows.map((row) => `Moody's,${row}`));
    expect(
      eventsOf(reading, 'rating.changed')
        .map(({ effectiveDate, data }) => `${data.ratingClass} ${data.term} ${effectiveDate} ${data.rating}`)
        .sort(),
    ).toEqual([
      'issuer long 2020-01-06 A1',
      'programme long 2020-01-06 (P)A2',
      'senior-unsecured long 2020-01-06 A2',
      'senior-unsecured long 2022-01-03 A3',
      'senior-unsecured long 2023-01-03 WR',
      'senior-unsecured short 2020-01-06 P-1',
      'subordinated long 2020-01-06 Baa1',
    ]);
  });
});

describe('broken rows', () => {
  it.each([
    ['too few cells', HOLDINGS.replace(',AA-', ''), 3],
    ['too many', HOLDINGS.replace('"Harbor Bank, N.A."', 'Harbor Bank, N.A.'), 3],
    ['one too many, ending in an empty cell', HOLDINGS.replace('1234567.5', '1234,567.5'), 2],
    ['a cut in a row', HOLDINGS.slice(0, -7), 4],
    ['a cut in the first cell', `${HOLDINGS}F`, 5],
    ['a cut in a quoted cell', HOLDINGS.slice(0, HOLDINGS.indexOf('N.A.')), 3],
    ['a bad row after a cell of two lines', HOLDINGS.replace('Bank, ', 'Bank,\n').replace('50000', 'x'), 5],
  ])('refuses a whole portfolio for %s', async (_, text, row) => {
    const reading = await read(text);
    expect(errorsOf(reading)).toMatchObject([{ row }]);
    expect(reading.events).toEqual([]);
  });

  it('loads the good rows of a rating feed', async () => {
    const reading = await read(
      `${RATING_CHANGES}2026-13-45,Fitch,Quay,A,\n2026-12-15,Fitch,Quay,A,sideways\n2026-12-16,Fit`,
    );
    expect(reading.events).toEqual((await read(RATING_CHANGES)).events);
    expect(errorsOf(reading).map(({ row, column }) => [row, column])).toEqual([
      [4, 'date'],
      [5, 'watch'],
      [6, undefined],
    ]);
    expect(reading.rows).toEqual({ read: 2, skipped: 0, refused: 3 });
  });
});

describe('workbooks', () => {
  const rows = HOLDINGS.trim()
    .split('\n')
    .map((line) =>
      line.split(/,(?! N)/).map((cell) => (/^[\d.]+$/.test(cell) ? Number(cell) : cell.replaceAll('"', ''))),
    );

  it.each(['xlsx', 'xls', 'xlsb', 'xlml', 'ods'] as const)(
    'finds the second sheet of %s by content',
    async (type) => {
      const reading = await read(workbook({ Notes: [['Not advice']], Positions: rows }, type));
      expect(reading.layout.sheet).toBe('Positions');
      expect(reading.events).toEqual(clean.events);
    },
  );

  it.each([
    [false, 45292],
    [true, 43830],
  ])('reads a date cell (from 1904: %s)', async (from1904, serial) => {
    const sheet = [
      ['issuer', 'market_value', 'maturity'],
      ['Harbor', 1, { t: 'n', v: serial, z: 'm/d/yy' }],
    ];
    expect(
      reportOf(await read(workbook({ Sheet: sheet }, 'xlsx', from1904), GIVEN)).holdings[0]?.maturityDate,
    ).toBe('2024-01-01');
  });

  it('takes the error #N/A as empty, and refuses other errors', async () => {
    const withError = (code: number) =>
      read(
        workbook({
          Sheet: [
            ['issuer', 'market_value', 'rating'],
            ['Harbor', 1, { t: 'e', v: code }],
          ],
        }),
        GIVEN,
      );
    expect(valuesOf(await withError(0x2a))).toEqual([1]);
    expect(errorsOf(await withError(0x17))).toMatchObject([{ row: 2, column: 'rating' }]);
  });

  it('reads 12% alike as text, as a formatted cell and under a percent heading', async () => {
    const sheet = [
      ['obligor', 'balance', 'PD (%)'],
      ['A', 1, '12%'],
      ['B', 1, { t: 'n', v: 0.12, z: '0%' }],
      ['C', 1, 12],
    ];
    expect((await read(workbook({ Sheet: sheet }), GIVEN)).events).toMatchObject([
      { data: { loans: [{ pd: 0.12 }, { pd: 0.12 }, { pd: 0.12 }] } },
    ]);
  });

  it('reads each fund from its own sheet, and asks when two sheets are rivals', async () => {
    const other = rows.map((row) => row.map((cell) => (cell === 'F1' ? 'F2' : cell)));
    expect((await readAll(workbook({ One: rows, Two: other }))).map(({ file }) => file)).toEqual([
      'input [One]',
      'input [Two]',
    ]);
    const rivals = workbook({ All: rows, Top: rows.slice(0, 2) });
    expect(errorsOf(await read(rivals))[0]?.message).toContain('--sheet');
    expect((await read(rivals, { sheet: 'all' })).events).toEqual(clean.events);
    expect(errorsOf(await read(rivals, { sheet: 'None' }))[0]?.message).toContain('"All", "Top"');
  });
});
