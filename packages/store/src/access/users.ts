import type { Database, Sql } from '../database/database.ts';
import { bigId, insertedId, readPage, type Paging } from '../database/rows.ts';

/** Two names with the same login are one person. */
export const loginOf = (name: string): string =>
  name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();

export function findUsers({ prisma: { user } }: Database, filter: Paging & { id?: string; name?: string }) {
  const where = { id: bigId(filter.id), login: filter.name === undefined ? undefined : loginOf(filter.name) };
  return readPage(user, where, filter, (query) => user.findMany({ ...query, orderBy: { login: 'asc' } }));
}

export const anyoneHasSignedIn = async ({ prisma }: Database): Promise<boolean> =>
  (await prisma.user.count({ where: { signedInAt: { not: null } } })) > 0;

/** The analysts and admins, and whoever owns a subject. */
export const possibleOwners = (sql: Sql): Promise<{ name: string }[]> =>
  sql.query(
    `SELECT name FROM users WHERE role <> 'viewer' AND NOT disabled AND NOT out_of_groups
     UNION SELECT owner FROM subjects WHERE owner IS NOT NULL ORDER BY name`,
  );

/** Undefined if the name is taken. */
export const insertUser = (sql: Sql, name: string, role: string, hash: string | undefined, now: Date) =>
  insertedId(
    sql,
    'INSERT INTO users (name, login, role, password_hash, created_at) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING RETURNING id',
    [name, loginOf(name), role, hash, now],
  );

/** Undefined if there is an admin already. */
export const insertFirstAdmin = (sql: Sql, login: string, now: Date) =>
  insertedId(
    sql,
    `INSERT INTO users (name, login, role, created_at) SELECT $1, $1, 'admin', $2
     WHERE NOT EXISTS (SELECT FROM users WHERE role = 'admin') ON CONFLICT DO NOTHING RETURNING id`,
    [login, now],
  );

/** Those who are not disabled, oldest first. A provider can take its admins away at any time, so they do not count. */
export const lockAdmins = (sql: Sql): Promise<{ id: string; name: string }[]> =>
  sql.query(
    `SELECT id, name FROM users WHERE role = 'admin' AND NOT disabled AND issuer IS NULL ORDER BY id FOR NO KEY UPDATE`,
  );

export const updateUser = (
  sql: Sql,
  id: string,
  change: { role?: string; disabled?: boolean; hash?: string },
) =>
  sql.query(
    'UPDATE users SET role = coalesce($2, role), disabled = coalesce($3, disabled), password_hash = coalesce($4, password_hash) WHERE id = $1',
    [id, change.role, change.disabled, change.hash],
  );
