import { createHash } from 'node:crypto';
import { canonicalJson } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { LOCKS } from '../database/locks.ts';

export const AUDIT_CHANNEL = 'notchwatch_audit';
/** The actor of what no person did. */
export const SYSTEM = 'notchwatch';

export interface AuditDraft {
  /** In the past tense, such as "alert.opened" or "rating.assigned". */
  readonly type: string;
  readonly actor: string;
  readonly subjectId?: string | null;
  readonly alertId?: string | null;
  readonly traceId?: string | null;
  readonly data: object;
}

export interface AuditEntry extends Required<AuditDraft> {
  /** 1, 2, 3 and so on with no gaps, in the order of commits. So a reader can resume from the last that it saw. */
  readonly position: number;
  readonly at: string;
  readonly data: Readonly<Record<string, unknown>>;
  /** Of this entry and the hash before it. */
  readonly hash: string;
}

export function auditHash(previousHash: string, entry: Omit<AuditEntry, 'hash'>): string {
  const { position, at, type, actor, subjectId, alertId, traceId, data } = entry;
  const content = canonicalJson([position, at, type, actor, subjectId, alertId, traceId, data]);
  return createHash('sha256').update(`${previousHash}\n${content}`).digest('hex');
}

/** The latest entry's position and hash; 0 and "" while there is none. */
export async function auditHead(sql: Sql): Promise<Pick<AuditEntry, 'position' | 'hash'>> {
  const [head] = await sql.query<AuditEntry>(
    'SELECT position::float8 AS position, hash FROM audit_trail ORDER BY audit_trail.position DESC LIMIT 1',
  );
  return head ?? { position: 0, hash: '' };
}

/** Adds to the trail and wakes its readers. Writers queue here, so make it the last step of a transaction. */
export async function appendAudit(sql: Sql, drafts: readonly AuditDraft[], now: Date): Promise<void> {
  if (drafts.length === 0) return;
  await sql.query('SELECT pg_advisory_xact_lock($1::bigint)::text', [LOCKS.auditTrail]);
  let head = await auditHead(sql);
  const entries = drafts.map(({ type, actor, subjectId = null, alertId = null, traceId = null, data }) => {
    // Hashed as it will read back: a date or an infinity does not survive JSON as it is.
    const stored = JSON.parse(JSON.stringify(data)) as AuditEntry['data'];
    const entry = {
      position: head.position + 1,
      at: now.toISOString(),
      type,
      actor,
      subjectId,
      alertId,
      traceId,
      data: stored,
    };
    return (head = { ...entry, hash: auditHash(head.hash, entry) });
  });
  await sql.query(
    `WITH added AS (
       INSERT INTO audit_trail (position, at, type, actor, subject_id, alert_id, trace_id, data, hash)
       SELECT * FROM json_to_recordset($1::text::json) AS entry (
         position bigint, at timestamptz, type text, actor text, "subjectId" text, "alertId" bigint, "traceId" text, data json, hash text))
     SELECT pg_notify('${AUDIT_CHANNEL}', '')::text`,
    [JSON.stringify(entries)],
  );
}

/** The entries after a position, oldest first. */
export async function readAudit(sql: Sql, after: number, limit: number): Promise<AuditEntry[]> {
  const rows = await sql.query<Omit<AuditEntry, 'at'> & { at: Date }>(
    `SELECT position::float8 AS position, at, type, actor, subject_id AS "subjectId", alert_id::text AS "alertId",
            trace_id AS "traceId", data, hash
     FROM audit_trail WHERE audit_trail.position > $1 ORDER BY audit_trail.position LIMIT $2`,
    [after, limit],
  );
  return rows.map((row) => ({ ...row, at: row.at.toISOString() }));
}

/** Every entry, oldest first, read a batch at a time. */
export async function* wholeTrail(sql: Sql): AsyncGenerator<AuditEntry> {
  for (
    let batch: AuditEntry[] = [];
    (batch = await readAudit(sql, batch.at(-1)?.position ?? 0, 2000)).length > 0;
  )
    yield* batch;
}
