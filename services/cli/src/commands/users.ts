import { text } from 'node:stream/consumers';
import { loadConfig } from '@notchwatch/runtime/config';
import { CodedError, UsageError } from '@notchwatch/runtime/errors';
import type { SignInLinkJson, TokenJson, UserJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import type { Connection } from '../connection/connection.ts';
import {
  listCommand,
  rowId,
  showAnswer,
  showList,
  subcommand,
  timeText,
  type ListFlags,
} from '../listing.ts';
import { choice, type Switches, type Texts } from '../options.ts';
import { show, tell } from '../print/output.ts';
import { tableOr } from '../print/table.ts';

type Flags = ListFlags & Texts<'role' | 'user'> & Switches<'passwordStdin' | 'disable' | 'enable'>;

const USER_ROLES = ['viewer', 'analyst', 'admin'];
const PASSWORD_STDIN = ['--password-stdin', 'read a password from standard input'] as const;

const passwordOf = async ({ passwordStdin }: Flags): Promise<string | undefined> =>
  passwordStdin ? (await text(process.stdin)).replace(/\r?\n$/, '') : undefined;

const usersTable = tableOr<UserJson>('No users.', [
  { heading: 'Name', cell: ({ name }) => name },
  {
    heading: 'Role',
    cell: ({ role, disabled, outOfGroups }) =>
      (outOfGroups ? 'in no group' : role) + (disabled ? ', disabled' : ''),
  },
  {
    heading: 'Password',
    cell: ({ hasPassword, issuer }) => (issuer ? 'single sign-on' : hasPassword ? 'set' : 'none'),
  },
  { heading: 'Last signed in', cell: ({ signedInAt }) => timeText(signedInAt) },
]);

const userText = (user: UserJson): string => usersTable([user]);

/** The user of this name or, with none, the first local admin. */
async function userNamed(connection: Connection, name: string | undefined): Promise<UserJson> {
  const users = (await connection.list<UserJson>('/users')).sort((a, b) => Number(a.id) - Number(b.id));
  const user = users.find((one) =>
    name === undefined
      ? one.role === 'admin' && !one.disabled && !one.issuer
      : one.name.toLowerCase() === name.toLowerCase(),
  );
  if (!user)
    throw new CodedError(
      'not-found',
      `There is no ${name === undefined ? 'admin' : `user ${name}`}. Add one with: notchwatch users add NAME --role ROLE`,
    );
  return user;
}

async function showLink(connection: Connection, user: UserJson, flags: Flags): Promise<void> {
  const { path, expiresAt } = await connection.send<SignInLinkJson>('POST', `/users/${user.id}/link`);
  const known = loadConfig(flags).publicUrl ?? flags.url?.replace(/\/api\/v1\/*$/, '');
  const link = (known ?? 'http://127.0.0.1:7410').replace(/\/+$/, '') + path;
  if (!known)
    tell('If the console is at another address, change the start of the link, or set NOTCHWATCH_PUBLIC_URL.');
  show(
    { ...user, link, expiresAt },
    flags,
    () => `${user.name} can sign in once, until ${timeText(expiresAt)}, at ${link}`,
  );
}

export function usersCommand(program: Command): void {
  const users = listCommand(program, 'users', 'List the users, add one, or print a sign-in link').action(
    (flags: Flags) => showList(flags, '/users', {}, usersTable),
  );

  subcommand(
    users,
    'add <name>',
    'Add a user; with no password, print their sign-in link',
    async ([name], flags: Flags) => {
      const password = await passwordOf(flags);
      await connect(flags, async (connection) => {
        const user = await connection.send<UserJson>('POST', '/users', { name, role: flags.role, password });
        if (password === undefined) await showLink(connection, user, flags);
        else show(user, flags, userText);
      });
    },
  )
    .addOption(choice('--role <role>', 'what they may do', USER_ROLES).makeOptionMandatory())
    .option(...PASSWORD_STDIN);

  subcommand(
    users,
    'change <name>',
    "Change a user's role or password, or disable them",
    async ([name], flags: Flags) => {
      const { role, disable, enable } = flags;
      if (disable && enable) throw new UsageError('Give --disable or --enable, not both.');
      if (!(role || disable || enable || flags.passwordStdin)) throw new UsageError('Say what to change.');
      const change = { role, disabled: enable ? false : disable, password: await passwordOf(flags) };
      await connect(flags, async (connection) => {
        const { id } = await userNamed(connection, name);
        show(await connection.send<UserJson>('PATCH', `/users/${id}`, change), flags, userText);
      });
    },
  )
    .addOption(choice('--role <role>', 'what they may do', USER_ROLES))
    .option('--disable', 'end their sessions, and stop their tokens')
    .option('--enable', 'let them in again')
    .option(...PASSWORD_STDIN);

  subcommand(
    users,
    'link [name]',
    'Print a sign-in link that works once; by default for the first admin',
    ([name]: [string | undefined], flags) =>
      connect(flags, async (connection) => showLink(connection, await userNamed(connection, name), flags)),
  );
}

const tokensTable = tableOr<TokenJson>('No tokens.', [
  { heading: 'Id', cell: ({ id }) => id, right: true },
  { heading: 'Name', cell: ({ name }) => name },
  { heading: 'Role', cell: ({ role }) => role },
  { heading: 'User', cell: ({ user }) => user },
  { heading: 'Made', cell: ({ createdAt }) => timeText(createdAt) },
  { heading: 'Revoked', cell: ({ revokedAt }) => timeText(revokedAt) },
]);

export function tokensCommand(program: Command): void {
  const tokens = listCommand(program, 'tokens', 'List the API tokens, make one or revoke one').action(
    (flags: Flags) => showList(flags, '/tokens', {}, tokensTable),
  );

  subcommand(tokens, 'add <name>', 'Make a token, and print it this once', ([name], flags: Flags) =>
    showAnswer<{ token: string }>(
      flags,
      ['POST', '/tokens', { name, role: flags.role, user: flags.user }],
      ({ token }) => token,
    ),
  )
    .addOption(
      choice('--role <role>', 'what it may do', [...USER_ROLES, 'data', 'ingest']).makeOptionMandatory(),
    )
    .option('--user <name>', 'the user that it acts as');

  subcommand(tokens, 'revoke <id>', 'Revoke a token', ([id], flags) =>
    showAnswer<TokenJson>(
      flags,
      ['DELETE', `/tokens/${rowId(id)}`],
      ({ name }) => `Revoked the token ${name}.`,
    ),
  );
}
