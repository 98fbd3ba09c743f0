import type { ObligorJson, ObligorsPageJson } from '@notchwatch/api';
import { useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { FormButton, Input } from '../ui/form.tsx';
import { List, SearchFilter, SelectFilter, useFilters } from '../ui/list.tsx';
import { ObligorLink, Tag } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty, Loading, Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { count, formatCell, plural } from '../ui/words.ts';
import { decide, Reason } from './decisions.tsx';
import { LearningSetting } from './learning.tsx';
import { MatchWaiting } from './waiting-matches.tsx';

function Match({ obligor: { key, name, likely } }: { readonly obligor: ObligorJson }) {
  const { may } = useSession();
  return (
    <div className="row">
      {likely[0] && <span className="muted">{likely[0]}?</span>}
      {may.act && (
        <FormButton
          label="Match"
          title={`Match ${name}`}
          submit="Merge and rescore"
          action={(entries) =>
            decide('merge', key, entries.name, entries.reason ?? 'Matched from the list of obligors')
          }
        >
          <Input
            label="It is another name for"
            name="name"
            required
            defaultValue={likely[0]}
            hint={likely.length > 1 && `Also alike: ${likely.slice(1).join('; ')}`}
          />
          <Input label="Reason" name="reason" />
          <small>It takes that obligor's ratings, and whoever holds it is rescored.</small>
        </FormButton>
      )}
      {may.act && likely[0] && (
        <FormButton
          label="Not the same"
          title={`${name} is not ${likely[0]}`}
          submit="Record"
          action={({ reason }) => decide('not-same', key, likely[0], reason)}
        >
          <Reason />
        </FormButton>
      )}
    </div>
  );
}

interface SearchProps {
  readonly search: string;
  readonly found: ObligorsPageJson;
}

function Others({ search, found: { others, unsearched } }: SearchProps) {
  return (
    <>
      {others.length > 0 && (
        <Panel
          aside={<ExportLinks route="/obligors" query={{ search, list: 'not-held' }} />}
          title={
            others.some(({ matchWaiting }) => matchWaiting)
              ? 'Known, and may be held under another name'
              : 'Known, and not held'
          }
        >
          <Table
            linked
            rows={others}
            columns={[
              {
                label: 'Obligor',
                kind: 'wide',
                cell: ({ key, name }) => (key ? <ObligorLink id={key} name={name} /> : name),
              },
              {
                label: 'In the book',
                kind: 'text',
                cell: ({ key, watched, matchWaiting }) =>
                  matchWaiting ? (
                    <MatchWaiting />
                  ) : watched ? (
                    <Tag tone="warning">Named as a parent or other party</Tag>
                  ) : (
                    <span className="nowrap">
                      {key ? 'No subject names it now' : 'Only in earlier reports'}
                    </span>
                  ),
              },
            ]}
          />
        </Panel>
      )}
      {unsearched > 0 && (
        <Notice tone="warning">
          {plural(unsearched, 'more name matches', 'more names match')}, and some may be aliases of obligors
          that are held. Type more of the name.
        </Notice>
      )}
    </>
  );
}

/** Finding nothing is no all-clear, so it says which kind of nothing it is. */
function NoneHeld({ search, found }: SearchProps) {
  return found.others.length + found.unsearched > 0 ? (
    <Empty title={`No exposure is listed under “${search}”`}>The names that match are below.</Empty>
  ) : (
    <Empty title={`No such name: “${search}”`}>
      No name, alias or identifier on record matches. That does not show that the book is clear of it: a
      report may spell it another way. Try fewer letters, or its LEI.
    </Empty>
  );
}

export function ObligorsPage() {
  const filters = useFilters({ search: '', unmatched: '' });
  const { search, unmatched } = filters.values;
  const obligors = useList<ObligorJson, ObligorsPageJson>('/obligors', filters.query);
  // While the next answer is on its way, the last one must not be taken for it.
  const found = obligors.isPlaceholderData ? undefined : obligors.data;
  return (
    <Page
      title="Obligors"
      about="Everyone that the book is exposed to, largest exposure first."
      actions={<ExportLinks route="/obligors" query={filters.query} />}
    >
      <LearningSetting />
      <List
        query={obligors}
        noMatch={
          found ? (
            unmatched ? undefined : (
              <NoneHeld search={search} found={found} />
            )
          ) : (
            <Loading>Searching…</Loading>
          )
        }
        filters={filters}
        controls={
          <>
            <SearchFilter filters={filters} name="search" label="Name, alias or identifier" />
            <SelectFilter
              filters={filters}
              name="unmatched"
              label="Rated or not"
              options={[
                ['', 'Rated or not'],
                ['true', 'With no rating'],
              ]}
            />
          </>
        }
        empty={<Empty title="No obligors yet">They appear once a subject has been scored.</Empty>}
      >
        {(rows) => (
          <Table
            linked
            rows={rows}
            rowKey={({ key }) => key}
            columns={[
              {
                label: 'Obligor',
                kind: 'wide',
                cell: ({ key, name }) => <ObligorLink id={key} name={name} />,
              },
              {
                label: 'Ratings used',
                cell: ({ ratings, watch, unratedIn, matchWaiting }) => (
                  <>
                    <span className="rating">{ratings.join(', ')}</span>{' '}
                    {watch && <Tag tone="warning">Watch {watch}</Tag>} {matchWaiting && <MatchWaiting />}{' '}
                    {unratedIn > 0 && <Tag>{ratings.length > 0 ? `Unrated in ${unratedIn}` : 'Unrated'}</Tag>}
                  </>
                ),
              },
              { label: 'Subjects', kind: 'number', cell: ({ subjects }) => count(subjects) },
              {
                label: 'Largest share',
                kind: 'number',
                hint: "Of any one subject's scored assets",
                cell: ({ largestShare }) => formatCell(largestShare, 'share'),
              },
              {
                label: 'Sum of shares',
                kind: 'number',
                hint: 'Amounts come in different currencies, so shares are added',
                cell: ({ totalShare }) => formatCell(totalShare, 'share'),
              },
              rows.some(({ unratedIn }) => unratedIn > 0) && {
                label: 'Known by another name',
                cell: (obligor) => obligor.unratedIn > 0 && <Match obligor={obligor} />,
              },
            ]}
          />
        )}
      </List>
      {found && <Others search={search} found={found} />}
    </Page>
  );
}
