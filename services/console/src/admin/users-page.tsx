import type { SignInLinkJson, UserJson } from '@notchwatch/api';
import { useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { path, post, send } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { SESSION_KEY, useSession } from '../shell/session.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { choices, FormButton, Input, Select } from '../ui/form.tsx';
import { ListTable, useFilters } from '../ui/list.tsx';
import { Nothing, Tag } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { label, timeOf } from '../ui/words.ts';
import { SecretDialog, type Secret } from './secret.tsx';

const RoleSelect = ({ role = 'analyst' }: { readonly role?: string }) => (
  <Select
    label="Role"
    name="role"
    defaultValue={role}
    options={choices(['viewer', 'analyst', 'admin'])}
    hint="A viewer reads. An analyst also uploads, handles alerts and takes rating actions. An admin also manages access and feeds."
  />
);

function ApprovalSetting() {
  const client = useQueryClient();
  const { requireApproval } = useSession();
  const toggle = () =>
    send('PATCH', '/settings', { requireApproval: !requireApproval }).then(() =>
      client.invalidateQueries({ queryKey: SESSION_KEY }),
    );
  return (
    <Panel title="Approval by a second person">
      <div className="padded row">
        {requireApproval
          ? 'Required: a rating action waits until someone else has approved it.'
          : 'Not required: a rating action takes effect at once.'}
        <span className="push">
          <ActionButton label={requireApproval ? 'Stop requiring it' : 'Require it'} action={toggle} />
        </span>
      </div>
    </Panel>
  );
}

export function UsersPage() {
  const session = useSession();
  const filters = useFilters({});
  const [secret, setSecret] = useState<Secret>();

  async function issueLink({ id, name }: UserJson): Promise<void> {
    const link = await post<SignInLinkJson>(path`/users/${id}/link`);
    setSecret({
      title: `Sign-in link for ${name}`,
      text: location.origin + link.path,
      hint: `It works once, until ${timeOf(link.expiresAt)}. They can then set a password.`,
    });
  }
  const controls = (user: UserJson) => (
    <div className="row">
      {!user.issuer && (
        <FormButton
          label="Role…"
          title={`The role of ${user.name}`}
          submit="Save"
          action={(entries) => send('PATCH', path`/users/${user.id}`, entries)}
        >
          <RoleSelect role={user.role} />
        </FormButton>
      )}
      {user.name !== session.name && (
        <ActionButton
          label={user.disabled ? 'Enable' : 'Disable'}
          action={() => send('PATCH', path`/users/${user.id}`, { disabled: !user.disabled })}
        />
      )}
      {!user.disabled && !user.issuer && <ActionButton label="Sign-in link" action={() => issueLink(user)} />}
    </div>
  );
  return (
    <Page
      title="Users"
      about="A user is never deleted, since the audit trail holds the name."
      actions={
        <>
          <ExportLinks route="/users" />
          <FormButton
            primary
            label="Add a user"
            submit="Add"
            action={(entries) => post<UserJson>('/users', entries).then(issueLink)}
          >
            <Input
              label="Name"
              name="name"
              required
              maxLength={200}
              hint="They sign in with it, and it goes on the record. It cannot be changed."
            />
            <RoleSelect />
          </FormButton>
        </>
      }
    >
      <ListTable
        query={useList<UserJson>('/users', filters.query)}
        filters={filters}
        empty={<Empty title="No users" />}
        rowKey={({ id }) => id}
        rowClass={({ disabled }) => (disabled ? 'quiet' : undefined)}
        columns={[
          {
            label: 'Name',
            kind: 'wide',
            cell: ({ name, disabled }) => (
              <>
                {name} {disabled && <Tag>Disabled</Tag>}
              </>
            ),
          },
          {
            label: 'Role',
            cell: ({ role, outOfGroups }) => (outOfGroups ? <Nothing>In no group</Nothing> : label(role)),
          },
          {
            label: 'Password',
            cell: ({ hasPassword, issuer }) =>
              issuer ? 'Single sign-on' : hasPassword ? 'Set' : <Nothing>None</Nothing>,
          },
          {
            label: 'Last signed in',
            cell: ({ signedInAt }) => (signedInAt ? timeOf(signedInAt) : <Nothing>Never</Nothing>),
          },
          { label: '', cell: controls },
        ]}
      />
      <ApprovalSetting />
      {secret && <SecretDialog secret={secret} onClose={() => setSecret(undefined)} />}
    </Page>
  );
}
