import type { IsoDate } from '@notchwatch/events';
import type { ReadOptions } from '../reading.ts';
import { defineTable, groupRows } from '../table/table-kind.ts';
import { DEAL_ID, dealsIn } from './common.ts';
import { bandOf } from './delinquency-headings.ts';

const PREPARED = { type: 'date', synonyms: ['as of date', '基準日'] } as const;
const SUMMARY = /\b(total|average|avg|mean|median|min(imum)?|max(imum)?)\b|合計|平均/i;
const MONTH_ON_BOOK = /^(?:mob|months?|m)[ _-]?(\d{1,3})\b|^(\d{1,3}) ?(?:m\b|months?\b|[かヶカ]月)/i;

/** A history needs no date of its own: the first one also serves for the time before it. */
const dateOf = (rows: readonly { as_of?: IsoDate }[], { asOf, today }: ReadOptions): IsoDate =>
  rows
    .flatMap(({ as_of }) => as_of ?? [])
    .sort()
    .at(-1) ??
  asOf ??
  today;

/** One row for each vintage and a column for each month on book, or one row for each vintage and month. */
export const staticPoolsTable = defineTable({
  name: 'static-pools',
  // prettier-ignore
  columns: {
    deal_id: DEAL_ID,
    as_of: PREPARED,
    vintage: { type: 'text', required: true, synonyms: ['cohort', 'origination year', 'origination period', '実行年度'] },
    original_balance: { type: 'amount', synonyms: ['originated', '当初残高'] },
    months_on_book: { type: 'number', synonyms: ['mob', 'months since origination', 'month', '経過月数'] },
    cumulative_default_rate: { type: 'share', synonyms: ['cumulative defaults', 'cumulative charge-off rate', '累積デフォルト率'] },
    curve: { type: 'share', repeated: MONTH_ON_BOOK, accepts: (heading) => !bandOf(heading) },
  },
  needsOneOf: [['curve', 'cumulative_default_rate']],
  warnsOfUnused: true,
  onBadRow: 'refuse-file',
  build(table) {
    const pointsOf = (row: (typeof table.rows)[number]) => {
      const points = (row.curve ?? []).map(({ heading, value }) => ({
        month: Number(/\d+/.exec(heading.normalize('NFKC'))?.[0]),
        cumulativeDefaultRate: value,
      }));
      if (row.cumulative_default_rate === undefined) return points;
      if (row.months_on_book === undefined)
        table.error('is needed beside a cumulative default rate', row, 'months_on_book');
      return [
        ...points,
        { month: row.months_on_book ?? 0, cumulativeDefaultRate: row.cumulative_default_rate },
      ];
    };
    const vintages = table.rows.filter(({ vintage }) => !SUMMARY.test(vintage));
    table.skip(table.rows.length - vintages.length);
    if (vintages.length === 0) table.error('holds only totals and averages, and no vintage');
    for (const [subjectId, rows] of dealsIn(vintages)) {
      const pools = groupRows(rows, (row) => row.vintage).flatMap((ofVintage) => {
        const [first] = ofVintage;
        const curve = ofVintage
          .flatMap(pointsOf)
          .filter(({ month, cumulativeDefaultRate }) => month !== 0 || cumulativeDefaultRate !== 0)
          .sort((a, b) => a.month - b.month);
        // A vintage too young to have a figure.
        if (curve.length === 0) table.skip(ofVintage.length);
        return curve.length === 0
          ? []
          : [{ first, vintage: { vintage: first.vintage, originalBalance: first.original_balance, curve } }];
      });
      const data = { subjectId, vintages: pools.map(({ vintage }) => vintage) };
      const event = { type: 'default-history.reported', effectiveDate: dateOf(rows, table.options), data };
      table.emit(
        event,
        pools.map(({ first }) => first),
      );
    }
  },
});

export const monthlyHistoryTable = defineTable({
  name: 'monthly-defaults',
  columns: {
    deal_id: DEAL_ID,
    as_of: PREPARED,
    month: { type: 'date', required: true, synonyms: ['month end', '年月'] },
    opening_balance: { type: 'amount', required: true, synonyms: ['book balance', '月初残高'] },
    defaults: { type: 'amount', required: true, synonyms: ['new defaults', 'デフォルト額'] },
  },
  // A servicer report may have all these columns, but a history has no pool or tranche balance.
  yieldsTo: 'servicer-report',
  warnsOfUnused: true,
  onBadRow: 'refuse-file',
  build(table) {
    for (const [subjectId, rows] of dealsIn(table.rows)) {
      const months = rows.map((row) => ({
        date: row.month,
        openingBalance: row.opening_balance,
        defaults: row.defaults,
      }));
      table.emit(
        {
          type: 'default-history.reported',
          effectiveDate: dateOf(rows, table.options),
          data: { subjectId, months },
        },
        rows,
      );
    }
  },
});
