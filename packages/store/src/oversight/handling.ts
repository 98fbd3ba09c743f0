import { ALERTS, alertsWhere, OWNER, type AlertFilter } from '../alerts/alert-filter.ts';
import type { Sql } from '../database/database.ts';
import { IS_LATE, LATE_PERIOD } from './backlog.ts';

export interface HandlingFilter extends AlertFilter {
  readonly openedSince?: Date;
  readonly openedBefore?: Date;
  /** Leaves out the alerts that a rating action raised and answered at once, since nobody had to react to them. */
  readonly awaited?: boolean;
  /** A period that reports are late for, "first" or "any". */
  readonly late?: string;
}

/** Reopening an alert by hand takes back all that was done about it before. */
const STANDS = `NOT EXISTS (SELECT FROM audit_trail undone
  WHERE undone.type = 'alert.reopened' AND undone.alert_id = t.alert_id AND undone.position > t.position)`;

/**
 * The alerts that a filter picks, with what people first did about each. It is read from the audit trail, since an alert's
 * own row forgets that when it gets worse. Only a rating action resolves an alert under a trace id, which its events share.
 */
function handled(filter: HandlingFilter) {
  const { openedSince, openedBefore, awaited, late } = filter;
  const { where, values, bind } = alertsWhere(filter);
  const since = openedSince && bind(openedSince);
  const later = since ? `AND t.at >= ${since}` : '';
  const conditions = [
    where,
    since && `a.opened_at >= ${since}`,
    openedBefore && `a.opened_at < ${bind(openedBefore)}`,
    awaited && 'acted.at IS DISTINCT FROM a.opened_at',
    late && IS_LATE,
    late && late !== 'any' && `${LATE_PERIOD} = ${bind(late)}`,
  ];
  const rows = `
    SELECT a.id, a.subject_id, s.name, a.kind, a.severity, a.status, a.summary, ${OWNER} AS owner, a.opened_at,
           date_part('epoch', seen.at - a.opened_at) / 3600 AS to_acknowledge,
           date_part('epoch', acted.at - a.opened_at) / 3600 AS to_act,
           a.status = 'open' AS waiting,
           CASE WHEN acted.changed THEN 'changed' WHEN NOT acted.changed THEN 'affirmed' WHEN a.status <> 'resolved' THEN 'unresolved'
                WHEN a.resolution IN ('manual', 'cleared') THEN a.resolution ELSE 'other' END AS result
    FROM ${ALERTS}
    LEFT JOIN (SELECT alert_id, min(at) AS at FROM audit_trail t
               WHERE type IN ('alert.acknowledged', 'alert.snoozed', 'alert.resolved') AND ${STANDS} ${later} GROUP BY 1) AS seen ON seen.alert_id = a.id
    LEFT JOIN (SELECT t.alert_id, min(t.at) AS at,
                      bool_or(action.moves AND coalesce(action.tranche_id = answered.tranche_id, true)) AS changed
               FROM audit_trail t JOIN alerts answered ON answered.id = t.alert_id
               JOIN (SELECT trace_id, data ->> 'trancheId' AS tranche_id, data ->> 'action' NOT IN ('affirm', 'remove-monitor') AS moves
                     FROM audit_trail t WHERE type IN ('rating.assigned', 'rating.withdrawn', 'monitor.placed', 'monitor.removed') ${later}
                     OFFSET 0) AS action USING (trace_id)
               WHERE t.type = 'alert.resolved' AND ${STANDS} ${later} GROUP BY 1) AS acted ON acted.alert_id = a.id
    WHERE ${conditions.filter(Boolean).join(' AND ')}`;
  return { rows, values, bind };
}

export interface Durations {
  readonly alerts: number;
  readonly medianHours: number | null;
  readonly p90Hours: number | null;
}

const durations = (hours: string) => `json_build_object('alerts', count(${hours}),
  'medianHours', percentile_cont(0.5) WITHIN GROUP (ORDER BY ${hours}), 'p90Hours', percentile_cont(0.9) WITHIN GROUP (ORDER BY ${hours}))`;

interface HandlingSummary {
  readonly results: { kind: string; result: string; alerts: number }[];
  readonly times: {
    severity: string;
    raised: number;
    waiting: number;
    toAcknowledge: Durations;
    toAct: Durations;
  }[];
}

export async function summariseHandling(sql: Sql, filter: HandlingFilter): Promise<HandlingSummary> {
  const { rows, values } = handled(filter);
  const [summary] = await sql.query<HandlingSummary>(
    `WITH handled AS MATERIALIZED (SELECT kind, severity, result, waiting, to_acknowledge, to_act FROM (${rows}) AS picked)
     SELECT (SELECT coalesce(json_agg(counted), '[]') FROM (
              SELECT kind, result, count(*) AS alerts FROM handled GROUP BY 1, 2) AS counted) AS results,
            (SELECT coalesce(json_agg(timed), '[]') FROM (
              SELECT severity, raised, waiting, "toAcknowledge", "toAct"
              FROM (SELECT severity, count(*) AS raised, count(*) FILTER (WHERE waiting) AS waiting FROM handled GROUP BY 1) AS counted,
              LATERAL (SELECT ${durations('to_acknowledge')} AS "toAcknowledge", ${durations('to_act')} AS "toAct"
                       FROM handled WHERE handled.severity = counted.severity AND to_acknowledge IS NOT NULL) AS spans) AS timed) AS times`,
    values,
  );
  return summary ?? { results: [], times: [] };
}

/** What each step picks, and its order: the slowest first. */
const STEPS = {
  any: ['true', 'opened_at'],
  waiting: ['waiting', 'opened_at'],
  acknowledged: ['to_acknowledge IS NOT NULL', 'to_acknowledge DESC'],
  acted: ['to_act IS NOT NULL', 'to_act DESC'],
} as const;

type HandledAlert = Record<
  'id' | 'subjectId' | 'kind' | 'severity' | 'status' | 'summary' | 'result',
  string
> &
  Record<'subjectName' | 'owner', string | null> &
  Record<'hoursToAcknowledge' | 'hoursToAct', number | null> & { openedAt: Date };

export async function findHandledAlerts(
  sql: Sql,
  filter: HandlingFilter & { readonly step?: keyof typeof STEPS; readonly result?: string },
) {
  const { rows, values, bind } = handled(filter);
  const [picks, order] = STEPS[filter.step ?? 'any'];
  const picked = `(${rows}) AS handled WHERE ${picks} ${filter.result ? `AND result = ${bind(filter.result)}` : ''}`;
  const [items, [counted]] = await Promise.all([
    sql.query<HandledAlert>(
      `SELECT id, subject_id AS "subjectId", name AS "subjectName", kind, severity, status, summary, owner, opened_at AS "openedAt",
              to_acknowledge AS "hoursToAcknowledge", to_act AS "hoursToAct", result
       FROM ${picked} ORDER BY ${order}, id LIMIT $${values.length + 1} OFFSET $${values.length + 2}`,
      [...values, filter.limit, filter.offset],
    ),
    sql.query<{ total: number }>(`SELECT count(*)::int AS total FROM ${picked}`, values),
  ]);
  return { items, total: counted?.total ?? 0 };
}
