import { field } from '@notchwatch/events';
import { CodedError, found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import { audited, type Context } from '../context.ts';
import { mapPage } from '../fields.ts';
import { TOKEN_PREFIX, USER_ROLES, type Caller } from './callers.ts';
import { hashPassword } from './passwords.ts';
import { newPassword } from './sessions.ts';

export const userSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: z.string(),
  disabled: z.boolean(),
  hasPassword: z.boolean(),
  createdAt: z.string(),
  signedInAt: z.string().nullable(),
  issuer: z.string().nullable().describe('the OpenID provider, for a user of single sign-on'),
  subject: z.string().nullable().describe("the provider's id for them"),
  outOfGroups: z.boolean().describe('at their last single sign-on they were in no group that gives a role'),
});
export type UserJson = z.infer<typeof userSchema>;

export const linkSchema = z.object({
  path: z.string().describe("put it after the console's address"),
  code: z.string(),
  expiresAt: z.string(),
});
export type SignInLinkJson = z.infer<typeof linkSchema>;

export const userName = field.identifier
  .regex(/^\P{C}*$/u, 'must hold no control or invisible characters')
  .refine(
    (name) => store.loginOf(name) !== store.SYSTEM && !store.loginOf(name).startsWith(TOKEN_PREFIX),
    'is reserved',
  );

export const newUser = z.strictObject({
  name: userName,
  role: z.enum(USER_ROLES),
  password: newPassword.optional(),
});
export const userChange = z
  .strictObject({ role: z.enum(USER_ROLES), disabled: z.boolean(), password: newPassword })
  .partial();

/** Where a one-time link leads. The code is in the fragment, so it reaches no log, and a link checker cannot use it up. */
export const signInLink = (url: string, code: string): string =>
  `${url.replace(/\/+$/, '')}/#/sign-in?code=${code}`;

export const listUsers = async (
  { database }: Context,
  filter: store.Paging & { id?: string },
): Promise<store.Page<UserJson>> =>
  mapPage(await store.findUsers(database, filter), ({ passwordHash, ...row }) => ({
    ...row,
    hasPassword: passwordHash !== null,
  }));

const showUser = async (context: Context, id: string) =>
  found((await listUsers(context, { id })).items[0], `user ${id}`);

/** A role, a password or a link from here would let someone in whom the provider has put out. */
function refuseProvided({ name, issuer }: UserJson): void {
  if (issuer)
    throw new CodedError(
      'value-refused',
      `${name} uses single sign-on, so their groups give their role, and they can have no password or link.`,
    );
}

/** Whom work can be given to. */
export const listOwners = ({ database }: Context) =>
  store.possibleOwners(database).then((items) => ({ items, total: items.length }));

export async function addUser(
  context: Context,
  actor: string,
  { name, role, password }: z.infer<typeof newUser>,
) {
  const hash = password && (await hashPassword(password));
  const id = await audited(context, actor, async (sql, audit) => {
    const added = await store.insertUser(sql, name, role, hash, context.clock());
    if (!added) throw new CodedError('name-taken', `There is already a user named ${name}.`);
    audit('user.created', { name, role });
    return added;
  });
  return showUser(context, id);
}

/** A new password, or being disabled, ends the user's sessions. */
export async function changeUser(
  context: Context,
  caller: Caller,
  id: string,
  change: z.infer<typeof userChange>,
) {
  const { role, disabled, password } = change;
  const user = await showUser(context, id);
  const { name } = user;
  if (role || password) refuseProvided(user);
  const hash = password && (await hashPassword(password));
  await audited(context, caller.name, async (sql, audit) => {
    const admins = await store.lockAdmins(sql);
    const last = admins.length === 1 && admins.some((admin) => BigInt(admin.id) === BigInt(id));
    if (last && (disabled || (role ?? 'admin') !== 'admin'))
      throw new CodedError('last-admin', `${name} is the only local admin. Make another first.`);
    await store.updateUser(sql, id, { role, disabled, hash });
    if (hash || disabled)
      await store.closeSessionsOf(sql, id, hash && !disabled ? caller.session?.secret : undefined);
    audit('user.changed', { name, role, disabled, passwordSet: hash ? true : undefined });
  });
  return showUser(context, id);
}

export async function issueSignInLink(context: Context, actor: string, id: string): Promise<SignInLinkJson> {
  const user = await showUser(context, id);
  const { name, disabled } = user;
  refuseProvided(user);
  if (disabled) throw new CodedError('wrong-state', `${name} is disabled.`);
  return audited(context, actor, async (sql, audit) => {
    const { code, expiresAt } = await store.issueSignInCode(sql, id, context.clock());
    audit('user.link-issued', { name });
    return { path: signInLink('', code), code, expiresAt: expiresAt.toISOString() };
  });
}

/** A one-time code for the first admin, who is created if there is none. Once anyone has signed in, only if `again`. */
export async function firstSignInCode(context: Context, again: boolean): Promise<string | undefined> {
  if (!again && (await store.anyoneHasSignedIn(context.database))) return undefined;
  return audited(context, store.SYSTEM, async (sql, audit) => {
    const created = await store.insertFirstAdmin(sql, 'admin', context.clock());
    const [admin] = await store.lockAdmins(sql);
    if (!admin) return undefined;
    const data = { name: admin.name, role: 'admin' };
    if (created) audit('user.created', data);
    audit('user.link-issued', data);
    return (await store.issueSignInCode(sql, admin.id, context.clock())).code;
  });
}
