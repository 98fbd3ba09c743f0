import { CodedError, type RoleGroups } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { audited, type Audit, type Context } from '../context.ts';
import { namesakeOf, USER_ROLES } from './callers.ts';
import { openSessionFor } from './sessions.ts';
import { userName } from './users.ts';

/** Leaves room for the mark of a namesake. */
const NAME_LENGTH = 180;

/** What the provider has vouched for. */
export interface ProvidedPerson extends store.Identity {
  /** What they might be called, best first. */
  readonly names: readonly string[];
  /** Undefined if the provider said nothing of groups. */
  readonly groups?: readonly string[];
}

function nameFor({ names, subject }: ProvidedPerson): string {
  const usable = names.flatMap((name) => userName.max(NAME_LENGTH).safeParse(name).data ?? []);
  return usable[0] ?? `user-${store.hashOfSecret(subject).slice(0, 8)}`;
}

/** Finds the person's user, or makes one if they have a role. A user who merely has their name is left alone. */
async function userFor(
  sql: store.Sql,
  audit: Audit,
  person: ProvidedPerson,
  role: string | undefined,
  now: Date,
) {
  const { issuer, subject } = person;
  for (let taken = 0; ; taken++) {
    const user = await store.lockProvidedUser(sql, person);
    if (user || !role) return user;
    const name = namesakeOf(nameFor(person), taken);
    if (await store.insertProvidedUser(sql, person, name, role, now))
      audit('user.created', { name, role, issuer, subject });
  }
}

/** Signs in whoever the provider has vouched for, with the highest role that their groups give. */
export async function signInProvided(
  context: Context,
  person: ProvidedPerson,
  roleGroups: RoleGroups,
  address: string,
) {
  const { issuer, subject, groups } = person;
  const role = USER_ROLES.findLast((one) => roleGroups[one].some((group) => groups?.includes(group)));
  const noRole = groups
    ? 'You are in no group that may use notchwatch. Ask an admin for access.'
    : 'The provider did not say which groups you are in. Ask an admin for access.';
  // A refusal is returned, and thrown later, so that what it changed and recorded is committed.
  const outcome = await audited(context, store.SYSTEM, async (sql, audit) => {
    const user = await userFor(sql, audit, person, role, context.clock());
    if (user && role !== (user.outOfGroups ? undefined : user.role)) {
      await store.saveProvidedRole(sql, user.id, role);
      if (!role) await store.closeSessionsOf(sql, user.id);
      audit('user.changed', { name: user.name, role, outOfGroups: !role });
    }
    if (user && role && !user.disabled) return { ...user, role };
    const note = user?.disabled ? 'Your user is disabled. Ask an admin for access.' : noRole;
    audit('session.refused', { name: user?.name ?? nameFor(person), issuer, subject, address, note });
    return note;
  });
  if (typeof outcome === 'string') throw new CodedError('sign-in-refused', outcome);
  return openSessionFor(context, outcome, { byLink: false, address, issuer });
}
