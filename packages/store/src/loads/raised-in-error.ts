import { RAISED_IN_ERROR, type Undoing } from '@notchwatch/surveillance';
import type { AuditDraft } from '../audit/audit-trail.ts';
import type { Sql } from '../database/database.ts';
import { markRaisedInError } from './undone-alerts.ts';

/**
 * Of the alerts and reviews that a retraction has just closed, those that opened after the retracted events came were
 * raised in error. Resolves them so, and returns the entries with that said, for the trail and the feeds.
 */
export async function resolveRaisedInError(
  sql: Sql,
  entries: readonly AuditDraft[],
  undoings: ReadonlyMap<string, Undoing>,
): Promise<AuditDraft[]> {
  const [alertIds, reviewIds]: [string[], string[]] = [[], []];
  const said = entries.map((entry) => {
    const undoing = undoings.get(entry.subjectId ?? '');
    if (!undoing) return entry;
    const isIt = ({ id, openedSince }: { id: string; openedSince: boolean }) =>
      openedSince && 'id' in entry.data && id === entry.data.id;
    const alert = entry.type === 'alert.cleared' ? undoing.alerts.find(isIt) : undefined;
    const review = entry.type === 'review.lapsed' ? undoing.reviews.find(isIt) : undefined;
    if (alert) alertIds.push(alert.id);
    else if (review) reviewIds.push(review.id);
    else return entry;
    const note = `Raised in error. ${undoing.by} retracted what it rested on: ${undoing.reason}`;
    return { ...entry, data: { ...entry.data, resolution: RAISED_IN_ERROR, note, toldAs: alert?.toldAs } };
  });
  await markRaisedInError(sql, alertIds, reviewIds);
  return said;
}
