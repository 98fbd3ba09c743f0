import { field } from '@notchwatch/events';
import {
  appendAudit,
  closeSessionsOf,
  hashPassword,
  issueSignInCode,
  loginOf,
  SYSTEM,
  type UserRow,
} from '@notchwatch/store';
import { z } from 'zod';
import { TOKEN_PREFIX, USER_ROLES } from '../access.ts';
import type { Routes } from '../context.ts';
import { found, HttpError } from '../errors.ts';
import { idParams, pageOf, paging } from '../fields.ts';
import { newPassword, signInLink } from './session.ts';

const userSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: z.string(),
  disabled: z.boolean(),
  hasPassword: z.boolean(),
  createdAt: z.string(),
  signedInAt: z.string().nullable(),
});
export type UserJson = z.infer<typeof userSchema>;

const linkSchema = z.object({
  path: z.string().describe("put it after the console's address"),
  code: z.string(),
  expiresAt: z.string(),
});
export type SignInLinkJson = z.infer<typeof linkSchema>;

const userJson = (row: UserRow): UserJson => ({
  ...row,
  id: String(row.id),
  hasPassword: row.passwordHash !== null,
  createdAt: row.createdAt.toISOString(),
  signedInAt: row.signedInAt?.toISOString() ?? null,
});

const userName = field.identifier
  .regex(/^\P{C}*$/u, 'must hold no control or invisible characters')
  .refine((name) => loginOf(name) !== SYSTEM && !loginOf(name).startsWith(TOKEN_PREFIX), 'is reserved');

export const userRoutes: Routes = (api, { database, clock }) => {
  const { user } = database.prisma;
  const userOf = async (id: string) =>
    userJson(found(await user.findUnique({ where: { id: BigInt(id) } }), `user ${id}`));

  api.get(
    '/users',
    {
      config: { access: 'administer' },
      schema: { summary: 'The users', querystring: z.object(paging), response: { 200: pageOf(userSchema) } },
    },
    async ({ query: { limit, offset } }) => ({
      items: (await user.findMany({ orderBy: { login: 'asc' }, take: limit, skip: offset })).map(userJson),
      total: await user.count(),
    }),
  );

  api.get(
    '/owners',
    {
      config: { access: 'read' },
      schema: {
        summary: "Whom work can be given to: the analysts and admins, and the book's owners",
        response: { 200: pageOf(z.object({ name: z.string() })) },
      },
    },
    async () => {
      const items = await database.query<{ name: string }>(
        `SELECT name FROM users WHERE role <> 'viewer' AND NOT disabled
         UNION SELECT owner FROM subjects WHERE owner IS NOT NULL ORDER BY name`,
      );
      return { items, total: items.length };
    },
  );

  api.post(
    '/users',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Add a user',
        description: 'With no password, give them a sign-in link, and they set their own.',
        body: z.strictObject({ name: userName, role: z.enum(USER_ROLES), password: newPassword.optional() }),
        response: { 200: userSchema },
      },
    },
    async ({ caller, body: { name, role, password } }) => {
      const hash = password && (await hashPassword(password));
      const id = await database.transaction(async (sql) => {
        const [added] = await sql.query<{ id: string }>(
          'INSERT INTO users (name, login, role, password_hash, created_at) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING RETURNING id',
          [name, loginOf(name), role, hash, clock()],
        );
        if (!added) throw new HttpError(409, `There is already a user named ${name}.`);
        await appendAudit(sql, [{ type: 'user.created', actor: caller.name, data: { name, role } }], clock());
        return added.id;
      });
      return userOf(id);
    },
  );

  api.patch(
    '/users/:id',
    {
      config: { access: 'administer' },
      schema: {
        summary: "Change a user's role or password, or disable them",
        description: "A new password, or being disabled, ends the user's sessions.",
        params: idParams,
        body: z
          .strictObject({ role: z.enum(USER_ROLES), disabled: z.boolean(), password: newPassword })
          .partial(),
        response: { 200: userSchema },
      },
    },
    async ({ caller, params: { id }, body: { role, disabled, password } }) => {
      const { name } = await userOf(id);
      const hash = password && (await hashPassword(password));
      await database.transaction(async (sql) => {
        const admins = await sql.query<{ id: string }>(
          `SELECT id FROM users WHERE role = 'admin' AND NOT disabled ORDER BY id FOR NO KEY UPDATE`,
        );
        const last = admins.length === 1 && admins.some((admin) => BigInt(admin.id) === BigInt(id));
        if (last && (disabled || (role ?? 'admin') !== 'admin'))
          throw new HttpError(409, `${name} is the only admin. Make another first.`);
        await sql.query(
          'UPDATE users SET role = coalesce($2, role), disabled = coalesce($3, disabled), password_hash = coalesce($4, password_hash) WHERE id = $1',
          [id, role, disabled, hash],
        );
        if (hash || disabled)
          await closeSessionsOf(sql, id, hash && !disabled ? caller.session?.secret : undefined);
        const data = { name, role, disabled, passwordSet: hash ? true : undefined };
        await appendAudit(sql, [{ type: 'user.changed', actor: caller.name, data }], clock());
      });
      return userOf(id);
    },
  );

  api.post(
    '/users/:id/link',
    {
      config: { access: 'administer' },
      schema: {
        summary: 'Make a sign-in link that works once, within a day',
        params: idParams,
        response: { 200: linkSchema },
      },
    },
    async ({ caller, params: { id } }) => {
      const { name, disabled } = await userOf(id);
      if (disabled) throw new HttpError(409, `${name} is disabled.`);
      return database.transaction(async (sql) => {
        const { code, expiresAt } = await issueSignInCode(sql, id, clock());
        await appendAudit(sql, [{ type: 'user.link-issued', actor: caller.name, data: { name } }], clock());
        return { path: signInLink('', code), code, expiresAt: expiresAt.toISOString() };
      });
    },
  );
};
