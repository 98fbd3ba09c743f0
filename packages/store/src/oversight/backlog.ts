import type { IsoDate } from '@notchwatch/events';
import { ALERTS, OWNER } from '../alerts/alert-filter.ts';
import type { Sql } from '../database/database.ts';

/** The unresolved alerts. `band` is how many of the instants, earliest first, had passed when they opened. */
export const countAlertsByAge = (sql: Sql, instants: readonly Date[]) =>
  sql.query<{ owner: string | null; band: number; alerts: number; critical: number }>(
    `SELECT ${OWNER} AS owner, width_bucket(a.opened_at, $1::timestamptz[]) AS band, count(*)::int AS alerts,
            count(*) FILTER (WHERE a.severity = 'critical')::int AS critical
     FROM ${ALERTS} WHERE a.status IN ('open', 'acknowledged', 'snoozed') GROUP BY 1, 2 ORDER BY 1`,
    [instants],
  );

export const countReviewsDue = (sql: Sql, today: IsoDate, soon: IsoDate, later: IsoDate) =>
  sql.query<{
    owner: string | null;
    overdue: number;
    within30Days: number;
    within90Days: number;
    open: number;
  }>(
    `SELECT min(coalesce(r.owner, s.owner)) AS owner, count(*) FILTER (WHERE due_date < $1)::int AS overdue,
            count(*) FILTER (WHERE due_date BETWEEN $1 AND $2)::int AS "within30Days",
            count(*) FILTER (WHERE due_date BETWEEN $1 AND $3)::int AS "within90Days", count(*)::int AS open
     FROM reviews r JOIN subjects s ON s.id = r.subject_id WHERE r.status = 'open'
     GROUP BY lower(coalesce(r.owner, s.owner)) ORDER BY overdue DESC, 3 DESC, 1`,
    [today, soon, later],
  );

/**
 * Of `ALERTS`, those that say that a report is late now, even if someone has resolved them. A subject that has never
 * reported has too little data, which becomes a warning once its first report is overdue.
 */
export const IS_LATE = `(a.holding IS NOT NULL AND a.kind IN ('late-report', 'data-quality') AND CASE
  WHEN a.kind = 'late-report' THEN true
  WHEN a.severity = 'warning' AND a.details ->> 'trigger' = 'insufficient-data' THEN NOT s.history @> '[{"report": true}]' END)`;
export const LATE_PERIOD = `coalesce(a.details ->> 'period', 'first')`;

export const countLateReports = (sql: Sql) =>
  sql.query<{ period: string; dueDate: string | null; subjects: number }>(
    `SELECT ${LATE_PERIOD} AS period, min(a.details ->> 'dueDate') AS "dueDate", count(*)::int AS subjects
     FROM ${ALERTS} WHERE ${IS_LATE} GROUP BY 1 ORDER BY 1`,
  );
