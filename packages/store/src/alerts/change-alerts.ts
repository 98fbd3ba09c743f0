import type { IsoDate } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { SUBJECT_AND_OWNER } from '../database/filters.ts';

export interface LockedAlert {
  readonly id: string;
  readonly status: string;
  readonly version: number;
  /** Whether its condition is still true. */
  readonly holds: boolean;
}

export const lockAlerts = (sql: Sql, ids: readonly string[]): Promise<LockedAlert[]> =>
  sql.query(
    `SELECT id, status, version, holding IS NOT NULL AS holds FROM alerts WHERE id = ANY ($1::bigint[])
     ORDER BY subject_id, id FOR NO KEY UPDATE`,
    [ids],
  );

/** Has the alert service look again at the subjects of these alerts. Call before `lockAlerts`: subjects are locked first. */
export const recheckSubjectsOf = (sql: Sql, alertIds: readonly string[], today: IsoDate) =>
  sql.query(
    `UPDATE subjects SET recheck_on = $2 WHERE id = ANY (ARRAY(
       SELECT id FROM subjects WHERE id IN (SELECT subject_id FROM alerts WHERE id = ANY ($1::bigint[]))
       ORDER BY id FOR NO KEY UPDATE))`,
    [alertIds, today],
  );

/** Of these alerts, those that ask whether a whole report is sound. */
export async function suspectAmong(sql: Sql, ids: readonly string[]): Promise<string[]> {
  const rows = await sql.query<{ id: string }>(
    `SELECT id FROM alerts WHERE id = ANY ($1::bigint[]) AND details ->> 'suspect' IS NOT NULL`,
    [ids],
  );
  return rows.map(({ id }) => id);
}

/** A new owner, a new status, or with neither, only a note. */
export interface AlertHandling {
  readonly owner?: string | null;
  readonly status?: string;
  readonly snoozedUntil?: string;
  readonly actor: string;
  readonly noted: boolean;
}

/** The columns to set, with their values from $3 on. $2 is the time. */
function columnsFor({ owner, status, snoozedUntil, actor }: AlertHandling): [string, ...unknown[]] {
  const touched = 'updated_at = $2, version = version + 1';
  if (owner !== undefined) return [`${touched}, owner = $3`, owner];
  // A comment overwrites nothing, so it neither needs the version nor raises it.
  if (!status) return ['updated_at = $2'];
  return [
    `${touched}, status = $3::text, handling_before = NULL, snoozed_until = $5, handled_by = CASE WHEN $3 <> 'open' THEN $4 END,
     handled_severity = CASE WHEN $3 <> 'open' THEN severity END, handled_gravity = CASE WHEN $3 <> 'open' THEN gravity END,
     resolved_at = CASE WHEN $3 = 'resolved' THEN $2::timestamptz END, resolution = CASE WHEN $3 = 'resolved' THEN 'manual' END`,
    status,
    actor,
    snoozedUntil,
  ];
}

type Changed = { readonly id: string; readonly subjectId: string }[];
const CHANGED = `own.id, ${SUBJECT_AND_OWNER}, own.status, kind, severity, summary, group_key AS "groupKey", muted_by AS "mutedBy"`;

/** Returns the alerts as the audit trail records them. */
export function saveHandling(
  sql: Sql,
  ids: readonly string[],
  handling: AlertHandling,
  now: Date,
): Promise<Changed> {
  const [columns, ...values] = columnsFor(handling);
  return sql.query(
    `UPDATE alerts own SET ${columns}, note_count = note_count + ${Number(handling.noted)}
     FROM subjects s WHERE s.id = subject_id AND own.id = ANY ($1::bigint[])
     RETURNING ${CHANGED}, snoozed_until AS "snoozedUntil"`,
    [ids, now, ...values],
  );
}

/** Opens the alerts whose snooze has run out, however long ago. */
export const wakeSnoozed = (sql: Sql, today: IsoDate, now: Date): Promise<Changed> =>
  sql.query(
    `UPDATE alerts own SET status = 'open', snoozed_until = NULL, handled_by = NULL, handled_severity = NULL,
       handled_gravity = NULL, updated_at = $2, version = version + 1
     FROM subjects s WHERE s.id = subject_id
       AND own.id = ANY (ARRAY(SELECT id FROM alerts WHERE snoozed_until <= $1 FOR NO KEY UPDATE SKIP LOCKED))
     RETURNING ${CHANGED}, details`,
    [today, now],
  );
