import type { AuditEntryJson, AuditVerdictJson } from '@notchwatch/api';
import { useMutation } from '@tanstack/react-query';
import { get } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import type { Option } from '../ui/form.tsx';
import { ListTable, SearchFilter, SelectFilter, useFilters } from '../ui/list.tsx';
import { SubjectLink } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Notice, Refusal } from '../ui/states.tsx';
import { count, label, plural, timeOf } from '../ui/words.ts';

const TYPES: readonly Option[] = [
  ['', 'Any entry'],
  ['alert', 'Alerts'],
  ['review', 'Reviews'],
  ['rating,monitor,approval', 'Rating actions and approvals'],
];
const ADMIN_TYPES: readonly Option[] = [
  ['session,user,token', 'Access'],
  ['feed,delivery', 'Feeds'],
];

const Verdict = ({ intact, entries, hash, brokenAt }: AuditVerdictJson) =>
  intact ? (
    <Notice tone="good">
      The chain holds over {plural(entries, 'entry', 'entries')}. Its last hash is <code>{hash}</code>.
    </Notice>
  ) : (
    <Notice tone="critical">The chain breaks at entry {brokenAt}: it has been changed or removed.</Notice>
  );

export function AuditPage() {
  const { may } = useSession();
  const filters = useFilters({ type: '', subjectId: '', actor: '', from: '', to: '' });
  const check = useMutation({ mutationFn: () => get<AuditVerdictJson>('/audit/verification') });
  return (
    <Page
      title="Audit trail"
      about="Entries are only ever added, and each is chained to the one before."
      actions={
        <>
          {may.administer && (
            <button type="button" disabled={check.isPending} onClick={() => check.mutate()}>
              Check the chain
            </button>
          )}
          <ExportLinks route="/audit" query={filters.query} />
        </>
      }
    >
      {check.data && <Verdict {...check.data} />}
      <Refusal error={check.error} />
      <ListTable
        query={useList<AuditEntryJson>('/audit', filters.query)}
        filters={filters}
        empty={<Empty title="Nothing has happened yet" />}
        controls={
          <>
            <SelectFilter
              filters={filters}
              name="type"
              options={may.administer ? [...TYPES, ...ADMIN_TYPES] : TYPES}
            />
            <SearchFilter filters={filters} name="subjectId" label="Exact subject ID" />
            <SearchFilter filters={filters} name="actor" label="By (exact name)" />
            {(['from', 'to'] as const).map((name) => (
              <label key={name} className="check muted">
                {label(name)} <SearchFilter type="date" filters={filters} name={name} />
              </label>
            ))}
          </>
        }
        rowKey={({ position }) => String(position)}
        columns={[
          {
            label: 'Entry',
            kind: 'number',
            cell: ({ position }) => <span className="muted">{count(position)}</span>,
          },
          { label: 'When', cell: ({ at }) => timeOf(at) },
          { label: 'What', cell: ({ type }) => label(type) },
          { label: 'Subject', cell: ({ subjectId }) => subjectId && <SubjectLink id={subjectId} /> },
          {
            label: 'Detail',
            kind: 'wide',
            cell: ({ summary, note }) => (
              <>
                {summary} {note && <blockquote>{note}</blockquote>}
              </>
            ),
          },
          { label: 'By', cell: ({ actor }) => actor },
        ]}
      />
    </Page>
  );
}
