import { randomUUID } from 'node:crypto';
import type { Database, Sql } from '../database/database.ts';
import { announce } from '../outbox/outbox.ts';

/** In the order in which a canary passes them. */
export const STAGES = ['ingestion', 'rescoring', 'alerts'] as const;
type Stop = (typeof STAGES)[number] | 'heartbeat';

export interface CanaryPass {
  readonly stage: Stop;
  readonly sentAt: Date | null;
  readonly ageSeconds: number | null;
  readonly everySeconds: number | null;
  readonly error: string | null;
}

/** A pass is dated by when its canary set out, so that a late one never vouches for the present. */
export async function notePass(sql: Sql, stage: Stop, canary: number, everySeconds?: number): Promise<void> {
  await sql.query(
    `INSERT INTO canary_passes AS kept (stage, sent_at, every_seconds) VALUES ($1, least($2::timestamptz, now()), $3)
     ON CONFLICT (stage) DO UPDATE SET error = NULL, every_seconds = excluded.every_seconds,
       sent_at = CASE WHEN kept.sent_at BETWEEN excluded.sent_at AND clock_timestamp() THEN kept.sent_at ELSE excluded.sent_at END`,
    [stage, new Date(canary), everySeconds],
  );
}

export async function noteHeldUp(sql: Sql, stage: Stop, error: string): Promise<void> {
  await sql.query(
    'INSERT INTO canary_passes (stage, error) VALUES ($1, $2) ON CONFLICT (stage) DO UPDATE SET error = excluded.error',
    [stage, error],
  );
}

export async function forgetHeartbeat(sql: Sql): Promise<void> {
  await sql.query("DELETE FROM canary_passes WHERE stage = 'heartbeat'");
}

/** Sends one off as a load would mark a subject. Any that still wait are dropped, so an outage piles none up. */
export function sendCanary(database: Database, everySeconds: number): Promise<void> {
  return database.transaction(async (sql) => {
    const [{ canary } = { canary: 0 }] = await sql.query<{ canary: number }>(
      `WITH dropped AS (
         DELETE FROM outbox WHERE id = ANY (ARRAY(
           SELECT id FROM outbox WHERE key LIKE 'canary-%' AND payload -> 'canary' IS NOT NULL FOR UPDATE SKIP LOCKED)))
       SELECT floor(extract(epoch FROM now()) * 1000)::float8 AS canary`,
    );
    // A new id each time, so that in turn they cross every partition.
    await announce(sql, 'subject.stale', [
      { subjectId: `canary-${randomUUID()}`, traceId: null, urgent: true, canary },
    ]);
    await notePass(sql, 'ingestion', canary, everySeconds);
  });
}

/** Hands one from rescoring to the alert service, as a saved rescore would. */
export function passCanaryOn(database: Database, subjectId: string, canary: number): Promise<void> {
  return database.transaction(async (sql) => {
    await announce(sql, 'subject.assessed', [{ subjectId, traceId: null, assessmentId: null, canary }]);
    await notePass(sql, 'rescoring', canary);
  });
}

export const readCanaryPasses = (sql: Sql): Promise<CanaryPass[]> =>
  sql.query(
    `SELECT stage, sent_at AS "sentAt", extract(epoch FROM clock_timestamp() - sent_at)::float8 AS "ageSeconds",
            every_seconds AS "everySeconds", error FROM canary_passes WHERE stage = ANY ($1::text[])`,
    [[...STAGES, 'heartbeat']],
  );

/** Changes whenever the alert service finishes with a subject or a canary, which has then been through rescoring too. */
export async function signOfLife(sql: Sql): Promise<string> {
  const [row] = await sql.query<{ sign: string }>(
    `SELECT concat(sum(alerted_version), ' ', (SELECT sent_at FROM canary_passes WHERE stage = 'alerts')) AS sign FROM subjects`,
  );
  return row?.sign ?? '';
}
