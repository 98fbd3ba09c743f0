import { addMonths } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { ACTION_EVENTS } from '@notchwatch/surveillance';
import { listAlerts } from '../alerts/list-alerts.ts';
import { auditEntries } from '../audit/read-trail.ts';
import { showSubject } from '../book/subjects.ts';
import type { Context } from '../context.ts';
import { peers } from '../questions/peers.ts';
import { ratingActionJson } from '../rating-actions/list-actions.ts';
import { listReviews } from './reviews.ts';

/** All that a review of one subject needs. */
export async function gatherPack(context: Context, subjectId: string, madeBy: string) {
  const today = todayOn(context.clock);
  const [{ assessment, history, ...subject }, reviews, alerts, entries, trail] = await Promise.all([
    showSubject(context, subjectId),
    listReviews(context, { subjectId, status: 'open' }),
    listAlerts(context, { subjectId, liveOrSince: new Date(addMonths(today, -12)) }),
    auditEntries(context, { subjectId, except: ['alert.updated'], order: 'asc' }),
    store.auditHead(context.database),
  ]);
  return {
    subject,
    assessment: assessment ?? undefined,
    history,
    peers:
      subject.kind === 'deal'
        ? await peers({ sql: context.database, today }, { subjectId, among: 'originator' })
        : undefined,
    reviews: reviews.items,
    alerts: alerts.items,
    /** Entries on those alerts in which someone wrote a note. */
    notes: entries.items.filter(({ alertId, note }) => alertId && note),
    actions: entries.items
      .filter(({ type }) => ACTION_EVENTS.some((action) => action === type))
      .map(ratingActionJson)
      .reverse(),
    madeBy,
    today,
    trail,
  };
}
export type Pack = Awaited<ReturnType<typeof gatherPack>>;
