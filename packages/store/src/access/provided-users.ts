import type { Sql } from '../database/database.ts';
import { insertedId } from '../database/rows.ts';
import { loginOf } from './users.ts';

/** Who someone is to an OpenID provider. Unlike a name or a mail address, it is never given to another. */
export interface Identity {
  readonly issuer: string;
  readonly subject: string;
}

export interface ProvidedUser {
  readonly id: string;
  readonly name: string;
  readonly role: string;
  readonly disabled: boolean;
  readonly outOfGroups: boolean;
}

export async function lockProvidedUser(sql: Sql, identity: Identity): Promise<ProvidedUser | undefined> {
  const [user] = await sql.query<ProvidedUser>(
    `SELECT id, name, role, disabled, out_of_groups AS "outOfGroups" FROM users
     WHERE issuer = $1 AND subject = $2 FOR NO KEY UPDATE`,
    [identity.issuer, identity.subject],
  );
  return user;
}

/** Undefined if the name or the identity is taken. */
export const insertProvidedUser = (sql: Sql, identity: Identity, name: string, role: string, now: Date) =>
  insertedId(
    sql,
    `INSERT INTO users (issuer, subject, name, login, role, created_at) VALUES ($1, $2, $3, $4, $5, $6)
     ON CONFLICT DO NOTHING RETURNING id`,
    [identity.issuer, identity.subject, name, loginOf(name), role, now],
  );

/** With no role, the user is in none of the groups that give one. */
export const saveProvidedRole = (sql: Sql, id: string, role: string | undefined) =>
  sql.query('UPDATE users SET role = coalesce($2, role), out_of_groups = $2::text IS NULL WHERE id = $1', [
    id,
    role,
  ]);
