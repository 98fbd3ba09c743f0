import { definitionOf } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { errorsOf, read, reportOf, valuesOf } from '../testing.ts';

type Cells = Record<string, string | number>;

/** A table with every column that any of the rows fills. */
function tableOf(...rows: Cells[]): string {
  const full = rows.map((row): Cells => ({ fund_id: 'F1', as_of: '2026-11-30', ...row }));
  const columns = [...new Set([...full.flatMap(Object.keys), 'issuer', 'market_value'])];
  return [columns, ...full.map((row) => columns.map((column) => row[column] ?? '')), []].join('\n');
}

const DETAILS = { obligor_id: 'O-1', lei: 'LEI-1', cik: '77', parent: 'Quay Group', country: 'GB' };
const IDENTITY = { obligorId: 'O-1', lei: 'LEI-1', cik: '77', parent: 'Quay Group', country: 'GB' };
const RATED = { rating: 'Aa3', short_rating: 'P-1', watch: 'negative' };
const RATINGS = [
  { rating: 'Aa3', agency: 'moodys', watch: 'negative' },
  { rating: 'P-1', agency: 'moodys', term: 'short', watch: 'negative' },
];
const partyCells = (column: string, name: string): Cells => ({
  [column]: name,
  ...Object.fromEntries(
    Object.entries({ ...DETAILS, ...RATED, rating_agency: "Moody's" }).map(([key, cell]) => [
      `${column}_${key}`,
      cell,
    ]),
  ),
});
const party = (name: string) => ({ name, ...IDENTITY, ratings: RATINGS });

// prettier-ignore
const ROWS: Cells[] = [
  { instrument_type: 'report', fund_name: 'Harbor Prime', methodology: 'moodys-mmf', model: 'yes', final: 'no', fund_currency: 'USD', fund_country: 'US', regime: 'us', net_assets: 1000, market_nav: 0.9995, stated_wam_days: 30, stated_wal_days: 60, investor_threshold: 50 },
  { instrument_type: 'vrdn', security_id: 'V-1', isin: 'XS0000000017', description: 'Series A', issuer: 'Pier Authority', ...DETAILS, ...RATED, agency: "Moody's", industry: 'Ports', basis: 'guaranteed', defaulted: 'yes', market_value: 400, par_value: 401, currency: 'USD', maturity_date: '2040-01-01', reset_date: '2026-12-02', demand_date: '2026-12-07', purchase_date: '2026-01-05', weekly_liquid: 'yes', ...partyCells('guarantor', 'Quay Bank'), guarantor_share: '60%', demand_provider: 'Dock Bank', demand_provider_conditional: 'yes' },
  { instrument_type: 'repo', security_id: 'R-1', issuer: 'Wharf Securities', market_value: 300, true_sale: 'yes', collateral: 'other', collateral_value: 200, ...partyCells('collateral_issuer', 'Quay Bank') },
  { instrument_type: 'collateral', collateral: 'government', collateral_value: 106 },
  { instrument_type: 'support', security_id: 'V-1', guarantor: 'Mole Assurance', guarantor_share: 0.4 },
  { instrument_type: 'abcp', issuer: 'Jetty Funding', market_value: 200, ranks_with: 'deposit', abcp_support: 'full-client-funding', abcp_bank: 'Dock Bank', abcp_bank_rating: 'A1' },
  { instrument_type: 'fund-share', issuer: 'Buoy Fund', market_value: 105, unnamed_support: 'yes', look_through_wal_days: 45, look_through_rating: 'Aa1' },
  { instrument_type: 'derivative', issuer: 'Dock Bank', market_value: -5, derivative_type: 'protection-bought', notional: 100, ...partyCells('reference_entity', 'Pier Authority'), hedged_security_id: 'V-1', posted_collateral: 4, next_settlement_date: '2026-12-20' },
  { instrument_type: 'investor', investor: 'Alder Pension', amount: 250, channel: 'Portal One', independent: 'yes', affiliated: 'no' },
  { instrument_type: 'investor', market_value: 90 },
  { instrument_type: 'liquidity-line', issuer: 'Quay Bank', ...DETAILS, ...RATED, agency: "Moody's", market_value: 70 },
  { instrument_type: 'liquidity', liquidity_date: '2026-11-30', weekly_liquidity: '52%' },
  { instrument_type: 'liquidity', liquidity_date: '2026-11-27', daily_liquidity: 0.3, weekly_liquidity: 0.5 },
];

