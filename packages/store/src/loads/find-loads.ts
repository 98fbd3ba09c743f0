import { typesWith, type EventType, type IsoDate } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { plain, type Page, type Paging, type Plain } from '../database/rows.ts';
import { notRetracted } from '../events/retracted.ts';
import { loadHeadings } from '../mending/merges.ts';
import { numbersIn } from './ranges.ts';

interface LoadRow {
  readonly id: string;
  readonly traceId: string;
  readonly recordedAt: Date;
  readonly sender: string | null;
  readonly channel: string | null;
  readonly files: { place: number; name: string; sha256: string | null; size: number | null }[];
  readonly stored: number;
  readonly repeated: number;
  readonly restored: number;
  readonly subjects: string[];
  readonly undoneAt: Date | null;
  readonly undoneBy: string | null;
  readonly undoReason: string | null;
}

export interface LoadFilter extends Paging {
  readonly id?: string;
  readonly subjectId?: string;
}

async function pageOf<Row extends object>(
  sql: Sql,
  [columns, from, order]: readonly [string, string, string],
  values: readonly unknown[],
  { limit, offset }: Paging,
): Promise<Page<Plain<Row>>> {
  const [{ total } = { total: 0 }] = await sql.query<{ total: number }>(
    `SELECT count(*)::float8 AS total FROM ${from}`,
    values,
  );
  const rows = await sql.query<Row>(
    `SELECT ${columns} FROM ${from} ORDER BY ${order} LIMIT $${values.length + 1} OFFSET $${values.length + 2}`,
    [...values, limit, offset],
  );
  return { items: rows.map(plain), total };
}

/** Latest first. */
export const findLoads = (sql: Sql, { id, subjectId, ...paging }: LoadFilter) =>
  pageOf<LoadRow>(
    sql,
    [
      `id::text, trace_id AS "traceId", recorded_at AS "recordedAt", sender, channel, stored, repeated, restored, subjects,
       undone_at AS "undoneAt", undone_by AS "undoneBy", undo_reason AS "undoReason",
       (SELECT coalesce(json_agg(json_build_object('place', place, 'name', name, 'sha256', sha256, 'size', size) ORDER BY place), '[]')
        FROM load_files WHERE trace_id = loads.trace_id) AS files`,
      'loads WHERE ($1::bigint IS NULL OR id = $1) AND ($2::text IS NULL OR $2 = ANY (subjects))',
      'loads.id DESC',
    ],
    [id, subjectId],
    paging,
  );

/** A subject keeps its last load's trace, so what the calendar does to its alerts on later days is left out. */
export const alertsMovedBy = (sql: Sql, loadId: string) =>
  sql.query<{
    id: string;
    subjectId: string;
    change: string;
    kind: string;
    severity: string;
    summary: string;
  }>(
    `SELECT alert_id::text AS id, subject_id AS "subjectId", substr(type, 7) AS change,
            data ->> 'kind' AS kind, data ->> 'severity' AS severity, data ->> 'summary' AS summary
     FROM loads JOIN audit_trail ON subject_id = ANY (subjects) AND audit_trail.trace_id = loads.trace_id
     WHERE loads.id = $1 AND type IN ('alert.opened', 'alert.worsened', 'alert.cleared') AND at < recorded_at + interval '1 day'
     ORDER BY position`,
    [loadId],
  );

interface LoadedEvent {
  readonly sequence: string;
  readonly type: string;
  readonly effectiveDate: string;
  readonly subjectId: string | null;
  readonly source: string;
  readonly recordedAt: Date;
  readonly loadId: string | null;
  readonly retractedAt: Date | null;
  /** Null for a report, which is bulky. */
  readonly data: Record<string, unknown> | null;
}

const LOADED_EVENT = `sequence::text, type, effective_date AS "effectiveDate", subject_id AS "subjectId", source, recorded_at AS "recordedAt",
  (SELECT id::text FROM loads WHERE trace_id = events.trace_id) AS "loadId",
  (SELECT retracted_at FROM retractions WHERE event_sequence = sequence) AS "retractedAt",
  CASE WHEN type NOT IN ('${typesWith('snapshot').join("', '")}') THEN data END AS data`;

export const eventsOfLoad = (sql: Sql, loadId: string, paging: Paging) =>
  pageOf<LoadedEvent>(
    sql,
    [
      LOADED_EVENT,
      `events WHERE sequence = ANY (${numbersIn('(SELECT brought FROM loads WHERE id = $1)')})`,
      'events.sequence',
    ],
    [loadId],
    paging,
  );

/** The events that have yet to take effect, furthest off first. */
export const eventsAhead = (sql: Sql, today: IsoDate, paging: Paging) =>
  pageOf<LoadedEvent>(
    sql,
    [
      LOADED_EVENT,
      `events WHERE effective_date > $1 AND ${notRetracted()}`,
      'effective_date DESC, events.sequence',
    ],
    [today],
    paging,
  );

/** The files that brought the events which an assessment rests on, latest first. */
export const filesBehind = async (sql: Sql, assessmentId: string) =>
  (
    await sql.query<{
      loadId: string;
      place: number;
      name: string;
      sha256: string | null;
      size: number | null;
      recordedAt: Date;
    }>(
      `SELECT DISTINCT loads.id AS "loadId", place, name, sha256, size, loads.recorded_at AS "recordedAt"
       FROM events JOIN loads USING (trace_id) JOIN load_files USING (trace_id)
       WHERE sequence = ANY (ARRAY(SELECT unnest(inputs) FROM assessments WHERE id = $1)) AND sequence <@ added
       ORDER BY loads.id DESC, place`,
      [assessmentId],
    )
  ).map(plain);

export interface ReportHeading {
  readonly subjectId: string;
  readonly sequence: number;
  readonly type: EventType;
  readonly effectiveDate: IsoDate;
  readonly source: string;
  readonly traceId: string;
}

/** Subjects' periodic reports, in the order in which they take effect. */
export async function reportHeadings(sql: Sql, subjectIds: readonly string[]): Promise<ReportHeading[]> {
  const reports = (await loadHeadings(sql, subjectIds)).flatMap(({ subjectId, headings }) =>
    headings.flatMap(({ type, sequence }) =>
      typesWith('period').includes(type) ? [{ subjectId, sequence }] : [],
    ),
  );
  return sql.query(
    `SELECT "subjectId", sequence::float8 AS sequence, type, effective_date AS "effectiveDate", source, trace_id AS "traceId"
     FROM json_to_recordset($1::json) AS given ("subjectId" text, sequence bigint) JOIN events USING (sequence)
     ORDER BY effective_date, revision, events.sequence`,
    [JSON.stringify(reports)],
  );
}
