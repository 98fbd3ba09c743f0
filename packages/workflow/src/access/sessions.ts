import { field } from '@notchwatch/events';
import { dateIn } from '@notchwatch/events';
import { CodedError } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import { audited, type Context } from '../context.ts';
import type { Caller } from './callers.ts';
import { hashPassword, passwordMatches } from './passwords.ts';

/** Wrong passwords allowed in a quarter of an hour. */
const TRIES = { name: 10, address: 100 };

export const newPassword = z.string().min(12, 'must be at least 12 characters').max(1000);

export const sessionSchema = store.settingsSchema.extend({
  name: z.string(),
  role: z.string(),
  csrfToken: z.string().optional().describe('send it as x-csrf-token with every change from a browser'),
  hasPassword: z.boolean(),
  needsCurrentPassword: z.boolean().describe('to change the password'),
  singleSignOn: z.boolean().describe('the user belongs to the OpenID provider, and can have no password'),
  today: z.string().describe("the book's date, by which reviews fall due"),
});
export type SessionJson = z.infer<typeof sessionSchema>;

export const credentials = z.union(
  [
    z.strictObject({ name: field.name, password: z.string().max(1000) }),
    z.strictObject({ code: z.string().max(200) }),
  ],
  'must be a name and a password, or the code of a sign-in link',
);

/** Another site can make a browser send the cookie, but can read neither it nor this. */
export const csrfTokenOf = (sessionSecret: string): string => store.hashOfSecret(`csrf:${sessionSecret}`);

/** The user, if the password is theirs. Only wrong tries count towards the limits. */
async function checkPassword(context: Context, address: string, name: string, password: string) {
  const { database, clock } = context;
  const limits = [
    [`address:${address}`, TRIES.address],
    [`name:${store.loginOf(name)}`, TRIES.name],
  ] as const;
  for (const [key, most] of limits) {
    const { count, expiresAt } = await store.countAttempt(database, key, clock());
    if (count <= most) continue;
    const seconds = Math.ceil((expiresAt.getTime() - clock().getTime()) / 1000);
    throw new CodedError(
      'too-many-attempts',
      `Too many wrong passwords. Try again in ${Math.ceil(seconds / 60)} min, or ask an admin for a sign-in link.`,
      { retryAfterSeconds: seconds },
    );
  }
  const user = (await store.findUsers(database, { name })).items.find(({ disabled }) => !disabled);
  if ((await passwordMatches(password, user?.passwordHash)) && user) {
    for (const [key] of limits) await store.forgiveAttempt(database, key);
    return user;
  }
  // An unknown name is not recorded: it may be a password typed in the wrong box.
  await audited(context, store.SYSTEM, async (_, audit) =>
    audit('session.refused', { name: user?.name, address }),
  );
  return undefined;
}

async function redeemLink({ database, clock }: Context, code: string) {
  const id = await store.redeemSignInCode(database, code, clock());
  return id ? (await store.findUsers(database, { id })).items.find(({ disabled }) => !disabled) : undefined;
}

export async function showSession(
  { database, clock }: Context,
  { name, role, session }: Caller,
): Promise<SessionJson> {
  const [user] = (await store.findUsers(database, { name })).items;
  const hasPassword = Boolean(user?.passwordHash);
  const settings = await store.loadSettings(database);
  return {
    name,
    role,
    csrfToken: session && csrfTokenOf(session.secret),
    hasPassword,
    needsCurrentPassword: hasPassword && !session?.byLink,
    singleSignOn: Boolean(user?.issuer),
    today: dateIn(settings.timeZone, clock()),
    ...settings,
  };
}

export async function signIn(context: Context, given: z.infer<typeof credentials>, address: string) {
  const byLink = 'code' in given;
  const user = byLink
    ? await redeemLink(context, given.code)
    : await checkPassword(context, address, given.name, given.password);
  if (!user) {
    throw new CodedError(
      'sign-in-refused',
      byLink
        ? 'This link has been used, or has expired. "notchwatch users link" prints another.'
        : 'The name or the password is wrong.',
    );
  }
  return openSessionFor(context, user, { byLink, address });
}

/** Returns the secret for the cookie, and the session as its owner sees it. */
export async function openSessionFor(
  context: Context,
  { id: userId, name, role }: { id: string; name: string; role: string },
  how: { byLink: boolean; address: string; issuer?: string },
) {
  const { byLink } = how;
  const secret = await audited(context, name, (sql, audit) => {
    audit('session.opened', how);
    return store.openSession(sql, userId, byLink, context.clock());
  });
  const session = { userId, name, role, byLink, secret };
  return { secret, session: await showSession(context, { name, role, session }) };
}

export async function signOut({ database }: Context, { session }: Caller): Promise<void> {
  if (session) await store.closeSession(database, session.secret);
}

/** Sets the caller's own password, and ends their other sessions. */
export async function setPassword(
  context: Context,
  caller: Caller,
  { password, current = '' }: { password: string; current?: string },
  address: string,
): Promise<SessionJson> {
  const { name, session } = caller;
  if (!session) throw new CodedError('value-refused', 'Sign in to set a password; a token cannot.');
  const { needsCurrentPassword, singleSignOn } = await showSession(context, caller);
  if (singleSignOn)
    throw new CodedError('value-refused', 'You use single sign-on, and can have no password here.');
  if (needsCurrentPassword && !(await checkPassword(context, address, name, current)))
    throw new CodedError('value-refused', 'The current password is wrong.');
  const hash = await hashPassword(password);
  await audited(context, name, async (sql, audit) => {
    await store.updateUser(sql, session.userId, { hash });
    await store.closeSessionsOf(sql, session.userId, session.secret);
    audit('user.password-set', { name });
  });
  return showSession(context, { ...caller, session: { ...session, byLink: false } });
}
