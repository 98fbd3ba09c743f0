import { timingSafeEqual } from 'node:crypto';
import { findSession, findToken, hashOfSecret, type Session } from '@notchwatch/store';
import type { FastifyRequest } from 'fastify';
import type { Api, ApiContext } from './context.ts';
import { HttpError } from './errors.ts';

export const USER_ROLES = ['viewer', 'analyst', 'admin'] as const;
export const ROLES = [...USER_ROLES, 'ingest'] as const;
export type Role = (typeof ROLES)[number];

/** Who may call a route of each kind. Every route states its kind in `config.access`. */
const PERMITTED = {
  read: ['viewer', 'analyst', 'admin'],
  ingest: ['ingest', 'analyst', 'admin'],
  act: ['analyst', 'admin'],
  administer: ['admin'],
} as const satisfies Record<string, readonly Role[]>;
export type Access = keyof typeof PERMITTED | 'public';

export const SESSION_COOKIE = 'notchwatch_session';
export const CSRF_HEADER = 'x-csrf-token';
/** Starts the name of a token that belongs to no user, and no user's name. */
export const TOKEN_PREFIX = 'token:';

export interface Caller {
  /** As it goes on the record. */
  readonly name: string;
  readonly role: string;
  /** Set for a browser. */
  readonly session?: Session & { readonly secret: string };
}

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  interface FastifyRequest {
    caller: Caller;
  }
}

const sameSecret = (a: string, b: string): boolean =>
  timingSafeEqual(Buffer.from(hashOfSecret(a)), Buffer.from(hashOfSecret(b)));

/** Another site can make a browser send the cookie, but can read neither it nor this. */
export const csrfTokenOf = (sessionSecret: string): string => hashOfSecret(`csrf:${sessionSecret}`);

/** Whether someone with one role may do all that the other may. */
export const covers = (role: string, other: string): boolean =>
  Object.values<readonly string[]>(PERMITTED).every(
    (roles) => roles.includes(role) || !roles.includes(other),
  );

async function bearerOf(
  { database, operator }: ApiContext,
  authorization: string,
): Promise<Caller | undefined> {
  const secret = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (!secret) return undefined;
  if (operator && sameSecret(secret, operator.token)) return { name: operator.name, role: 'admin' };
  const token = await findToken(database, secret);
  if (!token) return undefined;
  const { name, role, user } = token;
  if (!user) return { name: TOKEN_PREFIX + name, role };
  // A user's token never outranks them, even after their role is lowered.
  return { name: user.name, role: covers(user.role, role) ? role : user.role };
}

export async function callerOf(context: ApiContext, request: FastifyRequest): Promise<Caller | undefined> {
  const { authorization = '' } = request.headers;
  // A proxy in front may add Basic credentials of its own.
  if (/^Bearer\b/i.test(authorization)) return bearerOf(context, authorization);
  const secret = request.cookies[SESSION_COOKIE];
  if (!secret) return undefined;
  const session = await findSession(context.database, secret, context.clock());
  return session && { name: session.name, role: session.role, session: { ...session, secret } };
}

function refuseForgery({ method, headers }: FastifyRequest, { session }: Caller): void {
  if (!session || method === 'GET' || method === 'HEAD') return;
  if (!sameSecret(String(headers[CSRF_HEADER]), csrfTokenOf(session.secret)))
    throw new HttpError(403, `A change from a browser needs the session's csrfToken, as ${CSRF_HEADER}.`);
}

/** Checks the caller before the body is read. A route that states no access does not start. */
export function guardRoutes(api: Api, context: ApiContext): void {
  api.decorateRequest('caller');
  api.addHook('onRoute', (route) => {
    const access = route.config?.access;
    if (!access) throw new Error(`${route.url} does not say who may call it.`);
    const guard =
      access === 'public'
        ? { security: [] }
        : { security: [{ token: [] }, { session: [] }], 'x-roles': PERMITTED[access] };
    route.schema = Object.assign({}, route.schema, guard);
  });
  api.addHook('onRequest', async (request, reply) => {
    const { access = 'read' } = request.routeOptions.config;
    reply.header('cache-control', 'no-store');
    if (access === 'public') return;
    const caller = await callerOf(context, request);
    if (!caller) {
      reply.header('www-authenticate', 'Bearer');
      throw new HttpError(401, 'A valid token is needed, as "Authorization: Bearer TOKEN", or else sign in.');
    }
    refuseForgery(request, caller);
    const roles: readonly string[] = PERMITTED[access];
    if (!roles.includes(caller.role))
      throw new HttpError(403, `This needs one of these roles: ${roles.join(', ')}.`);
    request.caller = caller;
  });
}
