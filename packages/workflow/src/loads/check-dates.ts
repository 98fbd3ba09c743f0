import {
  daysBetween,
  subjectIdOf,
  traitsOf,
  type DomainEvent,
  type IsoDate,
  type Problem,
} from '@notchwatch/events';
import type { Reading } from '@notchwatch/readers';
import { refuse } from './check-files.ts';

/** Enough for a report that is dated at the coming month-end, and far less than a mistyped year. */
const REPORT_DAYS_AHEAD = 45;
const DATES_NOTED = 5;

/** A model portfolio describes a fund that has yet to launch. */
const isActualReport = (event: DomainEvent): boolean =>
  traitsOf(event.type).period === true && !(event.type === 'holdings.reported' && event.data.model);

/** Refuses a file with a report for a day that is still far off, and notes when its other facts dated ahead take effect. */
export function checkDates(reading: Reading, today: IsoDate): Reading {
  const tooFar: Problem[] = [];
  const ahead = new Map<IsoDate, { count: number; row?: number }>();
  reading.events.forEach((event, index) => {
    const [date, row] = [event.effectiveDate, reading.eventRows?.[index]];
    if (date <= today) return;
    const { count = 0, row: first = row } = ahead.get(date) ?? {};
    ahead.set(date, { count: count + 1, row: first });
    if (!isActualReport(event) || daysBetween(today, date) <= REPORT_DAYS_AHEAD) return;
    const advice = event.type === 'holdings.reported' ? ', or mark it as a model portfolio' : '';
    const message = `the report of ${subjectIdOf(event)} is dated ${date}, more than ${REPORT_DAYS_AHEAD} days after today, ${today}; correct the date${advice}`;
    tooFar.push({ severity: 'error', code: 'dated-ahead', row, message });
  });
  if (tooFar.length > 0) return refuse(reading, tooFar);

  const note = (message: string, row?: number): Problem => ({
    severity: 'warning',
    code: 'dated-ahead',
    file: reading.file,
    row,
    message,
  });
  const furthestFirst = [...ahead].sort(([a], [b]) => (a < b ? 1 : -1));
  const notes = furthestFirst
    .slice(0, DATES_NOTED)
    .map(([date, { count, row }]) =>
      note(
        `${count === 1 ? '1 fact is dated ahead, and takes' : `${count} facts are dated ahead, and take`} effect on ${date}`,
        row,
      ),
    );
  const rest = furthestFirst.slice(DATES_NOTED).map(([date]) => date);
  if (rest.length > 0)
    notes.push(note(`other facts are dated ahead, and take effect from ${rest.at(-1)} to ${rest[0]}`));
  return { ...reading, problems: [...reading.problems, ...notes] };
}
