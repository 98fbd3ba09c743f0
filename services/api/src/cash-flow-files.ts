import { cashFlowsSchema } from '@notchwatch/methodologies';
import type { CashFlowsJson } from '@notchwatch/workflow';
import { csvFile } from './csv.ts';

const projection = cashFlowsSchema.shape.projections.element;
const MONTHLY = projection.shape.months.element.keyof().options;
const SUMMARY = projection.omit({ months: true }).keyof().options;

const monthRows = ({ projections }: CashFlowsJson): unknown[][] => [
  ['trancheId', 'scenario', ...MONTHLY],
  ...projections.flatMap(({ trancheId, scenario, months }) =>
    months.map((month) => [trancheId, scenario, ...MONTHLY.map((column) => month[column])]),
  ),
];

/** Text goes into a workbook as text, so a tranche's name cannot become a formula. */
async function workbookOf(flows: CashFlowsJson): Promise<Buffer> {
  const { utils, write } = await import('@e965/xlsx');
  const sheets = {
    Summary: [SUMMARY, ...flows.projections.map((one) => SUMMARY.map((column) => one[column]))],
    Months: monthRows(flows),
    Notes: [[`${flows.subjectId}, as of ${flows.asOf}`], ...flows.notes.map((note) => [note])],
  };
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    const sheet = utils.aoa_to_sheet(rows);
    sheet['!cols'] = rows[0]?.map(() => ({ wch: 17 }));
    utils.book_append_sheet(book, sheet, name);
  }
  return write(book, { type: 'buffer', bookType: 'xlsx', compression: true }) as Buffer;
}

export const CASH_FLOW_FILES = {
  csv: { type: 'text/csv; charset=utf-8', of: async (flows: CashFlowsJson) => csvFile(monthRows(flows)) },
  xlsx: { type: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', of: workbookOf },
};