// prettier-ignore
const EVENT = {
  type: 'holdings.reported',
  effectiveDate: '2026-11-30',
  data: {
    subjectId: 'F1', name: 'Harbor Prime', methodology: 'moodys-mmf', model: true, final: false, currency: 'USD', country: 'US', regime: 'us', netAssets: 1000, marketNav: 0.9995, stated: { wamDays: 30, walDays: 60 }, investorThreshold: 50,
    investors: [{ name: 'Alder Pension', amount: 250, channel: 'Portal One', independent: true, affiliated: false }, { amount: 90 }],
    liquidityLines: [{ provider: party('Quay Bank'), undrawn: 70 }],
    liquidity: [{ date: '2026-11-27', daily: 0.3, weekly: 0.5 }, { date: '2026-11-30', weekly: 0.52 }],
    holdings: [
      { instrumentType: 'vrdn', securityId: 'V-1', isin: 'XS0000000017', description: 'Series A', issuer: 'Pier Authority', ...IDENTITY, ratings: RATINGS, industry: 'Ports', basis: 'guaranteed', defaulted: true, marketValue: 400, parValue: 401, currency: 'USD', maturityDate: '2040-01-01', resetDate: '2026-12-02', demandDate: '2026-12-07', purchaseDate: '2026-01-05', weeklyLiquid: true,
        supports: [{ role: 'guarantee', provider: party('Quay Bank'), share: 0.6 }, { role: 'demand-feature', provider: { name: 'Dock Bank' }, conditional: true }, { role: 'guarantee', provider: { name: 'Mole Assurance' }, share: 0.4 }] },
      { instrumentType: 'repo', securityId: 'R-1', issuer: 'Wharf Securities', marketValue: 300, trueSale: true, collateral: [{ type: 'other', issuer: party('Quay Bank'), value: 200 }, { type: 'government', value: 106 }] },
      { instrumentType: 'abcp', issuer: 'Jetty Funding', marketValue: 200, ranksWith: 'deposit', abcpSupport: 'full-client-funding', supports: [{ role: 'enhancement', provider: { name: 'Dock Bank', ratings: [{ rating: 'A1' }] } }] },
      { instrumentType: 'fund-share', issuer: 'Buoy Fund', marketValue: 105, unnamedSupport: true, lookThrough: { walDays: 45, rating: 'Aa1' } },
      { instrumentType: 'derivative', issuer: 'Dock Bank', marketValue: -5, derivative: { type: 'protection-bought', notional: 100, reference: party('Pier Authority'), hedgedSecurityId: 'V-1', postedCollateral: 4, nextSettlementDate: '2026-12-20' } },
    ],
  },
};

function fieldsOf(schema: unknown, path: string): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodArray) return fieldsOf(schema.unwrap(), path);
  if (!(schema instanceof z.ZodObject)) return [path];
  return Object.entries(schema.shape).flatMap(([key, field]) => fieldsOf(field, `${path}.${key}`));
}

function filledIn(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => filledIn(item, path));
  if (typeof value !== 'object' || value === null) return value === undefined ? [] : [path];
  return Object.entries(value).flatMap(([key, field]) => filledIn(field, `${path}.${key}`));
}

it('gives the same event as the equivalent JSON', async () => {
  const [table, json] = [await read(tableOf(...ROWS)), await read(JSON.stringify(EVENT))];
  expect([table.problems, json.problems]).toEqual([[], []]);
  expect(table.events).toEqual(json.events);
});

it('has a column for every field of a report and of a holding', async () => {
  const fields = fieldsOf(definitionOf('holdings.reported')?.schema, '').filter((path) =>
    path.startsWith('.data.'),
  );
  const filled = new Set(filledIn(reportOf(await read(tableOf(...ROWS))), '.data'));
  expect(fields).toContain('.data.holdings.supports.provider.ratings.watch');
  // These are the reader's own remarks on a file.
  expect(fields.filter((path) => !filled.has(path))).toEqual([
    '.data.incomplete',
    '.data.doubts.code',
    '.data.doubts.message',
  ]);
});

const BOND = { issuer: 'Quay Bank', instrument_type: 'bond', market_value: 100 };

