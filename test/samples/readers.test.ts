import { readdirSync, readFileSync } from 'node:fs';
import { isRefused, type ReadOptions } from '@notchwatch/readers';
import { expect, it } from 'vitest';
import { errorsOf, eventsOf, read, reportOf, valuesOf } from '../../packages/readers/src/testing.ts';
import { describeWithSamples, samplePath } from '../support/samples.ts';

const sample = (path: string, options?: Partial<ReadOptions>) =>
  read(readFileSync(samplePath(path)), options);
const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
const GIVEN = { subject: 'F1', asOf: '2023-11-14' };

const AMF_MAPPING = {
  name: 'amf',
  table: 'holdings',
  columns: {
    fund_id: 'Fond_ISIN',
    fund_name: 'Fond_namn',
    as_of: 'Kvartalsslut',
    issuer: 'Instrumentnamn',
    isin: 'ISIN_kod_instrument',
    market_value: 'Marknadsvärde',
    country: 'Landkod_Emittent',
    currency: 'Valuta',
    net_assets: 'Fond_förmögenhet',
  },
};

// Totals are the file's own where it states one, and otherwise the plain sum of its value column, made with other tools.
const PORTFOLIOS: [
  path: string,
  subject: string,
  date: string,
  holdings: number,
  total: number,
  options?: Partial<ReadOptions>,
][] = [
  ['holdings/invesco-bsjk-2020-10-09.csv', 'BSJK', '2020-10-09', 13, 657_788_307.89],
  ['holdings/invesco-cltl-2020-10-09.csv', 'CLTL', '2020-10-09', 65, 39_795_168_821.87],
  ['holdings/invesco-gsy-2020-10-09.csv', 'GSY', '2020-10-09', 298, 3_014_523_674.63],
  ['holdings/invesco-pcy-2020-10-09.csv', 'PCY', '2020-10-09', 102, 2_747_972_949.68],
  ['holdings/invesco-pvi-2020-10-09.csv', 'PVI', '2020-10-09', 30, 49_857_655.43],
  ['holdings/ishares-lqd.csv', 'F1', '2023-11-14', 3004, 31_134_609_532.38, GIVEN],
  ['holdings/ishares-near.xlsx', 'BlackRock Short Duration Bond ETF', '2023-11-14', 385, 3_124_765_563.17],
  [
    'holdings/icici-liquid-2025-09-15.xlsx',
    'ICICI Prudential Liquid Fund',
    '2025-09-15',
    145,
    5_234_044.33406198 * 1e5,
  ],
  ['holdings/three-agency-portfolio.xlsx', 'F1', '2023-11-14', 87, 102_524_231.83, GIVEN],
  [
    'holdings/amf-swedish-headers.csv',
    'SE0001184961',
    '2021-12-31',
    20,
    6_267_386_552,
    { mappings: [AMF_MAPPING] },
  ],
  ['holdings/amf-swedish-headers.csv', 'SE0001184961', '2021-12-31', 20, 6_267_386_552],
  [
    'n-mfp/franklin-government-2026-06-30.xml',
    'S000067043',
    '2026-06-30',
    81 + 1,
    745_727_058.11 + 24_798_538.34,
  ],
  ['n-mfp/sec-sample-n-mfp2.xml', 'S000002112', '2016-03-31', 2 + 1, 1234.89],
  ['n-mfp/sec-sample-n-mfp3.xml', 'S000000068', '2016-10-31', 1 + 1, 1234.89],
  ['n-mfp/sec-sample-n-mfp3-amendment.xml', 'S000000068', '2016-10-31', 1 + 1, 1234.89],
  ['n-port/goldman-bond-2023-03-31.xml', 'S000013795', '2023-03-31', 1685 + 1, 376_129_711.56 + 8_897_774.45],
  ['n-port/ast-final-filing-no-holdings.xml', 'S000030880', '2022-12-30', 0, 0],
];
const HISTORIES = ['ratings/moodys-17g7-history-cut-off.csv', 'ratings/demotech-17g7.xml'] as const;

