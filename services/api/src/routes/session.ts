import { CodedError } from '@notchwatch/runtime';
import { SESSION_HOURS } from '@notchwatch/store';
import {
  credentials,
  newPassword,
  sessionSchema,
  setPassword,
  showSession,
  signIn,
  signOut,
} from '@notchwatch/workflow';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { SESSION_COOKIE } from '../access.ts';
import type { Routes } from '../context.ts';
import { route } from '../route.ts';

const overTls = ({ headers, protocol }: FastifyRequest): boolean =>
  protocol === 'https' || headers.origin?.startsWith('https:') === true;

export const sessionRoutes: Routes = (api, context) => {
  api.post(
    '/session',
    route('public', 'Sign in, with a password or a one-time code', sessionSchema, { body: credentials }),
    async (request, reply) => {
      if (request.headers['sec-fetch-site'] === 'cross-site')
        throw new CodedError('cross-site-request', 'Another site cannot sign you in.');
      const { secret, session } = await signIn(context, request.body, request.ip);
      reply.setCookie(SESSION_COOKIE, secret, {
        path: '/',
        httpOnly: true,
        sameSite: 'strict',
        secure: overTls(request),
        maxAge: SESSION_HOURS * 3600,
      });

      return session;
    },
  );
  api.get('/session', route('read', 'Who is calling', sessionSchema), ({ caller }) =>
    showSession(context, caller),
  );
  api.delete(
    '/session',
    { config: { access: 'read' }, schema: { summary: 'Sign out', response: { 204: z.undefined() } } },
    async ({ caller }, reply) => {
      await signOut(context, caller);
      return reply.clearCookie(SESSION_COOKIE, { path: '/' }).code(204).send();
    },
  );
  api.put(
    '/session/password',
    route('read', 'Set your own password, and end your other sessions', sessionSchema, {
      body: z.strictObject({ password: newPassword, current: z.string().max(1000).optional() }),
    }),
    ({ caller, body, ip }) => setPassword(context, caller, body, ip),
  );
};
