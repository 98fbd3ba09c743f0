import { groupName, SEVERITIES } from '@notchwatch/surveillance';
import type { Database, Sql } from '../database/database.ts';
import { plain, type Paging } from '../database/rows.ts';
import { ALERTS, alertsWhere, type AlertFilter } from './alert-filter.ts';

const ORDERS = {
  latest: 'a.id DESC',
  severity: 'a.rank DESC, a.id DESC',
  updated: 'a.updated_at DESC, a.id DESC',
};

export type SortedAlertFilter = AlertFilter & { readonly sort?: keyof typeof ORDERS };

export async function findAlerts(database: Database, filter: SortedAlertFilter) {
  const { limit, offset, sort = 'latest' } = filter;
  const { where, values } = alertsWhere(filter);
  const [page, counted] = await Promise.all([
    database.query<{ id: string }>(
      `SELECT a.id FROM ${ALERTS} WHERE ${where} ORDER BY ${ORDERS[sort]} LIMIT $${values.length + 1} OFFSET $${values.length + 2}`,
      [...values, limit, offset],
    ),
    limit
      ? database.query<{ total: number }>(
          `SELECT count(*)::int AS total FROM ${ALERTS} WHERE ${where}`,
          values,
        )
      : [],
  ]);
  const rows = await database.prisma.alert.findMany({
    where: { id: { in: page.map(({ id }) => BigInt(id)) } },
    include: { subject: { select: { name: true, owner: true } } },
  });
  const byId = new Map(rows.map((row) => [String(row.id), plain(row)]));
  return { items: page.flatMap(({ id }) => byId.get(id) ?? []), total: counted[0]?.total ?? page.length };
}

interface GroupRow {
  readonly key: string;
  readonly rank: number;
  readonly alerts: number;
  readonly subjects: number;
  readonly latestAt: Date;
  readonly details: unknown;
}

/** Alerts that have one cause, counted; most serious first. */
export async function findAlertGroups(sql: Sql, query: AlertFilter & Required<Paging>) {
  const { where, values } = alertsWhere({ ...query, grouped: true });
  const groups = await sql.query<GroupRow>(
    `SELECT grouped.*, details FROM (
       SELECT a.group_key AS key, max(a.rank) AS rank, max(a.id) AS id, count(*)::int AS alerts,
              count(DISTINCT a.subject_id)::int AS subjects, max(a.updated_at) AS "latestAt"
       FROM ${ALERTS} WHERE ${where} GROUP BY 1) AS grouped JOIN alerts USING (id)
     ORDER BY grouped.rank DESC, id DESC`,
    values,
  );
  const items = groups
    .slice(query.offset, query.offset + query.limit)
    .map(({ key, rank, alerts, subjects, latestAt, details }) => ({
      key,
      name: groupName(details) ?? key,
      severity: SEVERITIES[rank] ?? 'info',
      alerts,
      subjects,
      latestAt: latestAt.toISOString(),
    }));
  return { items, total: groups.length };
}

/** How far a subject's outcome has drifted down, while that alert's condition holds. */
export async function downwardDrift(sql: Sql, subjectId: string) {
  const [drift] = await sql.query<{ outcome: string; steps: number }>(
    `SELECT details ->> 'indicatedOutcome' AS outcome, (details ->> 'steps')::int AS steps FROM alerts
     WHERE subject_id = $1 AND holding IS NOT NULL AND kind = 'scorecard-drift' AND direction = 'down'`,
    [subjectId],
  );
  return drift;
}
