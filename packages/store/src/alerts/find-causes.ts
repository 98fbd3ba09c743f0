import { ALERT_KINDS } from '@notchwatch/surveillance';
import type { Sql } from '../database/database.ts';
import type { Page } from '../database/rows.ts';
import { ALERTS, alertsWhere, CAUSE, OWNER, raisedAfter, type AlertFilter } from './alert-filter.ts';

const ORDERS = {
  // Investors who cannot get their money out come before anything else that is critical.
  severity: `max(a.rank) DESC, bool_or(a.kind = 'redemption-gate' AND a.severity = 'critical') DESC, max(a.id) DESC`,
  latest: 'max(a.id) DESC',
  oldest: 'min(a.id)',
};

export interface CauseFilter extends AlertFilter {
  readonly limit: number;
  readonly offset: number;
  readonly sort: keyof typeof ORDERS;
  /** One row for each subject instead, as when a cause is opened. */
  readonly bySubject?: boolean;
  /** The position on the audit trail after which an alert is new. */
  readonly since?: string;
}

export interface Cause {
  readonly key: string;
  readonly alerts: number;
  readonly subjects: number;
  readonly new: number;
  readonly unassigned: number;
  readonly kinds: string[];
  readonly owners: string[];
  readonly openedAt: Date;
  /** Most serious first. */
  readonly members: { id: string; version: number; status: string; holds: boolean; owner?: string }[];
}

const isNew = (since: string | undefined, bind: (value: unknown) => string): string =>
  since === undefined ? 'false' : raisedAfter(bind(since));

/** One row for each cause of the alerts that a filter picks, with up to `mostMembers` of those alerts. */
export async function findCauses(sql: Sql, filter: CauseFilter, mostMembers: number): Promise<Page<Cause>> {
  const rowKey = filter.bySubject ? 'a.subject_id' : CAUSE;
  const ranked = alertsWhere(filter);
  const page = await sql.query<{ key: string; total: number }>(
    `SELECT ${rowKey} AS key, count(*) OVER ()::int AS total FROM ${ALERTS} WHERE ${ranked.where}
     GROUP BY 1 ORDER BY ${ORDERS[filter.sort]} LIMIT ${ranked.bind(filter.limit)} OFFSET ${ranked.bind(filter.offset)}`,
    ranked.values,
  );
  if (page.length === 0) {
    const first =
      filter.offset > 0 ? await findCauses(sql, { ...filter, offset: 0, limit: 1 }, 1) : undefined;
    return { items: [], total: first?.total ?? 0 };
  }
  const { where, values, bind } = alertsWhere(filter);
  const causes = await sql.query<Cause>(
    `SELECT key, count(*)::int AS alerts, count(DISTINCT subject_id)::int AS subjects, count(*) FILTER (WHERE new)::int AS new,
            count(*) FILTER (WHERE owner IS NULL)::int AS unassigned, array_agg(DISTINCT kind) AS kinds,
            array_remove(array_agg(DISTINCT owner), NULL) AS owners, min(opened_at) AS "openedAt",
            json_agg(json_strip_nulls(json_build_object(
              'id', id::text, 'version', version, 'status', status, 'holds', holds, 'owner', owner)) ORDER BY place)
              FILTER (WHERE place <= ${bind(mostMembers)}) AS members
     FROM (SELECT ${rowKey} AS key, a.id, a.version, a.status, a.holding IS NOT NULL AS holds, a.subject_id, a.kind, a.opened_at,
                  ${OWNER} AS owner, ${isNew(filter.since, bind)} AS new,
                  row_number() OVER (PARTITION BY ${rowKey} ORDER BY a.rank DESC, a.muted_by IS NOT NULL,
                    array_position(${bind(ALERT_KINDS)}::text[], a.kind), a.gravity DESC, a.id) AS place
           FROM ${ALERTS} WHERE ${where} AND ${rowKey} = ANY (${bind(page.map(({ key }) => key))}::text[])) AS picked
     GROUP BY key`,
    values,
  );
  const byKey = new Map(causes.map((cause) => [cause.key, cause]));
  return { items: page.flatMap(({ key }) => byKey.get(key) ?? []), total: page[0]?.total ?? 0 };
}

/** The unresolved alerts that a filter picks, counted by all that the inbox's views tell apart. */
export function countUnresolved(sql: Sql, filter: AlertFilter & { readonly since?: string }) {
  const { where, values, bind } = alertsWhere({ ...filter, status: 'unresolved' });
  return sql.query<{ status: string; owner: string | null; new: boolean; alerts: number }>(
    `SELECT a.status, ${OWNER} AS owner, ${isNew(filter.since, bind)} AS new, count(*)::int AS alerts
     FROM ${ALERTS} WHERE ${where} GROUP BY 1, 2, 3`,
    values,
  );
}
