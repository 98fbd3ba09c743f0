import type { SessionJson } from '@notchwatch/api';
import { useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { get, hasStatus, keepCsrfToken, post } from '../api/client.ts';
import { Form, Input } from '../ui/form.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { SESSION_KEY, SessionContext } from './session.ts';
import { Brand } from './shell.tsx';
import { finishSingleSignOn, SingleSignOn } from './single-sign-on.tsx';

function adopt(session: SessionJson): SessionJson {
  keepCsrfToken(session.csrfToken ?? '');
  return session;
}

const readSession = (): Promise<SessionJson | null> =>
  get<SessionJson>('/session').then(adopt, (error: unknown) => {
    if (hasStatus(error, 401)) return null;
    throw error;
  });

export const linkCode = (): string | undefined => /^#\/sign-in\?code=([\w-]+)/.exec(location.hash)?.[1];

async function redeem(): Promise<void> {
  const code = linkCode();
  if (!code) return finishSingleSignOn();
  history.replaceState(null, '', '/');
  await post('/session', { code });
}

/** Signs in with the one-time link, or the provider's answer, in the address. Resolves to why it was refused. */
export const redeemLink = (): Promise<string | undefined> =>
  redeem().then(
    () => undefined,
    (error: Error) => error.message,
  );

function SignIn({ linkRefusal }: { readonly linkRefusal?: string }) {
  const client = useQueryClient();
  function enter(session: SessionJson): void {
    // What was read under an earlier session may be more than this one may see.
    client.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION_KEY[0] });
    client.setQueryData(SESSION_KEY, adopt(session));
  }
  return (
    <main className="panel sign-in">
      <Brand />
      <h1>Sign in</h1>
      {linkRefusal && <Notice tone="warning">{linkRefusal}</Notice>}
      <SingleSignOn />
      <Form
        submit="Sign in"
        action={({ name, password = '' }) => post<SessionJson>('/session', { name, password })}
        onDone={enter}
      >
        <Input label="Name" name="name" autoComplete="username" required autoFocus />
        <Input label="Password" name="password" type="password" autoComplete="current-password" required />
      </Form>
      <small>
        No password? An admin can give you a one-time link, and so can{' '}
        <code className="nowrap">notchwatch users link</code>.
      </small>
    </main>
  );
}

/** Shows its children to whoever is signed in. The address is left alone, so a deep link survives signing in. */
export function SignedIn({
  linkRefusal,
  children,
}: {
  readonly linkRefusal?: string;
  readonly children: ReactNode;
}) {
  const session = useQuery({ queryKey: SESSION_KEY, queryFn: readSession, refetchInterval: 60_000 });
  if (session.data) return <SessionContext value={session.data}>{children}</SessionContext>;
  return <Loaded query={session}>{() => <SignIn linkRefusal={linkRefusal} />}</Loaded>;
}
