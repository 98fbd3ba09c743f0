import type { SessionJson } from '@notchwatch/api';
import { useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { send } from '../api/client.ts';
import { Form, Input, type Entries } from '../ui/form.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Notice } from '../ui/states.tsx';
import { SESSION_KEY, useSession } from './session.ts';

export function AccountPage() {
  const client = useQueryClient();
  const { name, role, hasPassword, needsCurrentPassword, singleSignOn } = useSession();
  const [saved, setSaved] = useState(false);

  async function setPassword({ password, again, current }: Entries): Promise<SessionJson> {
    setSaved(false);
    if (password !== again) throw new Error('The two new passwords differ.');
    return send('PUT', '/session/password', { password, current });
  }
  function done(session: SessionJson, form: HTMLFormElement): void {
    client.setQueryData(SESSION_KEY, session);
    form.reset();
    setSaved(true);
  }
  if (singleSignOn)
    return (
      <Page title={name} about={`Your role is ${role}.`}>
        <div className="narrow">
          <Notice>
            You use single sign-on, so you have no password here. Your groups give your role each time you
            sign in.
          </Notice>
        </div>
      </Page>
    );
  return (
    <Page title={name} about={`Your role is ${role}.`}>
      <div className="narrow">
        <Panel title="Password">
          <div className="padded stack">
            {saved && <Notice tone="good">Your password is set, and your other sessions have ended.</Notice>}
            {!hasPassword && (
              <Notice>
                You have no password. Without one you will need a new link each time you sign in.
              </Notice>
            )}
            <Form submit="Set the password" action={setPassword} onDone={done}>
              {needsCurrentPassword && (
                <Input
                  label="Current password"
                  name="current"
                  type="password"
                  autoComplete="current-password"
                  required
                />
              )}
              <Input
                label="New password"
                name="password"
                type="password"
                autoComplete="new-password"
                minLength={12}
                required
                hint="At least 12 characters."
              />
              <Input
                label="The same again"
                name="again"
                type="password"
                autoComplete="new-password"
                required
              />
            </Form>
          </div>
        </Panel>
      </div>
    </Page>
  );
}
