import { CodedError } from '@notchwatch/runtime';
import { SESSION_HOURS } from '@notchwatch/store';
import * as workflow from '@notchwatch/workflow';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { SESSION_COOKIE } from '../access.ts';
import { addressOf } from '../addresses.ts';
import type { Routes } from '../context.ts';
import { routesOn } from '../route.ts';

const overTls = ({ headers, protocol }: FastifyRequest): boolean =>
  protocol === 'https' || headers.origin?.startsWith('https:') === true;

export const cookieOptions = (request: FastifyRequest, maxAge: number) =>
  ({ path: '/', httpOnly: true, sameSite: 'strict', secure: overTls(request), maxAge }) as const;

export function refuseOtherSites({ headers }: FastifyRequest): void {
  if (headers['sec-fetch-site'] === 'cross-site')
    throw new CodedError('cross-site-request', 'Another site cannot sign you in.');
}

export function keepSession(reply: FastifyReply, opened: { secret: string; session: workflow.SessionJson }) {
  reply.setCookie(SESSION_COOKIE, opened.secret, cookieOptions(reply.request, SESSION_HOURS * 3600));
  return opened.session;
}

export const sessionRoutes: Routes = (api, context) => {
  const { anyone, read } = routesOn(api);
  anyone('POST /session', 'Sign in, with a password or a one-time code')
    .takes({ body: workflow.credentials })
    .answers(workflow.sessionSchema, async (request, reply) => {
      refuseOtherSites(request);
      return keepSession(reply, await workflow.signIn(context, request.body, addressOf(request)));
    });
  read('GET /session', 'Who is calling').answers(workflow.sessionSchema, ({ caller }) =>
    workflow.showSession(context, caller),
  );
  api.delete(
    '/session',
    { config: { access: 'read' }, schema: { summary: 'Sign out', response: { 204: z.undefined() } } },
    async ({ caller }, reply) => {
      await workflow.signOut(context, caller);
      return reply.clearCookie(SESSION_COOKIE, { path: '/' }).code(204).send();
    },
  );
  read('PUT /session/password', 'Set your own password, and end your other sessions')
    .takes({
      body: z.strictObject({ password: workflow.newPassword, current: z.string().max(1000).optional() }),
    })
    .answers(workflow.sessionSchema, (request) =>
      workflow.setPassword(context, request.caller, request.body, addressOf(request)),
    );
};
