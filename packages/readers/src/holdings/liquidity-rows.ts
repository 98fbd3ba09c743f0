import { compareText, type IsoDate } from '@notchwatch/events';
import { parseWatch } from '@notchwatch/ratings';
import type { ReportLists } from '../reading.ts';
import type { Located } from '../table/table-kind.ts';
import { withoutEmpty } from '../table/without-empty.ts';
import { ratingsOfParty } from './printed-ratings.ts';

// A report's investors, liquidity lines and liquidity readings, from memo rows or from tables of their own.

type Item<List extends keyof ReportLists> = Extract<ReportLists[List], unknown[]>[number];

interface Problems {
  error(message: string, row?: Located): void;
  warn(message: string, row?: Located): void;
}

function checked(table: Problems, row: Located, what: string, amount: number | undefined): number {
  if (amount === undefined || amount < 0) table.error(`${what} needs an amount of zero or more`, row);
  return Math.max(amount ?? 0, 0);
}

export function investorOf(table: Problems, row: Located & Partial<Item<'investors'>>): Item<'investors'> {
  const { name, channel, independent, affiliated } = row;
  const amount = checked(table, row, 'an investor', row.amount);
  return withoutEmpty({ name, amount, channel, independent, affiliated });
}

type ProviderColumn = 'provider' | 'obligor_id' | 'lei' | 'cik' | 'parent' | 'country';
type LineRow = Located &
  Partial<Record<ProviderColumn | 'rating' | 'short_rating' | 'agency' | 'watch', string>> & {
    undrawn?: number;
  };

export function liquidityLineOf(
  table: Problems,
  row: LineRow,
  ratings = ratingsOfParty({ ...row, watch: parseWatch(row.watch ?? '') }),
): Item<'liquidityLines'> {
  const { provider: name, obligor_id: obligorId, lei, cik, parent, country } = row;
  if (name === undefined) table.error("a liquidity line needs its provider's name", row);
  return {
    provider: withoutEmpty({ name: name ?? '?', obligorId, lei, cik, parent, country, ratings }),
    undrawn: checked(table, row, 'a liquidity line', row.undrawn),
  };
}

/** Filings show liquidity a little above total assets, but never twice them. */
const LARGEST_FRACTION = 2;

/** One reading for each date, earliest first. Rows may repeat a reading, as they repeat net assets. */
export function liquiditySeriesOf(
  table: Problems,
  rows: readonly (Located & { date: IsoDate; daily?: number; weekly?: number })[],
): Item<'liquidity'>[] {
  const inPercent = rows.find(({ daily = 0, weekly = 0 }) => Math.max(daily, weekly) > LARGEST_FRACTION);
  if (
    inPercent &&
    rows.some(({ daily = 0, weekly = 0 }) => Math.max(daily, weekly) > LARGEST_FRACTION * 100)
  ) {
    table.error(
      'liquidity must be a share of total assets, such as 0.45 or 45%, and not an amount',
      inPercent,
    );
    return [];
  }
  if (inPercent)
    table.warn('liquidity is above 2, so all of its readings are taken as percentages', inPercent);
  const scale = inPercent ? 100 : 1;
  const byDate = new Map<IsoDate, (typeof rows)[number]>();
  for (const row of rows) {
    const earlier = byDate.get(row.date);
    if (row.weekly === undefined || Math.min(row.weekly, row.daily ?? 0) < 0)
      table.error('a liquidity reading needs weekly_liquidity, and no share below zero', row);
    else if (!earlier) byDate.set(row.date, row);
    else if (earlier.weekly !== row.weekly || earlier.daily !== row.daily)
      table.error(`the liquidity of ${row.date} differs from that in row ${earlier.line}`, row);
  }
  return [...byDate.values()]
    .map(({ date, daily, weekly = 0 }) =>
      withoutEmpty({ date, daily: daily && daily / scale, weekly: weekly / scale }),
    )
    .sort((a, b) => compareText(a.date, b.date));
}
