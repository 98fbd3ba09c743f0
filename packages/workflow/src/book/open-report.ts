import type { Contributions } from '@notchwatch/analysis';
import type { EventType, IsoDate, RecordedEvent } from '@notchwatch/events';
import { found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import type { Context } from '../context.ts';
import type { ContributionsAnswer, ContributionsQuestion } from '../questions/contributions.ts';

export const REPORTS = {
  holdings: 'holdings.reported',
  loans: 'loans.reported',
  properties: 'properties.reported',
  debt: 'debt.reported',
  lines: 'debt.reported',
} as const;
export type ReportTable = keyof typeof REPORTS;

/** It runs a methodology, so it is asked of another thread. */
export type AskContributions = (question: ContributionsQuestion) => Promise<ContributionsAnswer>;

export interface OpenReport {
  readonly report: RecordedEvent;
  readonly contributions?: Contributions;
  /** The date of the point in the subject's history whose ratings are used. */
  readonly assessedOn: IsoDate | null;
  /** Why there are no contributions, for a report that could have them. */
  readonly lacks?: string;
}

/** Enough for two reports to be compared. */
const KEPT = 4;

/** Events and assessments never change, and whoever pages through a report asks for it again and again. */
function recentlyUsed<Value>() {
  const kept = new WeakMap<store.Database, Map<string, Value>>();
  return async (database: store.Database, key: string, load: () => Promise<Value>): Promise<Value> => {
    const recent = kept.get(database) ?? new Map<string, Value>();
    kept.set(database, recent);
    const value = recent.get(key) ?? (await load());
    recent.delete(key);
    recent.set(key, value);
    for (const old of [...recent.keys()].slice(0, -KEPT)) recent.delete(old);
    return value;
  };
}
const recentReport = recentlyUsed<RecordedEvent>();
const recentContributions = recentlyUsed<ContributionsAnswer>();

const WEIGHED: readonly EventType[] = [REPORTS.holdings, REPORTS.loans];

/** A subject's reports of one table. With no table, those of its assets. */
export async function reportsOf({ database, clock }: Context, subjectId: string, table?: ReportTable) {
  const subject = found(await store.findSubject(database, subjectId), `subject ${subjectId}`);
  const types = table ? [REPORTS[table]] : [REPORTS.holdings, REPORTS.loans, REPORTS.properties];
  const headings = await store.reportsUpTo(database, subjectId, types, todayOn(clock));

  async function assessmentOn(date: IsoDate | undefined) {
    const { history = [] } = (await store.subjectHistory(database, subjectId)) ?? {};
    const point = history.findLast((one) => !date || one.date <= date);
    return {
      assessmentId: date ? point?.assessmentId : subject.assessmentId,
      assessedOn: point?.date ?? null,
    };
  }

  /** The report in force on a date, or now. With `ask`, also what the assessment of that day made of its rows. */
  async function open(date: IsoDate | undefined, ask?: AskContributions): Promise<OpenReport | undefined> {
    const { sequence } = headings.findLast(({ effectiveDate }) => !date || effectiveDate <= date) ?? {};
    if (sequence === undefined) return undefined;
    const report = await recentReport(database, String(sequence), async () =>
      found((await store.loadEvents(database, [sequence]))[0], `report ${sequence}`),
    );
    if (!ask || !WEIGHED.includes(report.type)) return { report, assessedOn: null };
    const { assessmentId, assessedOn } = await assessmentOn(date);
    if (!assessmentId) return { report, assessedOn: null, lacks: 'It has not been scored.' };
    const answer = await recentContributions(database, `${assessmentId}:${sequence}`, () =>
      ask({ subjectId, assessmentId, sequence }),
    );
    return 'lacks' in answer
      ? { report, assessedOn: null, ...answer }
      : { report, assessedOn, contributions: answer };
  }

  return { dates: [...new Set(headings.map(({ effectiveDate }) => effectiveDate))].reverse(), open };
}
