import { byEffect, contentDigest, isEvent } from '@notchwatch/events';
import * as store from '@notchwatch/store';
import {
  describeSmaller,
  isList,
  isMuchSmaller,
  LISTS,
  sizeText,
  partsAmong,
  sizeOf,
  survivorOf,
  type ListReport,
  type ReportSize,
} from '@notchwatch/surveillance';
import { commandFor, type Guard, type LoadWarning } from './warning.ts';

interface Rival extends ReportSize {
  readonly revision: number;
  readonly confirmed?: boolean;
  readonly inLoad?: boolean;
  /** Absent for the first of its date: a portfolio is slow to digest, and most have no rival. */
  readonly id?: string;
}

/** The reports on record of the same type and date, in order of effect. */
async function storedRivals(sql: store.Sql, report: ListReport, subject?: store.Headed): Promise<Rival[]> {
  const headings = subject?.headings ?? [];
  const rivals = headings.filter(
    ({ type, effectiveDate }) => type === report.type && effectiveDate === report.effectiveDate,
  );
  if (rivals.length === 0) return [];
  const wanted = [...rivals, ...headings.filter(({ type }) => type === 'report.confirmed')];
  const events = await store.loadEvents(
    sql,
    wanted.map(({ sequence }) => sequence),
  );
  const confirmed = events.filter(isEvent('report.confirmed')).map(({ data }) => data.report);
  return events
    .filter(isList)
    .sort(byEffect)
    .map((one) => ({
      ...sizeOf(one),
      id: one.id,
      revision: one.revision ?? 0,
      confirmed: confirmed.includes(one.sequence),
    }));
}

/** Points out a report that is much smaller than the one it replaces, be that on record or earlier in the load. */
export const smallerReportWarnings: Guard = (sql) => {
  /** By type, date and subject. */
  const known = new Map<string, Rival[]>();
  return async (events, rows) => {
    const reports = events.filter(isList);
    if (reports.length === 0) return [];
    const ids = [...new Set(reports.map(({ data }) => data.subjectId))];
    const merges = await store.loadMerges(sql, ids);
    const subjects = await store.loadHeadings(
      sql,
      ids.map((id) => survivorOf(merges, id)),
    );
    const byId = new Map(subjects.map((subject) => [subject.subjectId, subject]));

    const warnings: LoadWarning[] = [];
    for (const event of reports) {
      const { type, effectiveDate, revision = 0 } = event;
      const subjectId = survivorOf(merges, event.data.subjectId);
      const key = `${type} ${effectiveDate} ${subjectId}`;
      const before = known.get(key) ?? (await storedRivals(sql, event, byId.get(subjectId)));
      known.set(key, before);
      const id = before.length > 0 ? (event.id ?? contentDigest(await rows.whole(event))) : event.id;
      if (before.some((rival) => rival.id === id || rival.revision > revision)) continue;
      const previous = before.findLast((rival) => rival.revision === revision);
      const size = { ...rows.sizeOf(event), id, revision, inLoad: true };
      before.push(size);
      const [first = size] = partsAmong(before.filter((rival) => rival.revision === revision));
      const command = (verb: string) => commandFor(verb, subjectId, '--as-of', effectiveDate);
      const warn = (message: string) => warnings.push({ event, code: 'smaller-report', message });
      if (first !== size)
        warn(
          `${subjectId}: ${describeSmaller(type, effectiveDate, first, size)} If it is right by itself, run ${command('confirm')}. To add them together: ${command('combine')}`,
        );
      // Within one load, the files' names may have put the smaller part first.
      else if (previous?.inLoad && isMuchSmaller(previous, size))
        warn(
          `${subjectId}: This ${LISTS[type]} for ${effectiveDate} replaces a much smaller one in the same load, of ${sizeText(previous)}. If they are parts of one whole: ${command('combine')}`,
        );
    }
    return warnings;
  };
};
