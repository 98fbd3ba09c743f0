import { containing, type QueueFilter } from '../database/filters.ts';

export interface AlertFilter extends QueueFilter {
  readonly ids?: readonly string[];
  readonly kind?: string;
  readonly severity?: string;
  readonly group?: string;
  readonly grouped?: boolean;
  readonly muted?: boolean;
  readonly cause?: string;
  readonly unassigned?: boolean;
  /** Only those that are open, and were raised after this position on the audit trail. */
  readonly newSince?: string;
  /** Only those whose condition still holds, or that have changed since then. */
  readonly liveOrSince?: Date;
}

/** Every alert has a subject, but a left join lets PostgreSQL leave the subjects out where nothing reads them. */
export const ALERTS = 'alerts a LEFT JOIN subjects s ON s.id = a.subject_id';
/** An alert is its subject's owner's until it is assigned to someone. */
export const OWNER = 'coalesce(a.owner, s.owner)';

/**
 * The key that alerts with one cause share: an obligor's move or a stopped feed; the reports that are late for one period;
 * all that one subject's reported figures have set off; or else one kind of alert on one subject.
 */
export const CAUSE = `coalesce(a.group_key, CASE
  WHEN a.kind = 'late-report' THEN 'late-report:' || coalesce(a.details ->> 'period', '')
  WHEN a.kind IN ('scorecard-drift', 'covenant-breach', 'policy-breach', 'performance', 'thin-headroom')
    OR a.condition = 'monitor:recommended' THEN 'figures:' || a.subject_id
  ELSE a.kind || ':' || a.subject_id END) COLLATE "C"`;

/** Positions follow the order of commits, so unlike times they cannot pass over an alert that committed late. */
export const raisedAfter = (position: string): string =>
  `(a.status = 'open' AND a.id IN (SELECT alert_id FROM audit_trail WHERE position > ${position}::bigint
     AND type IN ('alert.opened', 'alert.worsened', 'alert.woken')))`;

/** A filter as a condition on `ALERTS`. `bind` adds a value to `values`, and gives its placeholder. */
export function alertsWhere(filter: AlertFilter) {
  const values: unknown[] = [];
  const bind = (value: unknown): string => `$${values.push(value)}`;
  const given = <Value>(value: Value | undefined, condition: (placeholder: string) => string) =>
    value === undefined ? [] : [condition(bind(value))];
  const { status = 'all', owner, search } = filter;
  const statuses = status === 'unresolved' ? ['open', 'acknowledged', 'snoozed'] : [status];
  const conditions = [
    given(filter.ids, (ids) => `a.id = ANY (${ids}::bigint[])`),
    given(status === 'all' ? undefined : statuses, (some) => `a.status = ANY (${some}::text[])`),
    given(filter.kind, (kind) => `a.kind = ${kind}`),
    given(filter.severity, (severity) => `a.severity = ${severity}`),
    given(filter.subjectId, (id) => `a.subject_id = ${id}`),
    given(filter.group, (key) => `a.group_key = ${key}`),
    given(filter.group ? undefined : filter.grouped, (wanted) => `(a.group_key IS NOT NULL) = ${wanted}`),
    given(filter.muted, (wanted) => `(a.muted_by IS NOT NULL) = ${wanted}`),
    given(filter.cause, (key) => `${CAUSE} = ${key}`),
    given(filter.unassigned, (wanted) => `(${OWNER} IS NULL) = ${wanted}`),
    given(filter.newSince, raisedAfter),
    given(filter.liveOrSince, (since) => `(a.holding IS NOT NULL OR a.updated_at >= ${since})`),
    given(owner || undefined, (name) => `lower(${OWNER}) = lower(${name})`),
    given(
      search ? `%${containing(search).contains}%` : undefined,
      (text) => `(a.summary ILIKE ${text} OR a.subject_id ILIKE ${text} OR s.name ILIKE ${text})`,
    ),
  ];
  return { where: conditions.flat().join(' AND ') || 'true', values, bind };
}
