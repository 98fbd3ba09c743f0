import { todayOn, type Runtime } from '@notchwatch/runtime';
import { appendAudit, lockSubjects, reconcileSubjects } from '@notchwatch/store';

/** Brings the alerts and reviews of some subjects up to their present state, all in one transaction. Unless `always`, only of those that are due. */
export async function surveilSubjects(
  { database, clock, log }: Runtime,
  subjectIds: readonly string[],
  always = false,
): Promise<void> {
  const [now, today] = [clock(), todayOn(clock)];
  const entries = await database.transaction(async (sql) => {
    const drafts = await reconcileSubjects(
      sql,
      await lockSubjects(sql, subjectIds, always ? undefined : today),
      { now, today },
    );
    await appendAudit(sql, drafts, now);
    return drafts;
  });

  for (const { type, traceId, subjectId, alertId, data } of entries) {
    if (alertId && 'kind' in data)
      log.info({ traceId, subjectId, alertId, kind: data.kind }, type.replace('alert.', 'Alert '));
  }
}
