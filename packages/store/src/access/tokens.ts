import { createHash, randomBytes } from 'node:crypto';
import type { Database, Sql } from '../database/database.ts';
import { bigId, insertedId, readPage, type Paging } from '../database/rows.ts';

export const newSecret = (): string => randomBytes(32).toString('base64url');

/** Secrets are 256 random bits, so a fast hash is enough. */
export const hashOfSecret = (secret: string): string => createHash('sha256').update(secret).digest('hex');

export const newToken = (): string => `nw_${newSecret()}`;

/** Makes a token valid. One that has been revoked stays revoked. */
export async function registerToken(
  database: Database,
  token: string,
  name: string,
  role: string,
): Promise<void> {
  await database.prisma.apiToken.createMany({
    data: { hash: hashOfSecret(token), name, role },
    skipDuplicates: true,
  });
}

export function findToken(database: Database, token: string) {
  return database.prisma.apiToken.findFirst({
    where: {
      hash: hashOfSecret(token),
      revokedAt: null,
      OR: [{ userId: null }, { user: { disabled: false, outOfGroups: false } }],
    },
    select: { name: true, role: true, user: { select: { name: true, role: true } } },
  });
}

export function findTokens({ prisma: { apiToken } }: Database, filter: Paging & { id?: string }) {
  const shown = { include: { user: { select: { name: true } } }, omit: { hash: true } } as const;
  return readPage(apiToken, { id: bigId(filter.id) }, filter, (query) =>
    apiToken.findMany({ ...query, ...shown, orderBy: { id: 'asc' } }),
  );
}

export const insertToken = (
  sql: Sql,
  token: string,
  held: { name: string; role: string; userId?: string },
  now: Date,
) =>
  insertedId(
    sql,
    'INSERT INTO api_tokens (name, hash, role, user_id, created_at) VALUES ($1, $2, $3, $4, $5) RETURNING id',
    [held.name, hashOfSecret(token), held.role, held.userId, now],
  );

/** Returns the token, unless it had been revoked already. */
export const markRevoked = (sql: Sql, id: string, now: Date): Promise<object[]> =>
  sql.query(
    'UPDATE api_tokens SET revoked_at = $2 WHERE id = $1 AND revoked_at IS NULL RETURNING id, name, role',
    [id, now],
  );
