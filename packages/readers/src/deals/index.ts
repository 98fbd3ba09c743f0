import { monthlyHistoryTable, staticPoolsTable } from './default-history-tables.ts';
import { loanTapeTable } from './loan-tape-table.ts';
import { sbaTable } from './sba-table.ts';
import { servicerReportTable } from './servicer-report-table.ts';

export const DEAL_TABLES = [
  loanTapeTable,
  servicerReportTable,
  staticPoolsTable,
  monthlyHistoryTable,
  sbaTable,
] as const;