describe('a report', () => {
  it.each<[Cells, object]>([
    [{ regime: 'None' }, { regime: 'none' }],
    [{ regime: 'LVNAV' }, { regime: 'eu-lvnav' }],
    [{ regime: 'Rule 2a-7' }, { regime: 'us' }],
    [
      { market_nav: '9.999E-01', WLA: '4.5E-01' },
      { marketNav: 0.9999, liquidity: [{ weekly: 0.45 }] },
    ],
    [{ investor_threshold: 5 }, { investors: [], investorThreshold: 5 }],
    [{ 'Weekly liquidity (%)': 45 }, { liquidity: [{ date: '2026-11-30', weekly: 0.45 }] }],
    [{ DLA: 1.5, WLA: 45 }, { liquidity: [{ daily: 0.015, weekly: 0.45 }] }],
  ])('takes %o from a column that every row repeats', async (cells, fields) => {
    expect(reportOf(await read(tableOf({ ...BOND, ...cells }, { ...BOND, ...cells })))).toMatchObject(fields);
  });

  it('may be final with no holdings', async () => {
    const reading = await read(tableOf({ instrument_type: 'report', final: 'yes' }));
    expect(reportOf(reading)).toEqual({ subjectId: 'F1', final: true, holdings: [] });
  });

  it.each(['Investor', 'ｉｎｖｅｓｔｏｒ'])('leaves a row of the type %s out of its total', async (type) => {
    const investor = { issuer: 'Alder Pension', instrument_type: type, market_value: 70 };
    const reading = await read(
      tableOf(BOND, investor, BOND, { fund_id: '', as_of: '', issuer: 'Total', market_value: 200 }),
    );
    expect([reading.problems, valuesOf(reading)]).toEqual([[], [100, 100]]);
  });

  it('reads the rows of a section headed "Top 10 investors" as investors', async () => {
    const heading = { fund_id: 'Top 10 investors', as_of: '' };
    const reading = await read(tableOf(BOND, heading, { issuer: 'Alder Pension', market_value: 70 }));
    expect(reportOf(reading)).toMatchObject({
      holdings: [{}],
      investors: [{ name: 'Alder Pension', amount: 70 }],
    });
  });

  it.each<[Cells, RegExp]>([
    [{ instrument_type: 'investor', issuer: 'Alder Pension' }, /investor needs an amount/],
    [{ instrument_type: 'investor', market_value: 5, as_of: '2026-11-29' }, /no holdings on 2026-11-29/],
    [{ instrument_type: 'liquidity-line', market_value: 5 }, /provider's name/],
    [{ instrument_type: 'liquidity', daily_liquidity: 0.3 }, /needs weekly_liquidity/],
    [{ instrument_type: 'collateral', security_id: 'X', collateral: 'cash' }, /identifier "X"/],
    [{ instrument_type: 'support', issuer: 'Dock Bank' }, /adds nothing/],
    [{ ...BOND, abcp_support: 'some' }, /not one of partial/],
    [{ ...BOND, derivative_type: 'credit default swap' }, /protection-sold/],
  ])('is refused at the row %o', async (row, message) => {
    const reading = await read(tableOf(BOND, row));
    expect(reading.events).toEqual([]);
    expect(errorsOf(reading)).toMatchObject([{ row: 3, message: expect.stringMatching(message) }]);
  });
});

it.each<Cells>([
  { Model: 'Growth' },
  { Final: '2027-03-04' },
  { Methodology: 'Amortised cost' },
  { Regime: 'UCITS' },
  { 'Weekly Liquidity': 'Y' },
  { 'Weekly Liquidity': 1 },
  { 'Market NAV': 2_500_000 },
  { Amount: 'ten lots', Affiliated: 'perhaps', Channel: 'Direct' },
  { Notional: 100, 'Notional Value': 100 },
  { Investor: 'Alder Pension' },
])("reads the same holdings beside a manager's own column %o", async (cells) => {
  expect((await read(tableOf({ ...BOND, ...cells }))).events).toEqual((await read(tableOf(BOND))).events);
});

it.each(['Liquidity', 'Collateral'])('keeps a position of the type %s that has a value', async (type) => {
  expect(valuesOf(await read(tableOf({ ...BOND, instrument_type: type })))).toEqual([100]);
});
