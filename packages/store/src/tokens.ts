import { createHash, randomBytes } from 'node:crypto';
import type { Database } from './database.ts';

/** Tokens are 256 random bits, so a fast hash is enough. */
const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex');

export const newToken = (): string => `nw_${randomBytes(32).toString('base64url')}`;

/** Makes a token valid. One that has been revoked stays revoked. */
export async function registerToken(
  database: Database,
  token: string,
  name: string,
  role: string,
): Promise<void> {
  await database.prisma.apiToken.createMany({
    data: { hash: hashOf(token), name, role },
    skipDuplicates: true,
  });
}

export function findToken(database: Database, token: string): Promise<{ name: string; role: string } | null> {
  return database.prisma.apiToken.findFirst({
    where: { hash: hashOf(token), revokedAt: null },
    select: { name: true, role: true },
  });
}
