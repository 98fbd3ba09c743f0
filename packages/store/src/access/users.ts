import { appendAudit, SYSTEM } from '../audit/audit-trail.ts';
import type { Database } from '../database/database.ts';
import { issueSignInCode } from './sessions.ts';

/** Two names with the same login are one person. */
export const loginOf = (name: string): string =>
  name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();

const FIRST_USER = 'admin';

/** A one-time code for the first admin, who is created if there is none. Once anyone has signed in, only if `again`. */
export async function firstSignInCode(
  database: Database,
  now: Date,
  again = false,
): Promise<string | undefined> {
  const { user } = database.prisma;
  if (!again && (await user.count({ where: { signedInAt: { not: null } } })) > 0) return undefined;
  return database.transaction(async (sql) => {
    const created = await sql.query(
      `INSERT INTO users (name, login, role, created_at) SELECT $1, $1, 'admin', $2
       WHERE NOT EXISTS (SELECT FROM users WHERE role = 'admin') ON CONFLICT DO NOTHING RETURNING id`,
      [FIRST_USER, now],
    );
    const [admin] = await sql.query<{ id: string; name: string }>(
      `SELECT id, name FROM users WHERE role = 'admin' AND NOT disabled ORDER BY id LIMIT 1`,
    );
    if (!admin) return undefined;
    const { code } = await issueSignInCode(sql, admin.id, now);
    const types = [...(created.length > 0 ? ['user.created'] : []), 'user.link-issued'];
    await appendAudit(
      sql,
      types.map((type) => ({ type, actor: SYSTEM, data: { name: admin.name, role: 'admin' } })),
      now,
    );
    return code;
  });
}