describeWithSamples('real files', () => {
  it('has figures for every file', () => {
    const files = ['holdings', 'n-mfp', 'n-port', 'ratings'].flatMap((folder) =>
      readdirSync(samplePath(folder), { withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ name }) => `${folder}/${name}`),
    );
    expect(files.sort()).toEqual([...new Set(PORTFOLIOS.map(([path]) => path)), ...HISTORIES].sort());
  });

  it.each(PORTFOLIOS)('reads %s', async (path, subjectId, effectiveDate, count, total, options) => {
    const reading = await sample(path, options);
    expect(errorsOf(reading)).toEqual([]);
    expect(reading.events[0]).toMatchObject({ effectiveDate, data: { subjectId } });
    expect(valuesOf(reading)).toHaveLength(count);
    expect(sum(valuesOf(reading))).toBeCloseTo(total, 1);
    // The SEC's specimens hold made-up figures.
    expect(reportOf(reading).doubts !== undefined).toBe(/cltl|sec-sample/.test(path));
  });

  it.each([
    ['holdings/ishares-lqd.csv', /--subject.*--as-of/],
    ['holdings/three-agency-portfolio.xlsx', /--subject.*--as-of/],
    ['n-mfp/schema/eis_NMFP3_Filer.xsd', /XML with the root "xs:schema"/],
  ])('says what %s needs', async (path, advice) => {
    const reading = await sample(path);
    expect(isRefused(reading)).toBe(true);
    expect(errorsOf(reading)[0]?.message).toMatch(advice);
  });

  it("agrees with Franklin's WAM of 53 and WAL of 112", async () => {
    const reading = await sample('n-mfp/franklin-government-2026-06-30.xml');
    expect(reading.checks.slice(1).map(({ stated, computed }) => [stated, computed.toFixed(2)])).toEqual([
      [53, '52.94'],
      [112, '111.66'],
    ]);
    expect(reportOf(reading).investors).toEqual([
      { amount: 753_241_527.25 * 0.6545 },
      { amount: 753_241_527.25 * 0.0945 },
    ]);
    expect(reportOf(reading).liquidity).toHaveLength(21);
  });

  it("warns of CLTL's 33 inflated values", async () => {
    const { problems } = await sample('holdings/invesco-cltl-2020-10-09.csv');
    expect(problems).toMatchObject([
      { severity: 'warning', message: expect.stringMatching(/^33 holdings .* 100 times par/) },
    ]);
  });

  it("splits Invesco's ratings, and takes a call date for a demand date in a fund of demand notes", async () => {
    const { holdings } = reportOf(await sample('holdings/invesco-pvi-2020-10-09.csv'));
    expect(holdings[2]).toMatchObject({
      demandDate: '2020-10-20',
      maturityDate: '2030-07-01',
      ratings: [
        { agency: 'sp', rating: 'AA' },
        { agency: 'moodys', rating: 'Aa2' },
      ],
    });
    expect(holdings.filter(({ demandDate }) => demandDate)).toHaveLength(30 - 1);
  });

  it.each(['bsjk', 'cltl', 'gsy', 'pcy', 'pvi'])(
    'reads the same holdings in %s under any ticker',
    async (fund) => {
      const text = readFileSync(samplePath(`holdings/invesco-${fund}-2020-10-09.csv`), 'utf8');
      const { holdings } = reportOf(await read(text));
      for (const ticker of ['PVI', 'ZZZ']) {
        const renamed = reportOf(await read(text.replaceAll(`\n${fund.toUpperCase()},`, `\n${ticker},`)));
        expect([renamed.subjectId, renamed.holdings]).toEqual([ticker, holdings]);
      }
      expect(holdings.some(({ demandDate }) => demandDate)).toBe(fund === 'pvi');
    },
  );

  it("mends LQD's CUSIPs to those in its ISINs", async () => {
    const us = reportOf(await sample('holdings/ishares-lqd.csv', GIVEN)).holdings.filter(({ isin }) =>
      isin?.startsWith('US'),
    );
    expect(us.length).toBeGreaterThan(2900);
    expect(us.filter(({ securityId, isin }) => securityId !== isin?.slice(2, 11))).toEqual([]);
  });

  it("agrees with each of ICICI's subtotals, and types its rows by section", async () => {
    const reading = await sample('holdings/icici-liquid-2025-09-15.xlsx');
    expect(reading.checks.map(({ agrees }) => agrees)).toEqual(Array(10).fill(true));
    const paper = reportOf(reading).holdings.filter(
      ({ instrumentType }) => instrumentType === 'commercial-paper',
    );
    expect(sum(paper.map(({ marketValue }) => marketValue))).toBeCloseTo(2_699_769.62 * 1e5, 0);
  });

  it("keeps Goldman's 419 negative positions, and no all-zero CUSIP", async () => {
    const { holdings } = reportOf(await sample('n-port/goldman-bond-2023-03-31.xml'));
    expect(holdings.filter(({ marketValue }) => marketValue < 0)).toHaveLength(419);
    expect(holdings.filter(({ securityId }) => securityId === '000000000')).toEqual([]);
  });

  it("loads all of the Moody's history but its cut-off line", async () => {
    const reading = await sample(HISTORIES[0]);
    expect(errorsOf(reading)).toMatchObject([{ row: 12_064, message: expect.stringContaining('cut off') }]);
    expect([reading.rows.read + reading.rows.skipped, reading.rows.refused]).toEqual([12_062, 1]);
    const repsol = eventsOf(reading, 'rating.changed')
      .filter(
        ({ data }) =>
          data.issuer === 'Repsol Oil & Gas Canada Inc.' &&
          !data.securityId &&
          data.ratingClass === 'senior-unsecured' &&
          data.term === 'long',
      )
      .map(({ effectiveDate, data }) => `${effectiveDate} ${data.rating}`);
    expect(repsol.slice(0, 3)).toEqual(['2012-06-15 Baa2', '2014-10-10 Baa3', '2017-06-22 Baa2']);
  });

  it("finds a default for each class in which Moody's withdrew a rating on default", async () => {
    const defaults = eventsOf(await sample(HISTORIES[0]), 'rating.changed')
      .filter(({ data }) => data.rating === 'D' && !data.securityId)
      .map(
        ({ effectiveDate, data }) =>
          `${effectiveDate} ${data.issuer.split(' ')[0]} ${data.ratingClass} ${data.term}`,
      );
    expect(defaults.sort()).toEqual([
      '2018-05-18 Norske issuer long',
      '2018-05-18 Norske senior-unsecured long',
      '2018-05-18 Norske subordinated long',
      '2022-07-12 SAS programme long',
      '2022-07-12 SAS senior-unsecured short',
      '2022-07-12 SAS subordinated long',
    ]);
  });

  it("keeps Demotech's rating apart, on its own scale", async () => {
    const reading = await sample(HISTORIES[1]);
    expect(reading.rows.read).toBe(13);
    expect(reading.events).toMatchObject([
      {
        effectiveDate: '2019-06-13',
        data: { issuer: '360 INSURANCE COMPANY', rating: 'A', ratingClass: 'other' },
      },
    ]);
    expect(reading.problems).toMatchObject([{ severity: 'warning' }]);
  });
});
