import type { Sql } from '../database/database.ts';

/* A fault is kept beside the canaries' passes, as "kind: name", for as long as a process keeps reporting it. */

export interface Fault {
  readonly kind: 'failing' | 'behind';
  readonly name: string;
  readonly message: string;
}

/** So the fault of a process that has died goes by itself. */
const LAPSES = '30 seconds';

export const faultKey = ({ kind, name }: Fault): string => `${kind}: ${name}`;

export async function noteFault(sql: Sql, fault: Fault): Promise<void> {
  await sql.query(
    `INSERT INTO canary_passes (stage, sent_at, error) VALUES ($1, now(), $2)
     ON CONFLICT (stage) DO UPDATE SET sent_at = excluded.sent_at, error = excluded.error`,
    [faultKey(fault), fault.message],
  );
}

export async function forgetFault(sql: Sql, key: string): Promise<void> {
  await sql.query('DELETE FROM canary_passes WHERE stage = $1', [key]);
}

/** Failures first, since they are often why something is behind. */
export const readFaults = (sql: Sql): Promise<Pick<Fault, 'kind' | 'message'>[]> =>
  sql.query(
    `SELECT split_part(stage, ':', 1) AS kind, error AS message FROM canary_passes
     WHERE stage LIKE '%: %' AND sent_at BETWEEN now() - $1::interval AND now() + $1::interval ORDER BY kind DESC, stage`,
    [LAPSES],
  );

/** The end of the audit trail, and how far its readers have come. With no feed, none is behind. */
export async function readTrailPositions(sql: Sql): Promise<{ head: number; feeds: number; kafka: number }> {
  const [positions] = await sql.query<{ head: number; feeds: number; kafka: number }>(
    `SELECT head::float8, coalesce((SELECT min(position) FROM feeds), head)::float8 AS feeds,
            coalesce((SELECT position FROM publisher_cursors WHERE name = 'kafka'), 0)::float8 AS kafka
     FROM (SELECT coalesce(max(position), 0) AS head FROM audit_trail) AS trail`,
  );
  return positions ?? { head: 0, feeds: 0, kafka: 0 };
}
