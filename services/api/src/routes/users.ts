import * as workflow from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { byId, paged, pageOf, routesOn } from '../route.ts';

export const accessRoutes: Routes = (api, context) => {
  const { administer, read } = routesOn(api);
  administer('GET /users', 'The users')
    .takes(paged)
    .answers(pageOf(workflow.userSchema), ({ query }) => workflow.listUsers(context, query));
  const owners = pageOf(z.object({ name: z.string() }));
  read('GET /owners', "Whom work can be given to: the analysts and admins, and the book's owners").answers(
    owners,
    () => workflow.listOwners(context),
  );
  administer('POST /users', 'Add a user')
    .note('With no password, give them a sign-in link, and they set their own.')
    .takes({ body: workflow.newUser })
    .answers(workflow.userSchema, ({ caller, body }) => workflow.addUser(context, caller.name, body));
  administer('PATCH /users/:id', "Change a user's role or password, or disable them")
    .note("A new password, or being disabled, ends the user's sessions.")
    .takes({ ...byId, body: workflow.userChange })
    .answers(workflow.userSchema, ({ caller, params, body }) =>
      workflow.changeUser(context, caller, params.id, body),
    );
  administer('POST /users/:id/link', 'Make a sign-in link that works once, within a day')
    .takes(byId)
    .answers(workflow.linkSchema, ({ caller, params }) =>
      workflow.issueSignInLink(context, caller.name, params.id),
    );

  administer('GET /tokens', 'The API tokens')
    .takes(paged)
    .answers(pageOf(workflow.tokenSchema), ({ query }) => workflow.listTokens(context, query));
  const made = workflow.tokenSchema.extend({
    token: z.string().describe('shown this once; only its hash is kept'),
  });
  administer('POST /tokens', 'Make an API token')
    .takes({ body: workflow.tokenRequest })
    .answers(made, ({ caller, body }) => workflow.makeToken(context, caller.name, body));
  administer('DELETE /tokens/:id', 'Revoke a token')
    .takes(byId)
    .answers(workflow.tokenSchema, ({ caller, params }) =>
      workflow.revokeToken(context, caller.name, params.id),
    );
};
