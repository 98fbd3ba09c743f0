import { addDays, endOfMonth, type IsoDate } from '@notchwatch/events';
import type { Condition } from '../condition.ts';
import type { SubjectView } from '../subject-view.ts';

const monthsOf = ({ decisions, source, methodology }: SubjectView) =>
  decisions.reportEveryMonths ?? source?.reportEveryMonths ?? methodology?.reportEveryMonths;
const graceFor = ({ policy }: SubjectView, months: number) =>
  months === 1 ? policy.monthlyGraceDays : policy.periodicGraceDays;

/** For a rated subject that has never reported: the day by which the period in which it was rated should be. */
export function firstReportDue(view: SubjectView): IsoDate | undefined {
  const [months, { registeredOn, history, items }] = [monthsOf(view), view];
  const isOwed =
    items.some(({ rating, preliminary }) => rating && !preliminary) && !history.some(({ report }) => report);
  return months && registeredOn && isOwed
    ? addDays(endOfMonth(registeredOn, months - 1), graceFor(view, months))
    : undefined;
}

function schedule(view: SubjectView) {
  const { history, assessment } = view;
  const latest = history.findLast(({ report }) => report)?.date;
  const months = monthsOf(view);
  // A model portfolio is not followed by monthly reports.
  if (!latest || !months || assessment?.preliminary) return undefined;
  const dueDate = (nth: number) => addDays(endOfMonth(latest, nth * months), graceFor(view, months));
  return { latest, period: endOfMonth(latest, months), first: dueDate(1), second: dueDate(2) };
}

/** The days on which one report, and then a second, will have been missed. */
export function lateReportDates(view: SubjectView): IsoDate[] {
  const due = schedule(view);
  return [due?.first, due?.second, firstReportDue(view)].flatMap((date) => (date ? [addDays(date, 1)] : []));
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
