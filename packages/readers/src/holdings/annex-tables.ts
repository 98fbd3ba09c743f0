import type { IsoDate } from '@notchwatch/events';
import type { ReportLists } from '../reading.ts';
import { defineTable, groupRows, type Located, type Table, type TableKind } from '../table/table-kind.ts';
import { withoutEmpty } from '../table/without-empty.ts';
import { HOLDING_COLUMNS } from './columns.ts';
import { investorOf, liquidityLineOf, liquiditySeriesOf } from './liquidity-rows.ts';

// An annex is a table that belongs to a holdings report in the same file.

const text = (...synonyms: string[]) => ({ type: 'text', synonyms }) as const;

/** Either may be left out where only one report could be meant. */
// prettier-ignore
const REPORT = {
  fund_id: { type: 'text', synonyms: HOLDING_COLUMNS.fund_id.synonyms },
  as_of: { type: 'date', synonyms: HOLDING_COLUMNS.as_of.synonyms },
} as const;

function annexAll<Row extends Located & { fund_id?: string; as_of?: IsoDate }>(
  table: Pick<Table<never>, 'annex'>,
  rows: readonly Row[],
  listsOf: (rows: readonly Row[]) => ReportLists,
): void {
  // Spreadsheets often name the fund and date only in the first of their rows.
  let above: Row | undefined;
  const filled = rows.map(
    (row) => (above = { ...row, fund_id: row.fund_id ?? above?.fund_id, as_of: row.as_of ?? above?.as_of }),
  );
  for (const group of groupRows(filled, (row) => `${row.as_of} ${row.fund_id}`)) {
    const [{ fund_id: subjectId, as_of: asOf, line }] = group;
    table.annex({ subjectId, asOf, line, lists: listsOf(group) });
  }
}

const investorsTable = defineTable({
  name: 'investors',
  // prettier-ignore
  columns: {
    ...REPORT,
    investor: text('investor name', 'investors', 'shareholder', 'shareholder name', 'unitholder', 'holder of record', '投資家', '投資家名', '受益者', '受益者名'),
    name: text('holder'),
    amount: { type: 'amount', required: true, synonyms: ['investor amount', 'amount held', 'balance', 'holding', 'investment', 'market value', 'value', '金額', '残高', '保有額'] },
    channel: text('investor channel', 'portal'),
    independent: { type: 'flag', synonyms: ['investor independent'] },
    affiliated: { type: 'flag', synonyms: ['investor affiliated', 'affiliate'] },
    investor_threshold: { type: 'amount', synonyms: ['threshold', 'reporting threshold'] },
  },
  needsOneOf: [['investor', 'channel', 'independent', 'affiliated', 'investor_threshold']],
  // Names beside values also pass for holdings, which would replace the fund's portfolio.
  annex: {
    overHoldingsUnless:
      /issuer|obligor|instrument|securit|cusip|isin|maturity|coupon|^par(value)?$|rating|発行体|銘柄/,
  },
  onBadRow: 'refuse-file',
  build: (table) =>
    annexAll(table, table.rows, (rows) => {
      const [first, ...others] = rows.filter((row) => row.investor_threshold !== undefined);
      const other = others.find((row) => row.investor_threshold !== first?.investor_threshold);
      if (other) table.error(`differs from row ${first?.line}`, other, 'investor_threshold');
      return withoutEmpty({
        investors: rows.map((row) => investorOf(table, { ...row, name: row.investor ?? row.name })),
        investorThreshold: first?.investor_threshold,
      });
    }),
});

const { rating, short_rating, agency, watch, obligor_id, lei, cik, parent, country } = HOLDING_COLUMNS;

const liquidityLinesTable = defineTable({
  name: 'liquidity-lines',
  // prettier-ignore
  columns: {
    ...REPORT,
    provider: { ...text('liquidity provider', 'line provider', 'bank'), required: true },
    undrawn: { type: 'amount', required: true, synonyms: ['undrawn amount', 'undrawn commitment'] },
    rating: text('provider rating', ...rating.synonyms),
    short_rating: text('provider short rating', ...short_rating.synonyms),
    agency, watch, obligor_id, lei, cik, parent, country,
  },
  annex: {},
  onBadRow: 'refuse-file',
  build: (table) =>
    annexAll(table, table.rows, (rows) => ({
      liquidityLines: rows.map((row) => liquidityLineOf(table, row)),
    })),
});

const liquidityTable = defineTable({
  name: 'liquidity',
  // prettier-ignore
  columns: {
    ...REPORT,
    date: { type: 'date', synonyms: ['liquidity date'] },
    daily_liquidity: { type: 'share', synonyms: ['daily liquid assets', 'dla', 'daily'] },
    weekly_liquidity: { type: 'share', required: true, synonyms: ['weekly liquid assets', 'wla', 'weekly'] },
  },
  needsOneOf: [['date', 'as_of']],
  annex: {},
  onBadRow: 'refuse-file',
  build(table) {
    // A lone date column dates the readings, and not the report.
    const column = table.heading('date') ? 'date' : 'as_of';
    const readings = table.rows.flatMap((row) => {
      const { [column]: date, daily_liquidity: daily, weekly_liquidity: weekly } = row;
      if (!date) table.error('is empty', row, column);
      return date ? [{ ...row, as_of: column === 'date' ? row.as_of : undefined, date, daily, weekly }] : [];
    });
    annexAll(table, readings, (rows) => ({ liquidity: liquiditySeriesOf(table, rows) }));
  },
});

export const ANNEX_TABLES: readonly TableKind[] = [investorsTable, liquidityLinesTable, liquidityTable];
