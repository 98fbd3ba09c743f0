import { field } from '@notchwatch/events';
import { CodedError, found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import { audited, type Context } from '../context.ts';
import { mapPage } from '../fields.ts';
import { covers, ROLES } from './callers.ts';

export const tokenSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: z.string(),
  user: z.string().nullable(),
  createdAt: z.string(),
  revokedAt: z.string().nullable(),
});
export type TokenJson = z.infer<typeof tokenSchema>;

export const tokenRequest = z.strictObject({
  name: field.identifier,
  role: z.enum(ROLES),
  user: field.identifier
    .optional()
    .describe('the user that it acts as; with none, it is recorded as token:NAME'),
});

export const listTokens = async (
  { database }: Context,
  filter: store.Paging & { id?: string },
): Promise<store.Page<TokenJson>> =>
  mapPage(await store.findTokens(database, filter), (row) => ({ ...row, user: row.user?.name ?? null }));

const showToken = async (context: Context, id: string) =>
  found((await listTokens(context, { id })).items[0], `token ${id}`);

export async function makeToken(context: Context, actor: string, request: z.infer<typeof tokenRequest>) {
  const { name, role, user: userName } = request;
  const user = userName
    ? found((await store.findUsers(context.database, { name: userName })).items[0], `user ${userName}`)
    : undefined;
  if (user && !covers(user.role, role))
    throw new CodedError(
      'value-refused',
      `${user.name} has the role ${user.role}, and their token cannot do more.`,
    );
  const token = store.newToken();
  const added = await audited(context, actor, async (sql, audit) => {
    const id = await store.insertToken(sql, token, { name, role, userId: user?.id }, context.clock());
    audit('token.created', { id, name, role, user: user?.name });
    return found(id, 'new token');
  });
  return { ...(await showToken(context, added)), token };
}

export async function revokeToken(context: Context, actor: string, id: string): Promise<TokenJson> {
  await audited(context, actor, async (sql, audit) => {
    for (const token of await store.markRevoked(sql, id, context.clock())) audit('token.revoked', token);
  });
  return showToken(context, id);
}
