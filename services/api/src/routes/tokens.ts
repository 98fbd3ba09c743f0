import { field } from '@notchwatch/events';
import { appendAudit, hashOfSecret, loginOf, newToken, type Prisma } from '@notchwatch/store';
import { z } from 'zod';
import { covers, ROLES } from '../access.ts';
import type { Routes } from '../context.ts';
import { found, HttpError } from '../errors.ts';
import { idParams, pageOf, paging } from '../fields.ts';

const tokenSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: z.string(),
  user: z.string().nullable(),
  createdAt: z.string(),
  revokedAt: z.string().nullable(),
});
export type TokenJson = z.infer<typeof tokenSchema>;

const tokenJson = (row: Prisma.ApiTokenGetPayload<{ include: { user: true } }>): TokenJson => ({
  ...row,
  id: String(row.id),
  user: row.user?.name ?? null,
  createdAt: row.createdAt.toISOString(),
  revokedAt: row.revokedAt?.toISOString() ?? null,
});

export const tokenRoutes: Routes = (api, { database, clock }) => {
  const { apiToken, user: users } = database.prisma;
  const tokenOf = async (id: string) =>
    tokenJson(
      found(await apiToken.findUnique({ where: { id: BigInt(id) }, include: { user: true } }), `token ${id}`),
    );

  api.get(
    '/tokens',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'The API tokens',
        querystring: z.object(paging),
        response: { 200: pageOf(tokenSchema) },
      },
    },
    async ({ query: { limit, offset } }) => ({
      items: (
        await apiToken.findMany({
          include: { user: true },
          orderBy: { id: 'asc' },
          take: limit,
          skip: offset,
        })
      ).map(tokenJson),
      total: await apiToken.count(),
    }),
  );

  api.post(
    '/tokens',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Make an API token',
        body: z.strictObject({
          name: field.identifier,
          role: z.enum(ROLES),
          user: field.identifier
            .optional()
            .describe('the user that it acts as; with none, it is recorded as token:NAME'),
        }),
        response: {
          200: tokenSchema.extend({ token: z.string().describe('shown this once; only its hash is kept') }),
        },
      },
    },
    async ({ caller, body: { name, role, user: userName } }) => {
      const user = userName
        ? found(await users.findUnique({ where: { login: loginOf(userName) } }), `user ${userName}`)
        : undefined;
      if (user && !covers(user.role, role))
        throw new HttpError(422, `${user.name} has the role ${user.role}, and their token cannot do more.`);
      const token = newToken();
      const id = await database.transaction(async (sql) => {
        const [added] = await sql.query<{ id: string }>(
          'INSERT INTO api_tokens (name, hash, role, user_id, created_at) VALUES ($1, $2, $3, $4, $5) RETURNING id',
          [name, hashOfSecret(token), role, user?.id, clock()],
        );
        await appendAudit(
          sql,
          [{ type: 'token.created', actor: caller.name, data: { ...added, name, role, user: user?.name } }],
          clock(),
        );
        return found(added, 'new token').id;
      });
      return { ...(await tokenOf(id)), token };
    },
  );

  api.delete(
    '/tokens/:id',
    {
      config: { access: 'administer' },
      schema: { summary: 'Revoke a token', params: idParams, response: { 200: tokenSchema } },
    },
    async ({ caller, params: { id } }) => {
      await database.transaction(async (sql) => {
        const revoked = await sql.query<object>(
          'UPDATE api_tokens SET revoked_at = $2 WHERE id = $1 AND revoked_at IS NULL RETURNING id, name, role',
          [id, clock()],
        );
        await appendAudit(
          sql,
          revoked.map((data) => ({ type: 'token.revoked', actor: caller.name, data })),
          clock(),
        );
      });
      return tokenOf(id);
    },
  );
};
