import { defineTable } from '../table/table-kind.ts';
import { HOLDING_COLUMNS } from './columns.ts';
import { buildReports } from './holdings-table.ts';

/** Funds of variable rate demand obligations, whose downloads give the demand date as the next call date. */
const DEMAND_NOTE_FUNDS = new Set(['PVI']);

/** Invesco's download of an ETF's holdings. Its rating cell is S&P's, then Moody's. */
export const invescoTable = defineTable({
  name: 'invesco-holdings',
  columns: { ...HOLDING_COLUMNS, next_call_date: { type: 'date' }, holding_ticker: { type: 'text' } },
  needsOneOf: [['next_call_date'], ['holding_ticker']],
  onBadRow: 'refuse-file',
  totalled: 'market_value',
  dateOrder: 'mdy',
  build(table) {
    const rows = table.rows.map((row) => {
      if (/cash\/receivables/i.test(row.issuer))
        return { ...row, security_id: undefined, par_value: undefined };
      const demand = DEMAND_NOTE_FUNDS.has(row.fund_id) ? row.next_call_date : undefined;
      return demand ? { ...row, instrument_type: 'vrdn', demand_date: demand, reset_date: demand } : row;
    });
    buildReports({ ...table, rows }, ['sp', 'moodys']);
  },
});
