import type { Runtime } from '@notchwatch/messaging';
import { appendAudit, SYSTEM, todayOn, type AuditDraft, type Sql } from '@notchwatch/store';
import {
  conditionsOf,
  recheckDate,
  reconcile,
  reviewsDue,
  viewOf,
  type LiveAlert,
  type SubjectView,
} from '@notchwatch/surveillance';
import { lockSubjects, type LockedSubject } from './load-subjects.ts';
import { saveAlerts, type SavedChange } from './save-alerts.ts';
import { saveReviews } from './save-reviews.ts';

function liveAfter(subject: LockedSubject, saved: readonly SavedChange[]): LiveAlert[] {
  const live = new Map(subject.alerts.map((alert) => [alert.id, alert]));
  for (const { change, alert } of saved.filter((entry) => entry.subject === subject)) {
    if (change.type === 'cleared') live.delete(alert.id);
    else live.set(alert.id, alert);
  }
  return [...live.values()];
}

function auditEntry({ subject, change, alert }: SavedChange): AuditDraft {
  const { subjectId } = subject.state;
  const data = {
    id: alert.id,
    subjectId,
    status: alert.status,
    ...alert.condition,
    assessmentId: subject.assessmentId,
  };
  return {
    type: `alert.${change.type}`,
    actor: SYSTEM,
    subjectId,
    alertId: alert.id,
    traceId: subject.traceId,
    data,
  };
}

/** Copies what lists sort and filter by onto the subjects, and records that their alerts are up to date. */
async function markAlerted(sql: Sql, views: readonly SubjectView[]): Promise<void> {
  const rows = views.map((view) => {
    const { owner, ratings } = view.standing;
    const rated = view.items.filter(({ rating }) => rating);
    const headline = rated.find(({ trancheId }) => !trancheId) ?? rated[0];
    const monitor = view.items.find((item) => item.monitor)?.monitor?.direction;
    return {
      id: view.subjectId,
      owner,
      ratings,
      rating: headline?.rating,
      monitor,
      recheck: recheckDate(view),
    };
  });
  await sql.query(
    `UPDATE subjects s SET alerted_version = state_version, recheck_on = given.recheck, owner = given.owner,
            assigned_rating = given.rating, monitor = given.monitor, ratings = given.ratings
     FROM jsonb_to_recordset($1::jsonb) AS given (id text, owner text, ratings jsonb, rating text, monitor text, recheck text)
     WHERE s.id = given.id`,
    [JSON.stringify(rows)],
  );
}

/** Brings the alerts and reviews of some subjects up to their present state, all in one transaction. */
export async function surveilSubjects(
  { database, clock, log }: Runtime,
  subjectIds: readonly string[],
): Promise<void> {
  const [now, today] = [clock(), todayOn(clock)];
  const saved = await database.transaction(async (sql) => {
    const subjects = (await lockSubjects(sql, subjectIds, today)).map((subject) => ({
      subject,
      view: viewOf(subject.state, today),
    }));
    if (subjects.length === 0) return [];
    const planned = subjects.flatMap(({ subject, view }) =>
      reconcile(subject.alerts, conditionsOf(view)).map((change) => ({ subject, change })),
    );
    const changes = await saveAlerts(sql, planned, now);
    const owed = subjects.map(({ subject, view }) => ({
      subject,
      due: reviewsDue({
        view,
        alerts: liveAfter(subject, changes),
        open: subject.reviews.map(({ occasion }) => occasion),
      }),
    }));
    await saveReviews(sql, owed, now);
    await markAlerted(
      sql,
      subjects.map(({ view }) => view),
    );
    await appendAudit(sql, changes.map(auditEntry), now);
    return changes;
  });

  for (const { subject, change, alert } of saved) {
    log.info(
      {
        traceId: subject.traceId,
        subjectId: subject.state.subjectId,
        alertId: alert.id,
        kind: alert.condition.kind,
      },
      `Alert ${change.type}`,
    );
  }
}
