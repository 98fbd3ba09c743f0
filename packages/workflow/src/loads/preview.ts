import type { IsoDate } from '@notchwatch/events';
import { groupBy, outcomesOf, sumOf, type Assessment } from '@notchwatch/methodologies';
import * as store from '@notchwatch/store';
import { conditionsOf, reconcile, viewOf } from '@notchwatch/surveillance';
import { listingOf } from '../book/report-listing.ts';
import type { ReportPreview, SubjectPreview } from './receipt.ts';

interface Compared {
  readonly report: store.ReportHeading;
  readonly previous?: store.ReportHeading;
  readonly replaces?: store.ReportHeading;
  readonly outrankedBy?: store.ReportHeading;
}

/** Of each type, the load's latest report, and any other that meets one of its own date. */
function comparisons(headings: readonly store.ReportHeading[], traceId: string): Compared[] {
  return [...groupBy(headings, ({ type }) => type).values()].flatMap((ofType) => {
    const latest = ofType.findLast((report) => report.traceId === traceId);
    return ofType.flatMap((report, at): Compared[] => {
      if (report.traceId !== traceId) return [];
      const sameDate = ({ effectiveDate }: store.ReportHeading) => effectiveDate === report.effectiveDate;
      const replaces = ofType.slice(0, at).findLast(sameDate);
      const outrankedBy = ofType.slice(at + 1).findLast(sameDate);
      const previous = ofType.findLast(({ effectiveDate }) => effectiveDate < report.effectiveDate);
      if (outrankedBy) return [{ report, previous, outrankedBy }];
      return report === latest || replaces ? [{ report, previous, replaces }] : [];
    });
  });
}

async function reportPreviews(sql: store.Sql, compared: readonly Compared[]): Promise<ReportPreview[]> {
  async function sizeOf({ sequence, effectiveDate: date, source }: store.ReportHeading) {
    const [event] = await store.loadEvents(sql, [sequence]);
    const rows = event && listingOf(event)?.rows;
    return { date, source, count: rows?.length, total: rows && sumOf(rows, ({ amount }) => Number(amount)) };
  }
  const previews: ReportPreview[] = [];
  for (const { report, previous, replaces, outrankedBy } of compared)
    previews.push({
      type: report.type,
      ...(await sizeOf(report)),
      previous: previous && (await sizeOf(previous)),
      replaces: replaces && (await sizeOf(replaces)),
      outrankedBy: outrankedBy && (await sizeOf(outrankedBy)),
    });
  return previews;
}

const outcomeIn = (assessment: Assessment | undefined): SubjectPreview['after'] =>
  assessment
    ? { status: assessment.status, outcome: assessment.outcome, outcomes: outcomesOf(assessment) }
    : null;

const WOULD = { opened: 'open', worsened: 'worsen', cleared: 'clear' } as const;

function alertPreviews({ state, alerts }: store.LockedSubject, today: IsoDate): SubjectPreview['alerts'] {
  return reconcile(alerts, conditionsOf(viewOf(state, today))).flatMap((change) => {
    if (change.type === 'updated') return [];
    const { kind, severity, summary, recommendedRating } =
      change.type === 'cleared' ? change.alert.condition : change.condition;
    const id = change.type === 'opened' ? undefined : change.alert.id;
    return [{ would: WOULD[change.type], id, kind, severity, summary, recommendedRating }];
  });
}

async function previewsOf(
  sql: store.Sql,
  batch: readonly store.Rehearsed[],
  traceId: string,
  today: IsoDate,
): Promise<SubjectPreview[]> {
  const ids = batch.map(({ subject }) => subject.subjectId);
  const inBook = await store.subjectsInBook(sql, ids);
  const headings = groupBy(await store.reportHeadings(sql, ids), ({ subjectId }) => subjectId);
  // With the assessment that is in force now, which gives the outcome before.
  const subjects = await store.asIfRescored(sql, batch);

  const previews: SubjectPreview[] = [];
  for (const [at, subject] of subjects.entries()) {
    const { subjectId, assessment: before, history } = subject.state;
    const assessment = batch[at]?.inForce?.assessment;
    const last = history.at(-1);
    previews.push({
      subjectId,
      name: subject.name,
      isNew: !inBook.has(subjectId),
      reports: await reportPreviews(sql, comparisons(headings.get(subjectId) ?? [], traceId)),
      before: outcomeIn(before),
      after: outcomeIn(assessment),
      unscored: last?.status === 'refused' ? (last.missing?.join(' ') ?? '') : undefined,
      alerts: alertPreviews({ ...subject, state: { ...subject.state, assessment } }, today),
    });
  }
  return previews;
}

/** One mark for each subject, from its earliest date. */
const merged = (marks: readonly store.Mark[]): store.Mark[] =>
  [...groupBy(marks, ({ subjectId }) => subjectId).values()].map((alike) =>
    alike.reduce((earliest, mark) => (mark.from < earliest.from ? mark : earliest)),
  );

/**
 * What would follow from the events that have been appended, in a transaction that will be rolled back. The subjects are
 * scored by rescoring's own steps and surveilled by the same rules, but no subject or alert is written or locked.
 */
export async function previewLoad(
  sql: store.Sql,
  append: store.Append,
  rehearse: store.Rehearse,
  today: IsoDate,
): Promise<SubjectPreview[]> {
  const previews = new Map<string, SubjectPreview>();
  // Ratings that are passed on to holders reach further subjects. The same ones are not new twice, so this ends.
  for (let again = true; again;) {
    again = false;
    for await (const batch of rehearse(sql, merged(await append.wouldMark()))) {
      for (const preview of await previewsOf(sql, batch, append.traceId, today))
        previews.set(preview.subjectId, preview);
      const passedOn = batch.flatMap(({ subject, passedOn: events }) =>
        events.map((event) => ({ event, source: store.passedOnFrom(subject.subjectId) })),
      );
      if (passedOn.length > 0 && (await append.add(passedOn)).some(({ stored }) => stored)) again = true;
    }
  }
  const weight = ({ alerts, isNew }: SubjectPreview) => Number(alerts.length > 0) * 2 + Number(isNew);
  return [...previews.values()].sort((a, b) => weight(b) - weight(a) || (a.subjectId < b.subjectId ? -1 : 1));
}
