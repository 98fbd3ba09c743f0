import type { IsoDate } from '@notchwatch/events';
import { connect } from '../database/connections.ts';
import type { Database, Sql } from '../database/database.ts';
import { LOCKS } from '../database/locks.ts';
import { BOOK_NUMBER } from '../database/schemas.ts';

export interface EdgarAccess {
  readonly contact: string;
  readonly url: string;
  readonly indexedThrough: IsoDate;
  readonly indexTriedAt: Date | null;
}

export async function loadEdgarAccess(sql: Sql): Promise<EdgarAccess | undefined> {
  const [access] = await sql.query<EdgarAccess>(
    'SELECT contact, url, indexed_through AS "indexedThrough", index_tried_at AS "indexTriedAt" FROM edgar_access',
  );
  return access;
}

/** A new contact or address ends any back-off, since the old one may have been what was refused. */
export async function saveEdgarAccess(
  sql: Sql,
  { contact, url, indexedThrough }: Omit<EdgarAccess, 'indexTriedAt'>,
): Promise<void> {
  await sql.query(
    `INSERT INTO edgar_access AS own (contact, url, indexed_through) VALUES ($1, $2, $3)
     ON CONFLICT (id) DO UPDATE SET contact = $1, url = $2, refusals = 0, refusal = NULL,
       next_request_at = least(own.next_request_at, clock_timestamp() + interval '1 second')
     WHERE (own.contact, own.url) <> ($1, $2)`,
    [contact, url, indexedThrough],
  );
}

export async function saveIndexProgress(sql: Sql, through: IsoDate, now: Date): Promise<void> {
  await sql.query('UPDATE edgar_access SET indexed_through = $1, index_tried_at = $2', [through, now]);
}

const after = (milliseconds: string) => `clock_timestamp() + ${milliseconds} * interval '1 millisecond'`;

/**
 * Takes the right to send one request now, or else says how long to wait before asking again. It goes by the database's
 * clock, which all replicas share. No turn is promised ahead, so a back-off also holds those who were already waiting.
 */
export async function takeEdgarTurn(
  sql: Sql,
  spacingMs: number,
): Promise<{ waitMs: number; refusal: string | null } | undefined> {
  const taken = await sql.query(
    `UPDATE edgar_access SET next_request_at = ${after('$1')} WHERE next_request_at <= clock_timestamp() RETURNING id`,
    [spacingMs],
  );
  if (taken.length > 0) return undefined;
  const [wait] = await sql.query<{ waitMs: number; refusal: string | null }>(
    'SELECT extract(epoch FROM next_request_at - clock_timestamp())::float8 * 1000 AS "waitMs", refusal FROM edgar_access',
  );
  if (!wait) throw new Error('No contact has been given for EDGAR.');
  return wait;
}

/** Holds every replica back for `firstMs`, doubled for each failure in a row, within the two bounds. */
export async function backOffEdgar(
  sql: Sql,
  refusal: string,
  { firstMs, leastMs, mostMs }: Readonly<Record<'firstMs' | 'leastMs' | 'mostMs', number>>,
): Promise<void> {
  const pause = 'greatest(least($2::float8 * 2 ^ least(refusals, 30), $4::float8), $3::float8)';
  await sql.query(
    `UPDATE edgar_access SET refusals = refusals + 1, refusal = $1, next_request_at = greatest(next_request_at, ${after(pause)})`,
    [refusal, firstMs, leastMs, mostMs],
  );
}

export async function noteEdgarAnswered(sql: Sql): Promise<void> {
  await sql.query('UPDATE edgar_access SET refusals = 0 WHERE refusals > 0');
}

/** Runs `work` unless another process is fetching. The lock is a connection's, so it ends with the process. */
export async function asOnlyFollower({ url }: Database, work: () => Promise<void>): Promise<void> {
  // If the connection is lost, and the lock with it, work may be done twice, which stores nothing twice.
  const client = await connect(url);
  try {
    const { rows } = await client.query<{ taken: boolean }>(
      `SELECT pg_try_advisory_lock($1::bigint + (${BOOK_NUMBER} << 32)) AS taken`,
      [LOCKS.following],
    );
    if (rows[0]?.taken) await work();
  } finally {
    await client.end();
  }
}
