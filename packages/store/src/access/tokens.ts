import { createHash, randomBytes } from 'node:crypto';
import type { Database } from '../database/database.ts';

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

export interface Token {
  readonly name: string;
  readonly role: string;
  readonly user: { readonly name: string; readonly role: string } | null;
}

export function findToken(database: Database, token: string): Promise<Token | null> {
  return database.prisma.apiToken.findFirst({
    where: {
      hash: hashOfSecret(token),
      revokedAt: null,
      OR: [{ userId: null }, { user: { disabled: false } }],
    },
    select: { name: true, role: true, user: { select: { name: true, role: true } } },
  });
}
