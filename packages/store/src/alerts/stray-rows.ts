import type { Sql } from '../database/database.ts';

// Rows of alerts and reviews that the alert service would never look at, or that the audit trail does not bear out.

export interface StrayRow {
  readonly noun: 'alert' | 'review';
  readonly id: string;
  readonly subjectId: string;
  /** The row that the alert service keeps for the same condition or occasion. */
  readonly twin: string | null;
}

/** Those that people see as still to be dealt with, but that are not filed under their own condition or occasion. */
export const strayRows = (sql: Sql): Promise<StrayRow[]> =>
  sql.query(
    `SELECT 'alert' AS noun, id::text, subject_id AS "subjectId",
            (SELECT id::text FROM alerts WHERE subject_id = own.subject_id AND holding = own.condition) AS twin
     FROM alerts own WHERE holding <> condition OR (holding IS NULL AND status <> 'resolved')
     UNION ALL
     SELECT 'review', id::text, subject_id,
            (SELECT id::text FROM reviews WHERE subject_id = own.subject_id AND pending = own.occasion)
     FROM reviews own WHERE pending <> occasion OR (pending IS NULL AND status = 'open')`,
  );

/** Reviews that are still owed, but that the queue does not show. */
export const hiddenReviews = (sql: Sql): Promise<{ id: string; subjectId: string }[]> =>
  sql.query(
    `SELECT id::text, subject_id AS "subjectId" FROM reviews WHERE pending IS NOT NULL AND status <> 'open' ORDER BY id`,
  );

export interface UnmatchedAlert {
  readonly id: string;
  readonly subjectId: string;
  /** Null if its row is gone. */
  readonly status: string | null;
  /** As its latest entry on the audit trail has it. Null if there is none. */
  readonly recorded: string | null;
}

/** Alerts whose status is not the last that the audit trail records for them. */
export const unmatchedAlerts = (sql: Sql): Promise<UnmatchedAlert[]> =>
  sql.query(
    `SELECT coalesce(alerts.id, alert_id)::text AS id, coalesce(alerts.subject_id, latest.subject_id) AS "subjectId", status, recorded
     FROM alerts FULL JOIN (
       SELECT DISTINCT ON (alert_id) alert_id, subject_id, data ->> 'status' AS recorded FROM audit_trail
       WHERE alert_id IS NOT NULL AND data ->> 'status' IS NOT NULL ORDER BY alert_id, position DESC) AS latest ON alert_id = alerts.id
     WHERE status IS DISTINCT FROM recorded ORDER BY coalesce(alerts.id, alert_id)`,
  );
