import { addDays, endOfMonth, type IsoDate } from '@notchwatch/events';
import type { Condition } from '../condition.ts';
import { POLICY } from '../policy.ts';
import type { SubjectView } from '../subject-view.ts';

function schedule({ history, standing, methodology, assessment }: SubjectView) {
  const latest = history.findLast(({ report }) => report)?.date;
  const months = standing.reportEveryMonths ?? methodology?.reportEveryMonths;
  // A model portfolio is not followed by monthly reports.
  if (!latest || !months || assessment?.preliminary) return undefined;
  const grace = months === 1 ? POLICY.monthlyGraceDays : POLICY.periodicGraceDays;
  const dueDate = (nth: number) => addDays(endOfMonth(latest, nth * months), grace);
  return { latest, period: endOfMonth(latest, months), first: dueDate(1), second: dueDate(2) };
}

/** The days on which one report, and then a second, will have been missed. */
export function lateReportDates(view: SubjectView): IsoDate[] {
  const due = schedule(view);
  return due ? [addDays(due.first, 1), addDays(due.second, 1)] : [];
}

export function lateReport(view: SubjectView): Condition[] {
  const due = schedule(view);
  if (!due || view.today <= due.first) return [];
  const missedMore = view.today > due.second;
  return [
    {
      kind: 'late-report',
      key: 'late-report',
      severity: 'warning',
      gravity: missedMore ? 2 : 1,
      summary: `The report for ${due.period} was due by ${due.first}${missedMore ? ', and the one after it is late too' : ''}. The latest is as of ${due.latest}.`,
      details: { latestReport: due.latest, period: due.period, dueDate: due.first },
    },
  ];
}
