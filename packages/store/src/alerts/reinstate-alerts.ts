import type { LiveAlert } from '@notchwatch/surveillance';
import type { Sql } from '../database/database.ts';
import { LIVE_ALERT } from '../subjects/load-subjects.ts';
import { LOST_ON_CLEARING } from './save-alerts.ts';

/** Puts cleared alerts back as they stood. One that cleared before that was kept stays as it is, and is not returned. */
export async function reinstateAlerts(sql: Sql, ids: readonly string[], now: Date): Promise<LiveAlert[]> {
  if (ids.length === 0) return [];
  const columns = LOST_ON_CLEARING.join(', ');
  return sql.query<LiveAlert>(
    `UPDATE alerts SET holding = condition, before_clearing = NULL, updated_at = $2, version = version + 1,
       (${columns}) = (SELECT ${columns} FROM jsonb_populate_record(NULL::alerts, kept.was))
     FROM (SELECT id AS cleared, before_clearing AS was FROM alerts WHERE id = ANY ($1::bigint[])) AS kept
     WHERE id = cleared AND was IS NOT NULL RETURNING ${LIVE_ALERT}`,
    [ids, now],
  );
}
