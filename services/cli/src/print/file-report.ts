import { describeProblem } from '@notchwatch/events';
import { formatCell, listOf } from '@notchwatch/methodologies';
import type { FileReport } from '@notchwatch/workflow';
import { counted, tell } from './output.ts';
import { indented, table } from './table.ts';

export const hasErrors = (reports: readonly FileReport[]): boolean =>
  reports.some(({ problems }) => problems.some(({ severity }) => severity === 'error'));

export const problemLines = ({ file, problems }: FileReport): string[] =>
  problems.map((problem) => `${problem.severity}: ${describeProblem({ file, ...problem })}`);

export function tellProblems(reports: readonly FileReport[]): void {
  for (const line of reports.flatMap(problemLines)) tell(line);
}

export const rowsText = ({ rows }: FileReport): string =>
  `${counted(rows.read, 'row')} read, ${rows.skipped} skipped, ${rows.refused} refused`;

/** How a file was understood, and how its figures reconcile. */
export function fileReportText(report: FileReport): string {
  const { file, format, refused, events, subjects, layout, checks } = report;
  const facts = [
    rowsText(report),
    ...Object.entries(events).map(([type, count]) => `${count} × ${type}`),
    ...(subjects.length > 0 ? [`subjects: ${listOf(subjects, 10)}`] : []),
    ...Object.entries(layout).map(([name, value]) => `${name}: ${value}`),
  ];
  const reconciliation = table(checks, [
    { heading: 'Check', cell: ({ label }) => label },
    { heading: 'File says', cell: ({ stated }) => formatCell(stated, 'number'), right: true },
    { heading: 'We find', cell: ({ computed }) => formatCell(computed, 'number'), right: true },
    { heading: '', cell: ({ agrees }) => (agrees ? 'agrees' : 'DIFFERS') },
  ]);
  const body = [...facts, ...(checks.length > 0 ? [reconciliation] : [])];
  return `${file}: ${format}${refused ? ', refused' : ''}\n${indented(body.join('\n'))}`;
}
