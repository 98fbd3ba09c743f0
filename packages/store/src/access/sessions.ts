import type { Sql } from '../database/database.ts';
import { hashOfSecret, newSecret } from './tokens.ts';

const HOUR_MS = 3_600_000;
export const SESSION_HOURS = 12;
const LINK_HOURS = 24;
const ATTEMPT_WINDOW_MS = HOUR_MS / 4;

const later = (now: Date, milliseconds: number): Date => new Date(now.getTime() + milliseconds);

/** Starts a session, and returns the secret for its cookie. */
export async function openSession(sql: Sql, userId: string, byLink: boolean, now: Date): Promise<string> {
  const secret = newSecret();
  await sql.query('UPDATE users SET signed_in_at = $2 WHERE id = $1', [userId, now]);
  await sql.query('DELETE FROM sessions WHERE user_id = $1 AND expires_at <= $2', [userId, now]);
  await sql.query('INSERT INTO sessions (hash, user_id, by_link, expires_at) VALUES ($1, $2, $3, $4)', [
    hashOfSecret(secret),
    userId,
    byLink,
    later(now, SESSION_HOURS * HOUR_MS),
  ]);
  return secret;
}

export interface Session {
  readonly userId: string;
  readonly name: string;
  readonly role: string;
  readonly byLink: boolean;
}

export async function findSession(sql: Sql, secret: string, now: Date): Promise<Session | undefined> {
  const [session] = await sql.query<Session>(
    `SELECT user_id AS "userId", name, role, by_link AS "byLink" FROM sessions JOIN users ON users.id = user_id
     WHERE hash = $1 AND expires_at > $2 AND NOT disabled AND NOT out_of_groups`,
    [hashOfSecret(secret), now],
  );
  return session;
}

export async function closeSession(sql: Sql, secret: string): Promise<void> {
  await sql.query('DELETE FROM sessions WHERE hash = $1', [hashOfSecret(secret)]);
}

/** Ends a user's sessions, but for the one given, and voids any link. */
export async function closeSessionsOf(sql: Sql, userId: string, keptSecret = ''): Promise<void> {
  await sql.query('DELETE FROM sign_in_links WHERE user_id = $1', [userId]);
  await sql.query('DELETE FROM sessions WHERE user_id = $1 AND hash <> $2', [
    userId,
    hashOfSecret(keptSecret),
  ]);
  await sql.query('UPDATE sessions SET by_link = false WHERE user_id = $1', [userId]);
}

export async function issueSignInCode(
  sql: Sql,
  userId: string,
  now: Date,
): Promise<{ code: string; expiresAt: Date }> {
  const [code, expiresAt] = [newSecret(), later(now, LINK_HOURS * HOUR_MS)];
  await sql.query('DELETE FROM sign_in_links WHERE expires_at <= $1', [now]);
  await sql.query('INSERT INTO sign_in_links (hash, user_id, expires_at) VALUES ($1, $2, $3)', [
    hashOfSecret(code),
    userId,
    expiresAt,
  ]);
  return { code, expiresAt };
}

/** Uses a code up, and returns the id of its user. */
export async function redeemSignInCode(sql: Sql, code: string, now: Date): Promise<string | undefined> {
  const [link] = await sql.query<{ userId: string }>(
    'DELETE FROM sign_in_links WHERE hash = $1 AND expires_at > $2 RETURNING user_id AS "userId"',
    [hashOfSecret(code), now],
  );
  return link?.userId;
}

/** Counts a try before it is checked, so that many at once cannot outrun the limit. */
export async function countAttempt(
  sql: Sql,
  key: string,
  now: Date,
): Promise<{ count: number; expiresAt: Date }> {
  await sql.query('DELETE FROM sign_in_attempts WHERE expires_at <= $1', [now]);
  const expiresAt = later(now, ATTEMPT_WINDOW_MS);
  const [counted = { count: 1, expiresAt }] = await sql.query<{ count: number; expiresAt: Date }>(
    `INSERT INTO sign_in_attempts AS a (key, count, expires_at) VALUES ($1, 1, $2)
     ON CONFLICT (key) DO UPDATE SET count = a.count + 1 RETURNING count, expires_at AS "expiresAt"`,
    [hashOfSecret(key), expiresAt],
  );
  return counted;
}

/** Takes back a try that turned out to be right. */
export async function forgiveAttempt(sql: Sql, key: string): Promise<void> {
  await sql.query('UPDATE sign_in_attempts SET count = count - 1 WHERE key = $1', [hashOfSecret(key)]);
}
