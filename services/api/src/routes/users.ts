import {
  addUser,
  changeUser,
  issueSignInLink,
  linkSchema,
  listOwners,
  listTokens,
  listUsers,
  makeToken,
  newUser,
  pageOf,
  revokeToken,
  tokenRequest,
  tokenSchema,
  userChange,
  userSchema,
} from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { byId, paged, route } from '../route.ts';

export const accessRoutes: Routes = (api, context) => {
  api.get('/users', route('administer', 'The users', pageOf(userSchema), paged), ({ query }) =>
    listUsers(context, query),
  );
  const owners = pageOf(z.object({ name: z.string() }));
  api.get(
    '/owners',
    route('read', "Whom work can be given to: the analysts and admins, and the book's owners", owners),
    () => listOwners(context),
  );
  api.post(
    '/users',
    route('administer', 'Add a user', userSchema, {
      description: 'With no password, give them a sign-in link, and they set their own.',
      body: newUser,
    }),
    ({ caller, body }) => addUser(context, caller.name, body),
  );
  api.patch(
    '/users/:id',
    route('administer', "Change a user's role or password, or disable them", userSchema, {
      description: "A new password, or being disabled, ends the user's sessions.",
      ...byId,
      body: userChange,
    }),
    ({ caller, params, body }) => changeUser(context, caller, params.id, body),
  );
  api.post(
    '/users/:id/link',
    route('administer', 'Make a sign-in link that works once, within a day', linkSchema, byId),
    ({ caller, params }) => issueSignInLink(context, caller.name, params.id),
  );

  api.get('/tokens', route('administer', 'The API tokens', pageOf(tokenSchema), paged), ({ query }) =>
    listTokens(context, query),
  );
  const made = tokenSchema.extend({ token: z.string().describe('shown this once; only its hash is kept') });
  api.post(
    '/tokens',
    route('administer', 'Make an API token', made, { body: tokenRequest }),
    ({ caller, body }) => makeToken(context, caller.name, body),
  );
  api.delete('/tokens/:id', route('administer', 'Revoke a token', tokenSchema, byId), ({ caller, params }) =>
    revokeToken(context, caller.name, params.id),
  );
};
