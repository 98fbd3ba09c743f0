import { compareText } from '@notchwatch/events';
import { ALERT_KINDS, SEVERITIES } from '@notchwatch/surveillance';
import type { AlertJson } from '@notchwatch/workflow';
import { table } from './table.ts';

const rank = (order: readonly string[], value: string): number => order.indexOf(value);

export const mostSeriousFirst = (alerts: readonly AlertJson[]): AlertJson[] =>
  alerts.toSorted(
    (a, b) =>
      rank(SEVERITIES, b.severity) - rank(SEVERITIES, a.severity) ||
      rank(ALERT_KINDS, a.kind) - rank(ALERT_KINDS, b.kind) ||
      compareText(a.subjectId, b.subjectId) ||
      compareText(a.summary, b.summary),
  );

export function alertsTable(alerts: readonly AlertJson[], most = Infinity): string {
  if (alerts.length === 0) return 'No alerts.';
  const rows = table(mostSeriousFirst(alerts).slice(0, most), [
    { heading: 'Id', cell: ({ id }) => id, right: true },
    { heading: 'Severity', cell: ({ severity }) => severity },
    { heading: 'Kind', cell: ({ kind }) => kind },
    { heading: 'Subject', cell: ({ subjectId }) => subjectId },
    {
      heading: 'Summary',
      cell: ({ status, summary }) => (status === 'open' ? summary : `[${status}] ${summary}`),
    },
  ]);
  return alerts.length > most ? `${rows}\n… and ${alerts.length - most} more: see notchwatch alerts.` : rows;
}
