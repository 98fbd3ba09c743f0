import { CodedError, found } from '@notchwatch/runtime';
import { newSecret } from '@notchwatch/store';
import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import { addressOf } from '../addresses.ts';
import type { Routes } from '../context.ts';
import { routesOn } from '../route.ts';
import { cookieOptions, keepSession, refuseOtherSites } from './session.ts';

/** Ties the provider's answer to the browser that asked for it. */
const ATTEMPT_COOKIE = 'notchwatch_sign_on';
const ATTEMPT_SECONDS = 15 * 60;

export const singleSignOnRoutes: Routes = async (api, context) => {
  const { anyone } = routesOn(api);
  // A command signs nobody in, so it neither loads the library nor waits for the provider.
  const oidc = context.operator ? undefined : context.access?.oidc;
  const configured = oidc && {
    ...(await import('../identity-provider.ts')).identityProvider(oidc, context.access?.proxies),
    groups: oidc.groups,
  };
  const outage = await configured?.check();
  if (outage)
    api.log.warn(`The provider in NOTCHWATCH_OIDC_ISSUER will be tried again at each sign-in: ${outage}`);
  const provider = () => found(configured, 'single sign-on here');

  anyone('GET /session/sso', 'Whether there is single sign-on').answers(
    z.object({ available: z.boolean() }),
    () => ({ available: configured !== undefined }),
  );
  anyone('POST /session/sso', 'Begin single sign-on').answers(
    z.object({ url: z.string().describe("the provider's page, to send the browser to") }),
    async (request, reply) => {
      refuseOtherSites(request);
      const secret = newSecret();
      const url = await provider().begin(secret);
      reply.setCookie(ATTEMPT_COOKIE, secret, cookieOptions(request, ATTEMPT_SECONDS));
      return { url };
    },
  );
  const query = z
    .string()
    .max(20_000)
    .describe('the query string that the provider sent the browser back with');
  anyone('PUT /session/sso', 'Finish single sign-on')
    .takes({ body: z.strictObject({ query }) })
    .answers(workflow.sessionSchema, async (request, reply) => {
      refuseOtherSites(request);
      const { finish, groups } = provider();
      const secret = request.cookies[ATTEMPT_COOKIE];
      if (!secret)
        throw new CodedError(
          'sign-in-refused',
          'This sign-in took too long, or was not begun here. Try again.',
        );
      reply.clearCookie(ATTEMPT_COOKIE, { path: '/' });
      const address = addressOf(request);
      const person = await finish(secret, request.body.query).catch((error: unknown) => {
        request.log.warn({ err: error, address }, 'A single sign-on failed');
        throw error;
      });
      return keepSession(reply, await workflow.signInProvided(context, person, groups, address));
    });
};
