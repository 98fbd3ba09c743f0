import { field } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import {
  appendAudit,
  closeSession,
  closeSessionsOf,
  countAttempt,
  forgiveAttempt,
  hashPassword,
  loadSettings,
  loginOf,
  openSession,
  passwordMatches,
  redeemSignInCode,
  SESSION_HOURS,
  settingsSchema,
  SYSTEM,
} from '@notchwatch/store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { csrfTokenOf, SESSION_COOKIE, type Caller } from '../access.ts';
import type { ApiContext, Routes } from '../context.ts';
import { HttpError } from '../errors.ts';

/** Where a one-time link leads. The code is in the fragment, so it reaches no log, and a link checker cannot use it up. */
export const signInLink = (url: string, code: string): string =>
  `${url.replace(/\/+$/, '')}/#/sign-in?code=${code}`;

/** Wrong passwords allowed in a quarter of an hour. */
const TRIES = { name: 10, address: 100 };

export const newPassword = z.string().min(12, 'must be at least 12 characters').max(1000);

const sessionSchema = settingsSchema.extend({
  name: z.string(),
  role: z.string(),
  csrfToken: z.string().optional().describe('send it as x-csrf-token with every change from a browser'),
  hasPassword: z.boolean(),
  needsCurrentPassword: z.boolean().describe('to change the password'),
  today: z.string().describe("the server's date, by which reviews fall due"),
});
export type SessionJson = z.infer<typeof sessionSchema>;

const credentials = z.union(
  [
    z.strictObject({ name: field.name, password: z.string().max(1000) }),
    z.strictObject({ code: z.string().max(200) }),
  ],
  'must be a name and a password, or the code of a sign-in link',
);

/** Returns the user's id, or refuses. Only wrong tries count towards the limits. */
async function checkPassword(
  { database, clock }: ApiContext,
  reply: FastifyReply,
  name: string,
  password: string,
): Promise<string | undefined> {
  const limits = [
    [`address:${reply.request.ip}`, TRIES.address],
    [`name:${loginOf(name)}`, TRIES.name],
  ] as const;
  for (const [key, most] of limits) {
    const { count, expiresAt } = await countAttempt(database, key, clock());
    if (count <= most) continue;
    const seconds = Math.ceil((expiresAt.getTime() - clock().getTime()) / 1000);
    reply.header('retry-after', seconds);
    throw new HttpError(
      429,
      `Too many wrong passwords. Try again in ${Math.ceil(seconds / 60)} min, or ask an admin for a sign-in link.`,
    );
  }
  const user = await database.prisma.user.findFirst({ where: { login: loginOf(name), disabled: false } });
  if ((await passwordMatches(password, user?.passwordHash)) && user) {
    for (const [key] of limits) await forgiveAttempt(database, key);
    return String(user.id);
  }
  // An unknown name is not recorded: it may be a password typed in the wrong box.
  const refusal = {
    type: 'session.refused',
    actor: SYSTEM,
    data: { name: user?.name, address: reply.request.ip },
  };
  await database.transaction((sql) => appendAudit(sql, [refusal], clock()));
  return undefined;
}

const overTls = ({ headers, protocol }: FastifyRequest): boolean =>
  protocol === 'https' || headers.origin?.startsWith('https:') === true;

export const sessionRoutes: Routes = (api, context) => {
  const { database, clock } = context;

  async function sessionJson(
    { name, role }: Caller,
    session?: { secret: string; byLink: boolean },
  ): Promise<SessionJson> {
    const user = await database.prisma.user.findUnique({ where: { login: loginOf(name) } });
    const hasPassword = Boolean(user?.passwordHash);
    return {
      name,
      role,
      csrfToken: session && csrfTokenOf(session.secret),
      hasPassword,
      needsCurrentPassword: hasPassword && !session?.byLink,
      today: todayOn(clock),
      ...(await loadSettings(database)),
    };
  }

  api.post(
    '/session',
    {
      config: { access: 'public' },
      schema: {
        summary: 'Sign in, with a password or a one-time code',
        body: credentials,
        response: { 200: sessionSchema },
      },
    },
    async (request, reply) => {
      const { body, headers, ip } = request;
      if (headers['sec-fetch-site'] === 'cross-site')
        throw new HttpError(403, 'Another site cannot sign you in.');
      const byLink = 'code' in body;
      const userId = byLink
        ? await redeemSignInCode(database, body.code, clock())
        : await checkPassword(context, reply, body.name, body.password);
      const user =
        userId && (await database.prisma.user.findFirst({ where: { id: BigInt(userId), disabled: false } }));
      if (!user) {
        throw new HttpError(
          401,
          byLink
            ? 'This link has been used, or has expired. "notchwatch users link" prints another.'
            : 'The name or the password is wrong.',
        );
      }
      const secret = await database.transaction(async (sql) => {
        const opened = await openSession(sql, String(user.id), byLink, clock());
        await appendAudit(
          sql,
          [{ type: 'session.opened', actor: user.name, data: { byLink, address: ip } }],
          clock(),
        );
        return opened;
      });
      reply.setCookie(SESSION_COOKIE, secret, {
        path: '/',
        httpOnly: true,
        sameSite: 'strict',
        secure: overTls(request),
        maxAge: SESSION_HOURS * 3600,
      });
      return sessionJson(user, { secret, byLink });
    },
  );

  api.get(
    '/session',
    { config: { access: 'read' }, schema: { summary: 'Who is calling', response: { 200: sessionSchema } } },
    ({ caller }) => sessionJson(caller, caller.session),
  );

  api.delete(
    '/session',
    { config: { access: 'read' }, schema: { summary: 'Sign out', response: { 204: z.undefined() } } },
    async ({ caller: { session } }, reply) => {
      if (session) await closeSession(database, session.secret);
      return reply.clearCookie(SESSION_COOKIE, { path: '/' }).code(204).send();
    },
  );

  api.put(
    '/session/password',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Set your own password, and end your other sessions',
        body: z.strictObject({ password: newPassword, current: z.string().max(1000).optional() }),
        response: { 200: sessionSchema },
      },
    },
    async ({ caller, body: { password, current = '' } }, reply) => {
      const { name, session } = caller;
      if (!session) throw new HttpError(422, 'Sign in to set a password; a token cannot.');
      const { needsCurrentPassword } = await sessionJson(caller, session);
      if (needsCurrentPassword && !(await checkPassword(context, reply, name, current)))
        throw new HttpError(422, 'The current password is wrong.');
      const hash = await hashPassword(password);
      await database.transaction(async (sql) => {
        await sql.query('UPDATE users SET password_hash = $2 WHERE id = $1', [session.userId, hash]);
        await closeSessionsOf(sql, session.userId, session.secret);
        await appendAudit(sql, [{ type: 'user.password-set', actor: name, data: { name } }], clock());
      });
      return sessionJson(caller, { ...session, byLink: false });
    },
  );
};
