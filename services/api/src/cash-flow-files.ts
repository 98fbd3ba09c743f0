import { cashFlowsSchema } from '@notchwatch/methodologies';
import type { CashFlowsJson } from '@notchwatch/workflow';
import type { FastifyReply } from 'fastify';
import { CSV_TYPE, csvFile } from './csv.ts';
import { asDownload, sendSheets, type PlainFormat } from './exports/files.ts';
import { sheetOf, type Row } from './exports/sheet.ts';

const projection = cashFlowsSchema.shape.projections.element;
const MONTHLY = ['trancheId', 'scenario', ...projection.shape.months.element.keyof().options];
const SUMMARY = projection.omit({ months: true }).keyof().options;

const fieldsOf = (keys: readonly string[]) => keys.map((key) => ({ key }));

export function sendCashFlows(reply: FastifyReply, format: PlainFormat | 'csv', flows: CashFlowsJson) {
  const { subjectId, asOf, projections, notes } = flows;
  const name = `${subjectId}-cash-flows-${asOf}`;
  const rows = projections.flatMap(({ trancheId, scenario, months }) =>
    months.map((month): Row => ({ trancheId, scenario, ...month })),
  );
  if (format === 'csv')
    return asDownload(reply, CSV_TYPE, `${name}.csv`).send(
      csvFile([MONTHLY, ...rows.map((row) => MONTHLY.map((key) => row[key]))]),
    );
  const months = sheetOf('Months', fieldsOf(MONTHLY), rows);
  if (format === 'plain-csv') return sendSheets(reply, format, name, [months]);
  return sendSheets(reply, format, name, [
    sheetOf('Summary', fieldsOf(SUMMARY), projections),
    months,
    sheetOf(
      'Notes',
      [{ key: 'note', label: `${subjectId}, as of ${asOf}` }],
      notes.map((note) => ({ note })),
    ),
  ]);
}
