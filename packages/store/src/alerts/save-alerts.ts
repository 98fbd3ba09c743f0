import { SEVERITIES, type AlertChange, type LiveAlert, type Undoing } from '@notchwatch/surveillance';
import type { Sql } from '../database/database.ts';
import type { LockedSubject } from '../subjects/load-subjects.ts';

export interface PlannedChange {
  readonly subject: LockedSubject;
  readonly change: AlertChange;
}

export interface SavedChange extends PlannedChange {
  /** As it stands after the change. */
  readonly alert: LiveAlert;
}

const GIVEN = `jsonb_to_recordset($1::jsonb) AS given (
  "subjectId" text, "assessmentId" bigint, "policyVersion" int, worsened boolean, kind text, key text, severity text, rank int, gravity float8,
  summary text, "trancheId" text, direction text, "recommendedRating" text, "groupKey" text, "mutedBy" text, details jsonb)`;

/** What was done about an alert no longer stands once it is worse. Its owner and notes do. */
const HANDLING = [
  'resolved_at',
  'resolution',
  'reviewed',
  'snoozed_until',
  'handled_by',
  'handled_severity',
  'handled_gravity',
];

export const LOST_ON_CLEARING = ['status', 'resolved_at', 'resolution', 'snoozed_until'];

/** Opens, updates in place and resolves alerts, in one statement each. */
export async function saveAlerts(
  sql: Sql,
  planned: readonly PlannedChange[],
  now: Date,
): Promise<SavedChange[]> {
  const cleared = planned.flatMap(({ change }) => (change.type === 'cleared' ? [change.alert.id] : []));
  if (cleared.length > 0) {
    await sql.query(
      `UPDATE alerts SET holding = NULL, status = 'resolved', resolved_at = coalesce(resolved_at, $2), snoozed_until = NULL,
         resolution = coalesce(resolution, 'cleared'), updated_at = $2, version = version + 1,
         before_clearing = jsonb_build_object(${LOST_ON_CLEARING.map((column) => `'${column}', ${column}`).join(', ')})
       WHERE id = ANY ($1::bigint[])`,
      [cleared, now],
    );
  }

  const rowsOf = (...types: AlertChange['type'][]) =>
    planned.flatMap(({ subject: { state, assessmentId }, change }) =>
      change.type !== 'cleared' && types.includes(change.type)
        ? [
            {
              subjectId: state.subjectId,
              assessmentId,
              policyVersion: state.policy.version,
              worsened: change.type === 'worsened',
              rank: SEVERITIES.indexOf(change.condition.severity),
              ...change.condition,
            },
          ]
        : [],
    );
  type Written = Omit<LiveAlert, 'condition'> & { subjectId: string; key: string };
  const write = async (statement: string, rows: readonly object[]) =>
    rows.length === 0
      ? []
      : sql.query<Written>(
          `${statement} RETURNING id, status, resolution, reviewed, owner, subject_id AS "subjectId", condition AS key`,
          [JSON.stringify(rows), now],
        );
  const opened = await write(
    `INSERT INTO alerts (subject_id, assessment_id, kind, condition, holding, severity, rank, gravity, status, summary, tranche_id,
                         direction, recommended_rating, group_key, muted_by, details, policy_version, opened_at, updated_at)
     SELECT "subjectId", "assessmentId", kind, key, key, severity, rank, gravity, 'open', summary, "trancheId",
            direction, "recommendedRating", "groupKey", "mutedBy", details, "policyVersion", $2, $2 FROM ${GIVEN}`,
    rowsOf('opened'),
  );
  const updated = await write(
    `UPDATE alerts SET
       assessment_id = given."assessmentId", severity = given.severity, rank = given.rank, gravity = given.gravity,
       summary = given.summary, direction = given.direction, recommended_rating = given."recommendedRating", group_key = given."groupKey",
       muted_by = given."mutedBy", details = given.details, updated_at = $2, version = version + 1,
       status = CASE WHEN worsened THEN 'open' ELSE status END,
       handling_before = CASE WHEN worsened AND (status <> 'open' OR reviewed) THEN jsonb_build_object(
         'updated_at', $2::timestamptz, 'status', status, 'severity', coalesce(handled_severity, alerts.severity),
         'gravity', coalesce(handled_gravity, alerts.gravity), ${HANDLING.map((column) => `'${column}', ${column}`).join(', ')})
         ELSE handling_before END,
       ${HANDLING.map((column) => `${column} = CASE WHEN NOT worsened THEN ${column} END`).join(', ')}
     FROM ${GIVEN} WHERE subject_id = given."subjectId" AND holding = given.key`,
    rowsOf('worsened', 'updated'),
  );

  const written = new Map([...opened, ...updated].map((row) => [`${row.subjectId}\n${row.key}`, row]));
  return planned.map(({ subject, change }) => {
    if (change.type === 'cleared') return { subject, change, alert: { ...change.alert, status: 'resolved' } };
    const row = written.get(`${subject.state.subjectId}\n${change.condition.key}`);
    if (!row)
      throw new Error(`The alert ${change.condition.key} on ${subject.state.subjectId} was not stored.`);
    return { subject, change, alert: { ...row, condition: change.condition } };
  });
}

/** Gives back what had been done about the alerts that undone loads made worse, where they are now no worse than they were. */
export async function restoreHandling(
  sql: Sql,
  saved: SavedChange[],
  undoings: ReadonlyMap<string, Undoing>,
): Promise<SavedChange[]> {
  const eased = saved.flatMap(({ subject, change, alert }) => {
    const since = undoings.get(subject.state.subjectId)?.since;
    return since && change.type === 'updated' && alert.status === 'open' ? [{ id: alert.id, since }] : [];
  });
  if (eased.length === 0) return saved;
  const restored = await sql.query<Omit<LiveAlert, 'condition'>>(
    `UPDATE alerts own SET handling_before = NULL, ${['status', ...HANDLING].map((column) => `${column} = was.${column}`).join(', ')}
     FROM jsonb_to_recordset($1::jsonb) AS given (id bigint, since timestamptz) JOIN alerts USING (id),
          jsonb_populate_record(NULL::alerts, alerts.handling_before) AS was
     WHERE own.id = given.id AND was.updated_at >= since
       AND own.gravity <= was.gravity AND own.rank < array_position($2::text[], was.severity)
     RETURNING own.id, own.status, own.resolution, own.reviewed`,
    [JSON.stringify(eased), SEVERITIES],
  );
  return saved.map((one) => ({
    ...one,
    alert: { ...one.alert, ...restored.find(({ id }) => id === one.alert.id) },
  }));
}

/** Resolves the alerts that a rating action answers. Those that still hold come back only if they get worse. */
export async function answerAlerts(
  sql: Sql,
  ids: readonly string[],
  actor: string,
  now: Date,
): Promise<void> {
  await sql.query(
    `UPDATE alerts SET status = 'resolved', resolution = 'rating-action', resolved_at = coalesce(resolved_at, $3), snoozed_until = NULL,
       handled_by = $2, handled_severity = severity, handled_gravity = gravity, updated_at = $3, version = version + 1
     WHERE id = ANY ($1::bigint[])`,
    [ids, actor, now],
  );
}

/** Notes that a review has been held with these alerts in view, so that they call for no other until they are worse. */
export async function markReviewed(sql: Sql, ids: readonly string[]): Promise<void> {
  await sql.query('UPDATE alerts SET reviewed = true WHERE id = ANY ($1::bigint[])', [ids]);
}
