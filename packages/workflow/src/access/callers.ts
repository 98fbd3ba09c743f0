import { timingSafeEqual } from 'node:crypto';
import { CodedError } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import type { Context } from '../context.ts';

export const USER_ROLES = ['viewer', 'analyst', 'admin'] as const;
export const ROLES = [...USER_ROLES, 'ingest', 'data'] as const;

/** The roles that may do each kind of thing. */
export const PERMITTED = {
  read: ['viewer', 'analyst', 'admin'],
  ingest: ['data', 'ingest', 'analyst', 'admin'],
  act: ['analyst', 'admin'],
  administer: ['admin'],
} as const satisfies Record<string, readonly (typeof ROLES)[number][]>;

/** Starts the name of a token that belongs to no user, and no user's name. */
export const TOKEN_PREFIX = 'token:';

export interface Caller {
  /** As it goes on the record. */
  readonly name: string;
  readonly role: string;
  /** Set for a browser. */
  readonly session?: store.Session & { readonly secret: string };
}

export const sameSecret = (a: string, b: string): boolean =>
  timingSafeEqual(Buffer.from(store.hashOfSecret(a)), Buffer.from(store.hashOfSecret(b)));

/** Whether someone with one role may do all that the other may. */
export const covers = (role: string, other: string): boolean =>
  Object.values<readonly string[]>(PERMITTED).every(
    (roles) => roles.includes(role) || !roles.includes(other),
  );

export async function callerByToken({ database }: Context, secret: string): Promise<Caller | undefined> {
  const token = await store.findToken(database, secret);
  if (!token) return undefined;
  const { name, role, user } = token;
  if (!user) return { name: TOKEN_PREFIX + name, role };
  // A user's token never outranks them, even after their role is lowered.
  return { name: user.name, role: covers(user.role, role) ? role : user.role };
}

export async function callerBySession(context: Context, secret: string): Promise<Caller | undefined> {
  const session = await store.findSession(context.database, secret, context.clock());
  return session && { name: session.name, role: session.role, session: { ...session, secret } };
}

/** The name for a user of single sign-on, after `taken` tries: "Ann", then "Ann (SSO)", then "Ann (SSO 2)". */
export const namesakeOf = (name: string, taken: number): string =>
  taken === 0 ? name : `${name} (SSO${taken > 1 ? ` ${taken}` : ''})`;

/** "Ann" and "Ann (SSO)" are two users, but are likely to be one person with two ways in. */
export function mayBeOnePerson(name: string, other: string): boolean {
  const personOf = (user: string) => store.loginOf(user).replace(/( \(sso( \d+)?\))+$/, '');
  return personOf(name) === personOf(other);
}

/** Anyone may hold a token that belongs to no user, so it can be neither of two people. */
export function requirePerson(name: string): void {
  if (name.startsWith(TOKEN_PREFIX))
    throw new CodedError(
      'second-person-needed',
      'Approval takes two people, and this token belongs to no user. Sign in, or use a token of your own.',
    );
}
