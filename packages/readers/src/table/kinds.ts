import { bookTable } from '../book/book-table.ts';
import { obligorsTable } from '../book/obligors-table.ts';
import { DEAL_TABLES } from '../deals/index.ts';
import { ANNEX_TABLES } from '../holdings/annex-tables.ts';
import { holdingsTable } from '../holdings/holdings-table.ts';
import { invescoTable } from '../holdings/invesco-table.ts';
import { ratingChangesTable } from '../ratings/rating-changes-table.ts';
import { ratingHistoryTable } from '../ratings/rule-17g7-table.ts';
import { REIT_TABLES } from '../reits/index.ts';
import { withRevision } from './revision.ts';
import type { TableKind } from './table-kind.ts';

/** Every kind of table. Where two explain a header equally well, the earlier is taken. */
export const TABLE_KINDS: readonly TableKind[] = [
  holdingsTable,
  invescoTable,
  ratingChangesTable,
  ratingHistoryTable,
  bookTable,
  ...DEAL_TABLES,
  ...REIT_TABLES,
  obligorsTable,
  ...ANNEX_TABLES,
].map(withRevision);
