import { housePolicyOf, type HousePolicy, type PolicyDraft } from '@notchwatch/surveillance';
import type { Sql } from '../database/database.ts';
import { announce } from '../outbox/outbox.ts';
import { behind } from '../subjects/behind.ts';

export interface PolicyVersion {
  readonly policy: HousePolicy;
  readonly reason: string;
  readonly adoptedBy: string;
  readonly adoptedAt: Date;
}

interface Stored {
  readonly version: number;
  readonly body: PolicyDraft;
}

/** The one in force. With none adopted, the defaults. */
export async function loadPolicy(sql: Sql): Promise<HousePolicy> {
  const [row] = await sql.query<Stored>('SELECT version, body FROM policies ORDER BY version DESC LIMIT 1');
  return housePolicyOf(row?.version ?? 0, row?.body);
}

/** Those that have been adopted, oldest first. */
export async function loadPolicyVersions(sql: Sql): Promise<PolicyVersion[]> {
  const rows = await sql.query<Stored & Omit<PolicyVersion, 'policy'>>(
    'SELECT version, body, reason, adopted_by AS "adoptedBy", adopted_at AS "adoptedAt" FROM policies ORDER BY version',
  );
  return rows.map(({ version, body, ...row }) => ({ ...row, policy: housePolicyOf(version, body) }));
}

/** False if someone else has just taken the version. */
export async function insertPolicy(
  sql: Sql,
  { policy: { version, ...body }, reason, adoptedBy, adoptedAt }: PolicyVersion,
): Promise<boolean> {
  const added = await sql.query(
    `INSERT INTO policies (version, body, reason, adopted_by, adopted_at) VALUES ($1, $2::jsonb, $3, $4, $5)
     ON CONFLICT DO NOTHING RETURNING version`,
    [version, JSON.stringify(body), reason, adoptedBy, adoptedAt],
  );
  return added.length > 0;
}

/** Makes every subject's alerts and reviews owed, with no rescore, and tells the alert service. Returns how many. */
export async function markAllUnalerted(sql: Sql, traceId: string): Promise<number> {
  // A subject that is behind keeps the trace of the load that it is catching up with.
  const marked = await sql.query<{ subjectId: string; traceId: string | null; assessmentId: string | null }>(
    `UPDATE subjects SET state_version = state_version + 1, trace_id = CASE WHEN ${behind()} THEN trace_id ELSE $1 END
     WHERE id = ANY (ARRAY(SELECT id FROM subjects ORDER BY id FOR NO KEY UPDATE)) AND state_version > 0
     RETURNING id AS "subjectId", trace_id AS "traceId", assessment_id AS "assessmentId"`,
    [traceId],
  );
  await announce(sql, 'subject.assessed', marked);
  return marked.length;
}

/** The subjects that have been through rescoring, and so are under surveillance. */
export async function surveilledSubjectIds(sql: Sql): Promise<string[]> {
  const rows = await sql.query<{ id: string }>('SELECT id FROM subjects WHERE state_version > 0 ORDER BY id');
  return rows.map(({ id }) => id);
}
