import { CodedError } from '@notchwatch/runtime';
import {
  callerBySession,
  callerByToken,
  csrfTokenOf,
  PERMITTED,
  sameSecret,
  type Caller,
} from '@notchwatch/workflow';
import type { FastifyRequest } from 'fastify';
import type { Api, ApiContext } from './context.ts';

/** Every route states who may call it, in `config.access`. */
export type Access = keyof typeof PERMITTED | 'public';

export const SESSION_COOKIE = 'notchwatch_session';
const CSRF_HEADER = 'x-csrf-token';

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  interface FastifyRequest {
    caller: Caller;
  }
}

async function bearerOf(context: ApiContext, authorization: string): Promise<Caller | undefined> {
  const secret = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (!secret) return undefined;
  const { operator } = context;
  if (operator && sameSecret(secret, operator.token)) return { name: operator.name, role: 'admin' };
  return callerByToken(context, secret);
}

export async function callerOf(context: ApiContext, request: FastifyRequest): Promise<Caller | undefined> {
  const { authorization = '' } = request.headers;
  // A proxy in front may add Basic credentials of its own.
  if (/^Bearer\b/i.test(authorization)) return bearerOf(context, authorization);
  const secret = request.cookies[SESSION_COOKIE];
  return secret ? callerBySession(context, secret) : undefined;
}

function refuseForgery({ method, headers }: FastifyRequest, { session }: Caller): void {
  if (!session || method === 'GET' || method === 'HEAD') return;
  if (!sameSecret(String(headers[CSRF_HEADER]), csrfTokenOf(session.secret)))
    throw new CodedError(
      'cross-site-request',
      `A change from a browser needs the session's csrfToken, as ${CSRF_HEADER}.`,
    );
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
      throw new CodedError(
        'not-signed-in',
        'A valid token is needed, as "Authorization: Bearer TOKEN", or else sign in.',
      );
    }
    refuseForgery(request, caller);
    const roles: readonly string[] = PERMITTED[access];
    if (!roles.includes(caller.role))
      throw new CodedError('role-not-allowed', `This needs one of these roles: ${roles.join(', ')}.`);
    request.caller = caller;
  });
}
