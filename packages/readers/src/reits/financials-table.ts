import { daysBetween } from '@notchwatch/events';
import { figure } from '../findings.ts';
import { defineTable, type Row, type Table } from '../table/table-kind.ts';
import { AS_OF, isInYen, REIT_ID, reportsIn } from './common.ts';

// prettier-ignore
const COLUMNS = {
  reit_id: REIT_ID,
  as_of: AS_OF,
  months: { type: 'number', synonyms: ['period months', '月数', '運用月数'] },
  period_start: { type: 'date', synonyms: ['期首日', '期首'] },
  rental_revenue: { type: 'amount', required: true, synonyms: ['rental income', '賃貸事業収入', '賃貸事業収益', '不動産賃貸事業収益'] },
  noi: { type: 'amount', synonyms: ['net operating income', '賃貸NOI'] },
  property_expenses: { type: 'amount', synonyms: ['property operating expenses'] },
  // As the income statement shows them, with depreciation inside.
  rental_expenses: { type: 'amount', synonyms: ['賃貸事業費用', '不動産賃貸事業費用'] },
  depreciation: { type: 'amount', required: true, synonyms: ['depreciation and amortization', '減価償却費'] },
  capex: { type: 'amount', synonyms: ['capital expenditure', 'capital expenditures', '資本的支出'] },
  management_fees: { type: 'amount', required: true, synonyms: ['asset management fees', 'asset management fee', '資産運用報酬'] },
  interest_expense: { type: 'amount', required: true, synonyms: ['interest expenses', 'interest', '支払利息'] },
  bond_interest: { type: 'amount', synonyms: ['interest on bonds', '投資法人債利息'] },
  cash: { type: 'amount', required: true, synonyms: ['cash and deposits', '現金及び預金', '現預金'] },
  cash_in_trust: { type: 'amount', synonyms: ['cash and deposits in trust', '信託現金及び信託預金'] },
  reserved_cash: { type: 'amount', synonyms: ['restricted cash', '敷金見合い現預金', '敷金等見合現預金'] },
  tenant_deposits: { type: 'amount', required: true, synonyms: ['leasehold and security deposits', 'security deposits', '預り敷金及び保証金', '預り敷金保証金', '敷金・保証金'] },
  tenant_deposits_in_trust: { type: 'amount', synonyms: ['leasehold and security deposits in trust', '信託預り敷金及び保証金'] },
  undrawn_commitments: { type: 'amount', synonyms: ['undrawn commitment lines', 'コミットメントライン未使用額'] },
  total_debt: { type: 'amount', synonyms: ['interest-bearing debt', '有利子負債', '有利子負債残高'] },
  total_assets: { type: 'amount', synonyms: ['総資産', '総資産額', '資産合計'] },
} as const;

type Columns = typeof COLUMNS;

const DAYS_A_MONTH = 365.25 / 12;
/** Of revenue: each line is rounded by itself. */
const NOI_TOLERANCE = 0.005;

function monthsOf({ months, period_start: start, as_of: end }: Row<Columns>): number | undefined {
  if (months !== undefined || !start) return months;
  const length = (daysBetween(start, end) + 1) / DAYS_A_MONTH;
  // Six calendar months are 181 to 184 days; a first period may be of any length.
  return Math.abs(length - Math.round(length)) < 0.1 ? Math.round(length) : length;
}

/** A heading overrules its column where it says whether depreciation is in. */
function holdsDepreciation(column: string, heading = ''): boolean {
  if (/excl|before dep|without|除く|控除前|抜き/i.test(heading)) return false;
  return column === 'rental_expenses' || /incl|含む|込み/i.test(heading);
}

function noiOf(table: Table<Columns>, row: Row<Columns>): number | undefined {
  const { noi, rental_revenue: revenue } = row;
  const column = row.property_expenses === undefined ? 'rental_expenses' : 'property_expenses';
  const stated = row[column];
  if (stated === undefined) return noi;
  const depreciation = holdsDepreciation(column, table.heading(column)) ? row.depreciation : 0;
  const computed = revenue - (stated - depreciation);
  if (stated < depreciation) {
    table.error(stated < 0 ? 'must not be negative' : 'must include depreciation, yet is less', row, column);
    return noi ?? revenue;
  }
  if (noi !== undefined && Math.abs(computed - noi) > NOI_TOLERANCE * revenue)
    table.error(`is ${figure(noi)}, but revenue less ${column} gives ${figure(computed)}`, row, 'noi');
  return noi ?? computed;
}

/** One row for each period. */
export const financialsTable = defineTable({
  name: 'reit-financials',
  columns: COLUMNS,
  needsOneOf: [
    ['months', 'period_start'],
    ['noi', 'property_expenses', 'rental_expenses'],
  ],
  onBadRow: 'refuse-file',
  build(table) {
    if (!isInYen(table)) return;
    for (const [row, repeat] of reportsIn(table.rows)) {
      if (repeat)
        table.error(`repeats the period to ${row.as_of}, which is on row ${row.line}`, repeat, 'as_of');
      const data = {
        subjectId: row.reit_id,
        months: monthsOf(row),
        rentalRevenue: row.rental_revenue,
        noi: noiOf(table, row),
        depreciation: row.depreciation,
        capex: row.capex,
        managementFees: row.management_fees,
        interestExpense: row.interest_expense + (row.bond_interest ?? 0),
        cash: row.cash + (row.cash_in_trust ?? 0),
        reservedCash: row.reserved_cash,
        tenantDeposits: row.tenant_deposits + (row.tenant_deposits_in_trust ?? 0),
        undrawnCommitments: row.undrawn_commitments,
        totalDebt: row.total_debt,
        totalAssets: row.total_assets,
      };
      table.emit({ type: 'financials.reported', effectiveDate: row.as_of, data }, row);
    }
  },
});
