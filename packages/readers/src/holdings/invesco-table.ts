import { daysBetween } from '@notchwatch/events';
import { defineTable, groupRows, type Row } from '../table/table-kind.ts';
import { HOLDING_COLUMNS } from './columns.ts';
import { buildReports } from './holdings-table.ts';
import { memoKindOf } from './row-kinds.ts';

const COLUMNS = {
  ...HOLDING_COLUMNS,
  next_call_date: { type: 'date' },
  holding_ticker: { type: 'text' },
} as const;
type InvescoRow = Row<typeof COLUMNS>;

/** Demand notes are remarketed daily, weekly or at most every five weeks. */
const LONGEST_NOTICE_DAYS = 35;

const isCash = ({ issuer }: InvescoRow): boolean => /cash\/receivables/i.test(issuer);

/** A note that its holder can put back at par is valued at exactly par. Par is printed in whole units. */
function looksPuttable({ as_of, next_call_date, market_value, par_value }: InvescoRow): boolean {
  if (!next_call_date || !par_value || Math.abs(market_value - par_value) >= 1) return false;
  const days = daysBetween(as_of, next_call_date);
  return days >= 0 && days <= LONGEST_NOTICE_DAYS;
}

/** The download gives a demand date as a call date. One callable bond at par is chance; most of a fund is not. */
function demandNotesAmong(rows: readonly InvescoRow[]): InvescoRow[] {
  const securities = rows.filter((row) => !memoKindOf(row) && !isCash(row));
  const notes = securities.filter(looksPuttable);
  return notes.length * 2 > securities.length ? notes : [];
}

/** Invesco's download of an ETF's holdings. Its rating cell is S&P's, then Moody's. */
export const invescoTable = defineTable({
  name: 'invesco-holdings',
  columns: COLUMNS,
  needsOneOf: [['next_call_date'], ['holding_ticker']],
  onBadRow: 'refuse-file',
  totalled: 'market_value',
  isMemo: (row) => memoKindOf(row) !== undefined,
  isPortfolio: true,
  dateOrder: 'mdy',
  build(table) {
    const demandNotes = new Set<InvescoRow>();
    for (const portfolio of groupRows(table.rows, (row) => `${row.as_of} ${row.fund_id}`)) {
      const notes = demandNotesAmong(portfolio);
      for (const note of notes) demandNotes.add(note);
      if (notes.length > 0)
        table.warn(
          `is read as the demand date of ${notes.length} of the ${portfolio.length} holdings: most of the fund is valued at exactly par and is called within ${LONGEST_NOTICE_DAYS} days, as demand notes are`,
          notes[0],
          'next_call_date',
        );
    }
    const rows = table.rows.map((row) => {
      if (isCash(row)) return { ...row, security_id: undefined, par_value: undefined };
      const demand = demandNotes.has(row) ? row.next_call_date : undefined;
      return demand ? { ...row, instrument_type: 'vrdn', demand_date: demand, reset_date: demand } : row;
    });
    buildReports({ ...table, rows }, ['sp', 'moodys']);
  },
});
