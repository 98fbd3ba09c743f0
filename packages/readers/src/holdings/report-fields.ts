import type { HoldingsReport, Regime } from '@notchwatch/events';
import { quote } from '../findings.ts';
import type { ReportLists } from '../reading.ts';
import type { Table } from '../table/table-kind.ts';
import { withoutEmpty } from '../table/without-empty.ts';
import type { HoldingColumns, HoldingRow } from './columns.ts';
import type { HoldingRows } from './holding-rows.ts';
import { investorOf, liquidityLineOf, liquiditySeriesOf } from './liquidity-rows.ts';
import { memoKindOf } from './row-kinds.ts';
import { REGIME } from './term-columns.ts';

type HoldingsTable = Table<HoldingColumns>;

/** A figure of the whole report may stand in any one of its rows, or in all of them. */
function stated<Column extends keyof HoldingColumns>(
  table: HoldingsTable,
  rows: readonly HoldingRow[],
  column: Column,
): HoldingRow[Column] | undefined {
  const first = table.heading(column) ? rows.find((row) => row[column] !== undefined) : undefined;
  const other = first && rows.find((row) => (row[column] ?? first[column]) !== first[column]);
  if (!other) return first?.[column];
  table.warn(`differs from row ${first.line} of the same report, so it is left out`, other, column);
  return undefined;
}

function regimeOf(table: HoldingsTable, rows: readonly HoldingRow[]): Regime | undefined {
  const text = stated(table, rows, 'regime');
  if (text === undefined) return undefined;
  if (REGIME.test(text)) {
    if (/nav/i.test(text))
      return /lvnav/i.test(text) ? 'eu-lvnav' : /vnav/i.test(text) ? 'eu-vnav' : 'eu-cnav';
    return /^us$|2a/i.test(text) ? 'us' : 'none';
  }
  table.error(
    `${quote(text)} is not one of us, eu-cnav, eu-lvnav, eu-vnav, none`,
    rows.find((row) => row.regime),
    'regime',
  );
  return undefined;
}

function listsOf(
  table: HoldingsTable,
  reader: HoldingRows,
  rows: readonly HoldingRow[],
  memos: readonly HoldingRow[],
): ReportLists {
  const amountIn = (row: HoldingRow, own: number | undefined) => {
    const amount = own ?? row.amount ?? (row.market_value as number | undefined);
    return amount && amount * (row.rate_to_fund_currency ?? 1);
  };
  const ofKind = (kind: string) => memos.filter((row) => memoKindOf(row) === kind);
  const investors = ofKind('investor').map((row) =>
    investorOf(table, { ...row, name: row.investor ?? row.issuer, amount: amountIn(row, row.amount) }),
  );
  const investorThreshold = stated(table, rows, 'investor_threshold') ?? stated(table, memos, 'threshold');
  const lines = ofKind('liquidity-line').map((row) => {
    const provider = (row.issuer as string | undefined) ?? row.demand_provider;
    const line = { ...row, provider, undrawn: amountIn(row, row.undrawn) };
    const ratings = reader.ratingsOf(row);
    return liquidityLineOf(table, line, ratings?.length ? ratings : undefined);
  });
  const bare = new Set(ofKind('liquidity'));
  const readings = rows
    .filter((row) => (row.weekly_liquidity ?? row.daily_liquidity) !== undefined || bare.has(row))
    .map((row) => ({
      line: row.line,
      date: row.liquidity_date ?? row.as_of,
      daily: row.daily_liquidity,
      weekly: row.weekly_liquidity,
    }));
  return {
    // A threshold with no investors says that nobody holds that much.
    investors: investors.length > 0 || investorThreshold !== undefined ? investors : undefined,
    investorThreshold,
    liquidityLines: lines.length > 0 ? lines : undefined,
    liquidity: readings.length > 0 ? liquiditySeriesOf(table, readings) : undefined,
  };
}

/** What the rows of one fund and date say of the report as a whole. `memos` are those of them that are no holdings. */
export function reportFields(
  table: HoldingsTable,
  reader: HoldingRows,
  rows: readonly HoldingRow[],
  memos: readonly HoldingRow[],
): Partial<HoldingsReport> {
  const maturities = withoutEmpty({
    wamDays: stated(table, rows, 'stated_wam_days'),
    walDays: stated(table, rows, 'stated_wal_days'),
  });
  return withoutEmpty({
    methodology: stated(table, rows, 'methodology') ?? table.options.methodology,
    model: stated(table, rows, 'model'),
    final: stated(table, rows, 'final'),
    country: stated(table, rows, 'fund_country'),
    regime: regimeOf(table, rows),
    marketNav: stated(table, rows, 'market_nav'),
    stated: Object.keys(maturities).length > 0 ? maturities : undefined,
    ...listsOf(table, reader, rows, memos),
  });
}
