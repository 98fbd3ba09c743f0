import { timingSafeEqual } from 'node:crypto';
import { findToken } from '@notchwatch/store';
import type { Api, ApiContext } from './context.ts';
import { HttpError } from './errors.ts';

export const ROLES = ['viewer', 'analyst', 'admin', 'ingest'] as const;
export type Role = (typeof ROLES)[number];

/** Who may call a route of each kind. Every route states its kind in `config.access`. */
const PERMITTED = {
  read: ['viewer', 'analyst', 'admin'],
  ingest: ['ingest', 'analyst', 'admin'],
  act: ['analyst', 'admin'],
  administer: ['admin'],
} as const satisfies Record<string, readonly Role[]>;
export type Access = keyof typeof PERMITTED | 'public';

export interface Caller {
  readonly name: string;
  readonly role: string;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  interface FastifyRequest {
    caller: Caller;
  }
}

function sameToken(a: string, b: string): boolean {
  const [left, right] = [Buffer.from(a), Buffer.from(b)];
  return left.length === right.length && timingSafeEqual(left, right);
}

async function callerOf({ database, operator }: ApiContext, authorization = ''): Promise<Caller | null> {
  const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (!token) return null;
  return operator && sameToken(token, operator.token)
    ? { name: operator.name, role: 'admin' }
    : findToken(database, token);
}

/** Checks the caller before the body is read. A route that states no access does not start. */
export function guardRoutes(api: Api, context: ApiContext): void {
  api.decorateRequest('caller');
  api.addHook('onRoute', (route) => {
    const access = route.config?.access;
    if (!access) throw new Error(`${route.url} does not say who may call it.`);
    route.schema = { ...route.schema, security: access === 'public' ? [] : [{ token: [] }] };
  });
  api.addHook('onRequest', async (request, reply) => {
    const { access = 'read' } = request.routeOptions.config;
    if (access === 'public') return;
    const caller = await callerOf(context, request.headers.authorization);
    if (!caller) {
      reply.header('www-authenticate', 'Bearer');
      throw new HttpError(401, 'A valid token is needed, as "Authorization: Bearer TOKEN".');
    }
    const roles: readonly string[] = PERMITTED[access];
    if (!roles.includes(caller.role))
      throw new HttpError(403, `This needs one of these roles: ${roles.join(', ')}.`);
    request.caller = caller;
  });
}
