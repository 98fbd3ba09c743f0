import { groupName, SEVERITIES } from '@notchwatch/surveillance';
import type { Database, Sql } from '../database/database.ts';
import { mentioning, ownedBy, type QueueFilter } from '../database/filters.ts';
import { readPage, type Paging } from '../database/rows.ts';
import type { Prisma } from '../generated/client.ts';

export interface AlertFilter extends QueueFilter {
  readonly ids?: readonly string[];
  readonly kind?: string;
  readonly severity?: string;
  readonly group?: string;
  readonly grouped?: boolean;
  readonly muted?: boolean;
  /** Only those whose condition still holds, or that have changed since then. */
  readonly liveOrSince?: Date;
  readonly sort?: keyof typeof ORDERS;
}

const ORDERS = {
  latest: [{ id: 'desc' }],
  severity: [{ rank: 'desc' }, { id: 'desc' }],
  updated: [{ updatedAt: 'desc' }, { id: 'desc' }],
} satisfies Record<string, Prisma.AlertOrderByWithRelationInput[]>;

const present = (wanted: boolean | undefined) =>
  wanted === undefined ? undefined : wanted ? { not: null } : null;

function whereOf(filter: AlertFilter): Prisma.AlertWhereInput {
  const { ids, status = 'all', kind, severity, subjectId, liveOrSince } = filter;
  const statuses = status === 'unresolved' ? ['open', 'acknowledged', 'snoozed'] : [status];
  return {
    id: ids && { in: ids.map(BigInt) },
    status: status === 'all' ? undefined : { in: statuses },
    kind,
    severity,
    subjectId,
    groupKey: filter.group ?? present(filter.grouped),
    mutedBy: present(filter.muted),
    OR: liveOrSince && [{ liveCondition: { not: null } }, { updatedAt: { gte: liveOrSince } }],
    AND: [...ownedBy(filter.owner), ...mentioning(filter.search)],
  };
}

export function findAlerts({ prisma: { alert } }: Database, filter: AlertFilter) {
  const include = { subject: { select: { name: true, owner: true } } } as const;
  return readPage(alert, whereOf(filter), filter, (query) =>
    alert.findMany({ ...query, include, orderBy: ORDERS[filter.sort ?? 'latest'] }),
  );
}

/** Alerts that have one cause, counted; most serious first. */
export async function findAlertGroups({ prisma }: Database, query: AlertFilter & Required<Paging>) {
  const where = whereOf({ ...query, grouped: true });
  const groups = await prisma.alert.groupBy({
    by: 'groupKey',
    where,
    _count: true,
    _max: { rank: true, id: true, updatedAt: true },
    orderBy: [{ _max: { rank: 'desc' } }, { _max: { id: 'desc' } }],
  });
  const page = groups.slice(query.offset, query.offset + query.limit);
  const [members, latest] = await Promise.all([
    prisma.alert.groupBy({
      by: ['groupKey', 'subjectId'],
      where: { AND: [where, { groupKey: { in: page.flatMap(({ groupKey }) => groupKey ?? []) } }] },
    }),
    prisma.alert.findMany({
      where: { id: { in: page.flatMap(({ _max }) => _max.id ?? []) } },
      select: { groupKey: true, details: true },
    }),
  ]);
  const subjects = new Map<string | null, number>();
  for (const { groupKey } of members) subjects.set(groupKey, (subjects.get(groupKey) ?? 0) + 1);
  const details = new Map(latest.map((alert) => [alert.groupKey, alert.details]));
  const items = page.map(({ groupKey, _count, _max }) => ({
    key: groupKey ?? '',
    name: groupName(details.get(groupKey)) ?? groupKey ?? '',
    severity: SEVERITIES[_max.rank ?? 0] ?? 'info',
    alerts: _count,
    subjects: subjects.get(groupKey) ?? 0,
    latestAt: _max.updatedAt?.toISOString() ?? '',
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
