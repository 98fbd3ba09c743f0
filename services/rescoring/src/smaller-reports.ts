import { byEffect, isEvent, type RecordedEvent } from '@notchwatch/events';
import { outcomesOf, type EventHeading } from '@notchwatch/methodologies';
import { todayOn } from '@notchwatch/runtime';
import { loadEvents, type Rescore, type Sql } from '@notchwatch/store';
import { isList, partsAmong, rivalReports, sizeOf, type SmallerReport } from '@notchwatch/surveillance';
import { planAll } from './plan.ts';
import type { Context, Score, Scored } from './score-subjects.ts';

/** The doubt about a report is history once one for a later date has come after it. */
const isOvertaken = (report: EventHeading, headings: readonly EventHeading[]): boolean =>
  headings.some(
    ({ type, effectiveDate, sequence }) =>
      type === report.type && effectiveDate > report.effectiveDate && sequence > report.sequence,
  );

async function findSmaller(sql: Sql, { subject, events }: Scored, today: string): Promise<SmallerReport[]> {
  const past = subject.headings.filter(({ effectiveDate }) => effectiveDate <= today);
  const confirmed = new Set(events.filter(isEvent('report.confirmed')).map(({ data }) => data.report));
  const found: SmallerReport[] = [];
  for (const rivals of rivalReports(past)) {
    const last = rivals.at(-1);
    if (!last || rivals.length < 2 || isOvertaken(last, past)) continue;
    const wanted = rivals.map(({ sequence }) => sequence);
    const atHand: RecordedEvent[] = events.filter(({ sequence }) => wanted.includes(sequence));
    const reports = atHand.length === wanted.length ? atHand : await loadEvents(sql, wanted);
    const parts = partsAmong(
      reports
        .filter(isList)
        .sort(byEffect)
        .map((report) => ({
          ...sizeOf(report),
          sequence: report.sequence,
          confirmed: confirmed.has(report.sequence),
        })),
    ).map(({ sequence, rows, total }) => ({ sequence, rows, total }));
    const { type, effectiveDate: asOf } = last;
    const latest = !past.some((other) => other.type === type && other.effectiveDate > asOf);
    if (parts.length > 1) found.push({ type, asOf, latest, parts });
  }
  return found;
}

/**
 * Finds the reports that are much smaller than one before them of the same date. The subject is also scored without
 * them, and goes on depending on the obligors of the first, so that bad news in that one is still told.
 */
export async function checkSizes(
  { database, clock }: Context,
  score: Score,
  scored: Scored,
): Promise<Pick<Rescore, 'smallerReports' | 'lookups'>> {
  const { methodology, lookups } = scored;
  const today = todayOn(clock);
  const found = await findSmaller(database, scored, today);
  const smaller = found.flatMap(({ latest, parts }) => (latest ? parts.slice(1) : []));
  if (!methodology || smaller.length === 0) return { smallerReports: found, lookups };

  const events = scored.events.filter(
    (event) => !smaller.some(({ sequence }) => sequence === event.sequence),
  );
  const [plan] = await planAll(database, [{ ...scored, events, reportDates: [] }], today);
  const [run] = await score(methodology, plan?.points.slice(-1) ?? []);
  if (!plan || !run) return { smallerReports: found, lookups };
  const outcomesOnFirst = outcomesOf(run.assessment);
  return {
    smallerReports: found.map((report) => (report.latest ? { ...report, outcomesOnFirst } : report)),
    lookups: {
      ...lookups,
      current: new Set([...lookups.current, ...plan.lookups.current]),
      found: [...lookups.found, ...plan.lookups.found],
    },
  };
}
