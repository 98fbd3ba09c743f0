import type { TokenJson } from '@notchwatch/api';
import { useState } from 'react';
import { path, post, send } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { choices, FormButton, Input, Select } from '../ui/form.tsx';
import { ListTable, useFilters } from '../ui/list.tsx';
import { Nothing } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { label, timeOf } from '../ui/words.ts';
import { SecretDialog, type Secret } from './secret.tsx';

export function TokensPage() {
  const filters = useFilters({});
  const [secret, setSecret] = useState<Secret>();
  return (
    <Page
      title="API tokens"
      about="For programs and the command line. Only a token's hash is kept."
      actions={
        <>
          <ExportLinks route="/tokens" />
          <FormButton
            primary
            label="Make a token"
            submit="Make it"
            action={(entries) => post<TokenJson & { token: string }>('/tokens', entries)}
            onDone={({ name, token }) =>
              setSecret({
                title: `The token ${name}`,
                text: token,
                hint: 'Send it as "Authorization: Bearer TOKEN".',
              })
            }
          >
            <Input label="Name" name="name" required maxLength={200} />
            <Select
              label="Role"
              name="role"
              options={choices(['data', 'ingest', 'viewer', 'analyst', 'admin'])}
              hint="Data can send facts, and read nothing: use it for a feed. Ingest can also send analysts' judgements."
            />
            <Input
              label="Acts as the user"
              name="user"
              hint="With none, it goes on the record under its own name."
            />
          </FormButton>
        </>
      }
    >
      <ListTable
        query={useList<TokenJson>('/tokens', filters.query)}
        filters={filters}
        empty={<Empty title="No tokens" />}
        rowKey={({ id }) => id}
        rowClass={({ revokedAt }) => (revokedAt ? 'quiet' : undefined)}
        columns={[
          { label: 'Name', kind: 'wide', cell: ({ name }) => name },
          { label: 'Role', cell: ({ role }) => label(role) },
          { label: 'Acts as', cell: ({ user }) => user ?? <Nothing /> },
          { label: 'Made', cell: ({ createdAt }) => timeOf(createdAt) },
          {
            label: '',
            cell: ({ id, name, revokedAt }) =>
              revokedAt ? (
                `Revoked ${timeOf(revokedAt)}`
              ) : (
                <FormButton
                  label="Revoke…"
                  title={`Revoke ${name}`}
                  submit="Revoke"
                  action={() => send('DELETE', path`/tokens/${id}`)}
                >
                  <p>Whatever uses it is refused from now on. This cannot be undone.</p>
                </FormButton>
              ),
          },
        ]}
      />
      {secret && <SecretDialog secret={secret} onClose={() => setSecret(undefined)} />}
    </Page>
  );
}
