import type { EdgarSettingsJson, FollowJson } from '@notchwatch/api';
import { path, post, send } from '../api/client.ts';
import { useGet, useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { Checkbox, FormButton, Input, type Entries } from '../ui/form.tsx';
import { ListTable, useFilters } from '../ui/list.tsx';
import { Bar, Mark, Nothing, SubjectLink } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { count, timeOf } from '../ui/words.ts';

/** Fetching adds nothing to the audit trail, so the list is read again this often. */
const PROGRESS_MS = 2000;

async function follow({ ids = '', contact, months, subject, learnRatings }: Entries): Promise<void> {
  await post('/follows', {
    ids: ids.split(/[\s,;]+/).filter(Boolean),
    contact,
    months: months && Number(months),
    subject,
  });
  if (learnRatings) await send('PATCH', '/settings', { learnRatings: true });
}

function FollowButton() {
  const { may, learnRatings } = useSession();
  const { data: edgar } = useGet<EdgarSettingsJson>('/edgar');
  return (
    <FormButton primary label="Follow…" title="Follow on EDGAR" submit="Follow" action={follow}>
      <Input
        label="CIKs or series ids"
        name="ids"
        required
        hint="A CIK takes all of a filer's funds. For a series with no ticker, write CIK:SERIES."
      />
      <Input
        label="Contact"
        name="contact"
        required
        maxLength={200}
        defaultValue={edgar?.contact ?? undefined}
        placeholder="Example Capital ops@example.com"
        hint="Your organisation and a mail address. The SEC requires them with each request."
      />
      <Input label="Months of history" name="months" type="number" min={1} max={120} defaultValue={12} />
      <Input
        label="Deal"
        name="subject"
        hint="Only for ABS-EE: the id of a deal that is already in the book."
      />
      {may.administer && !learnRatings && (
        <Checkbox
          name="learnRatings"
          label="Let a rating printed in one fund's report fill the gap in another's"
        />
      )}
    </FormButton>
  );
}

function Status({ follow: { status, listed, toFetch, error, refused } }: { readonly follow: FollowJson }) {
  return (
    <div className="stack tight">
      {status === 'loading' ? (
        <span className="measure">
          Loading <Bar share={listed > 0 ? 1 - toFetch / listed : 0} />
        </span>
      ) : (
        <Mark tone={error ? 'warning' : 'good'}>{error ? 'Failing' : 'Current'}</Mark>
      )}
      {error && <small>{error}</small>}
      {refused.map(({ accession, form, filedOn, url, error: cause }) => (
        <small key={accession}>
          <a href={url} target="_blank" rel="noreferrer">
            {form} of {filedOn}
          </a>{' '}
          was refused: {cause}
        </small>
      ))}
    </div>
  );
}

const Operations = ({ follow: { id } }: { readonly follow: FollowJson }) => (
  <div className="row">
    <ActionButton label="Check now" action={() => post('/follows', { ids: [id] })} />
    <FormButton
      label="Unfollow…"
      title={`Unfollow ${id}`}
      submit="Unfollow"
      action={() => send('DELETE', path`/follows/${id}`)}
    >
      <p>No more filings are fetched. What was loaded stays in the book.</p>
    </FormButton>
  </div>
);

export function FollowsPage() {
  const { may } = useSession();
  const filters = useFilters({});
  return (
    <Page
      title="Following"
      about="Funds and deals whose filings are fetched from the SEC's EDGAR."
      actions={
        <>
          <ExportLinks route="/follows" />
          {may.act && <FollowButton />}
        </>
      }
    >
      <ListTable
        query={useList<FollowJson>('/follows', filters.query, true, PROGRESS_MS)}
        filters={filters}
        empty={<Empty title="Nothing is followed">Nothing is fetched until someone asks.</Empty>}
        rowKey={({ id }) => id}
        columns={[
          { label: 'Id', cell: ({ id }) => id },
          {
            label: 'Subjects',
            cell: ({ subjects, filer }) => (
              <div className="stack tight">
                {subjects.map(({ id, name }) => (
                  <SubjectLink key={id} id={id} name={name} />
                ))}
                <small>{filer}</small>
              </div>
            ),
          },
          { label: 'Status', kind: 'wide', cell: (one) => <Status follow={one} /> },
          { label: 'Filings', kind: 'number', cell: ({ loaded }) => count(loaded) },
          { label: 'Latest', cell: ({ latestFiledOn }) => latestFiledOn ?? <Nothing /> },
          { label: 'Checked', cell: ({ checkedAt }) => (checkedAt ? timeOf(checkedAt) : <Nothing />) },
          { label: '', cell: (one) => may.act && <Operations follow={one} /> },
        ]}
      />
    </Page>
  );
}
