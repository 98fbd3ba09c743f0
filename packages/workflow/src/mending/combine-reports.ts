import { byEffect, field, isEvent, type RecordedEvent } from '@notchwatch/events';
import { listOf } from '@notchwatch/methodologies';
import { CodedError } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import {
  addReports,
  isList,
  LISTS,
  partsAmong,
  rivalReports,
  rowsInCommon,
  sizeOf,
  sizeText,
  type ListType,
} from '@notchwatch/surveillance';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { requireUnmerged } from './in-book.ts';
import { mendBody, mendSubjects, validEvent, type Mending, type MendJson } from './mend.ts';

export const confirmBody = mendBody.extend({
  asOf: field.isoDate.optional().describe('the date of the reports; the latest that has several, if absent'),
});
export const combineBody = confirmBody.extend({
  events: z
    .array(z.int().min(1))
    .min(2)
    .max(1000)
    .optional()
    .describe('the sequence numbers of the reports to add, to choose them yourself'),
});

type Report = RecordedEvent<ListType>;

/** The reports that share a date and the highest revision, in order of arrival, and those of them that are in doubt. */
async function rivalsOn({ sql, view }: Mending, subjectId: string, asOf?: string, including?: number) {
  requireUnmerged(view(subjectId));
  const headings = (await store.loadHeadings(sql, [subjectId]))[0]?.headings ?? [];
  const sequences = (some: readonly { sequence: number }[]) => some.map(({ sequence }) => sequence);
  const doubted = sequences(view(subjectId).smallerReports?.flatMap(({ parts }) => parts) ?? []);
  const candidates = rivalReports(headings).filter(
    (some) =>
      some.length > 1 &&
      some.some(
        ({ effectiveDate, sequence }) =>
          effectiveDate === (asOf ?? effectiveDate) && sequence === (including ?? sequence),
      ),
  );
  const rivals =
    candidates.findLast((some) => sequences(some).some((one) => doubted.includes(one))) ?? candidates.at(-1);
  if (!rivals)
    throw new CodedError(
      'wrong-state',
      `${subjectId} has no two reports of one revision for ${asOf ?? 'one date'}${including ? ` that include event ${including}` : ''}.`,
    );
  const reports: Report[] = (await store.loadEvents(sql, sequences(rivals))).filter(isList).sort(byEffect);
  const mends = await store.loadSubjectEvents(sql, [subjectId], ['report.confirmed', 'reports.combined']);
  const confirmed = mends.filter(isEvent('report.confirmed')).map(({ data }) => data.report);
  const sums = mends.filter(isEvent('reports.combined')).map(({ data }) => data.report);
  const parts = partsAmong(
    reports.map((report) => ({ ...sizeOf(report), report, confirmed: confirmed.includes(report.sequence) })),
  ).map(({ report }) => report);
  // A sum already holds what came before it.
  const sinceSum = reports.slice(
    Math.max(
      reports.findLastIndex(({ sequence }) => sums.includes(sequence)),
      0,
    ),
  );
  return { reports, parts, sinceSum };
}

const listed = (reports: readonly Report[]): string =>
  listOf(
    reports.map((report) => `event ${report.sequence} (${sizeText(sizeOf(report))})`),
    10,
  );

function picked(reports: readonly Report[], events: readonly number[]): Report[] {
  const stranger = events.find((one) => !reports.some(({ sequence }) => sequence === one));
  if (stranger)
    throw new CodedError(
      'value-refused',
      `Event ${stranger} is not among that date's reports: ${listed(reports)}.`,
    );
  return reports.filter(({ sequence }) => events.includes(sequence));
}

/** Refuses parts that cannot be added, and returns what is doubtful about the others. */
function checkParts(parts: readonly Report[], chosen: boolean): string[] {
  const currencies = new Set(parts.flatMap(({ data }) => ('currency' in data && data.currency) || []));
  if (currencies.size > 1)
    throw new CodedError('value-refused', `Reports in ${listOf([...currencies])} cannot be added together.`);
  return parts.flatMap((later, at) =>
    parts.slice(0, at).flatMap((earlier) => {
      const { common, of } = rowsInCommon(earlier, later);
      const overlap = `Of the rows of event ${later.sequence}, ${common} in ${of} are also in event ${earlier.sequence}`;
      if (!chosen && common > of / 2)
        throw new CodedError(
          'value-refused',
          `${overlap}, so it looks like a correction, and adding would count them twice. Confirm it instead, or name the events to add, from ${listed(parts)}.`,
        );
      return common > 0 ? [`${overlap}, and both are counted.`] : [];
    }),
  );
}

/** Adds the reports of one date together. The sum is stored as a report that replaces them, and they stay on record. */
export function combineReports(
  context: Context,
  actor: string,
  subjectId: string,
  { asOf, events, reason }: z.infer<typeof combineBody>,
): Promise<MendJson> {
  return mendSubjects(context, actor, [subjectId], async (mending) => {
    const { reports, parts: doubted, sinceSum } = await rivalsOn(mending, subjectId, asOf, events?.[0]);
    const parts = events ? picked(reports, events) : doubted.length > 1 ? doubted : sinceSum;
    const [first, second] = parts;
    if (!first || !second)
      throw new CodedError(
        'wrong-state',
        `The reports of ${subjectId} for ${first?.effectiveDate} have nothing more to add.`,
      );
    const notes = checkParts(parts, events !== undefined);
    const leftOut = sinceSum.filter((report) => !parts.includes(report));
    if (leftOut.length > 0) notes.push(`Of that date's reports, it leaves out ${listed(leftOut)}.`);

    // The same revision, so that a later correction, or a further part, is treated as any other would be.
    const { type, effectiveDate, revision } = first;
    const sum = validEvent({ type, effectiveDate, revision, data: { ...addReports(parts), subjectId } });
    const size = isList(sum) ? sizeText(sizeOf(sum)) : '';
    return {
      type: 'reports.combined',
      data: {
        subjectId,
        report: await mending.add(sum),
        parts: parts.map(({ sequence }) => sequence),
        reason,
      },
      summary: `Added ${parts.length} ${LISTS[type]}s of ${subjectId} for ${effectiveDate} together: ${size}.`,
      notes,
    };
  });
}

/** Records that a much smaller second report is the whole of it, which frees the alerts that it was not let clear. */
export function confirmReport(
  context: Context,
  actor: string,
  subjectId: string,
  { asOf, reason }: z.infer<typeof confirmBody>,
): Promise<MendJson> {
  return mendSubjects(context, actor, [subjectId], async (mending) => {
    const report = (await rivalsOn(mending, subjectId, asOf)).parts.slice(1).at(-1);
    if (!report) throw new CodedError('wrong-state', `${subjectId} has no smaller report to confirm.`);
    return {
      type: 'report.confirmed',
      data: { subjectId, report: report.sequence, reason },
      summary: `Confirmed the smaller ${LISTS[report.type]} of ${subjectId} for ${report.effectiveDate} as whole: ${sizeText(sizeOf(report))}.`,
    };
  });
}
