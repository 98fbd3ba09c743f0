import type { ReviewJson } from '@notchwatch/api';
import { useState } from 'react';
import { path, send } from '../api/client.ts';
import { useGet, useList, useSeen } from '../api/queries.ts';
import { RATING_COLUMNS, Reasons } from '../book/attention.tsx';
import { useSession } from '../shell/session.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { choices, Dialog, Form, Select } from '../ui/form.tsx';
import { ListTable, OwnerFilter, SearchFilter, SelectFilter, useFilters } from '../ui/list.tsx';
import { Nothing, SubjectLink, Tag } from '../ui/marks.tsx';
import { OwnerInput } from '../ui/owner-input.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import type { Column } from '../ui/table.tsx';
import { addDays, label, timeOf } from '../ui/words.ts';
import { DaysLeft } from './due.tsx';

export const REVIEW_HORIZON_DAYS = 30;

function AssignDialog({ opened, onClose }: { readonly opened: ReviewJson; readonly onClose: () => void }) {
  const { name } = useSession();
  const route = path`/reviews/${opened.id}`;
  const review = useGet<ReviewJson>(route).data ?? opened;
  const asSeen = useSeen(review.version);
  return (
    <Dialog title={`Reassign the review of ${review.subjectName ?? review.subjectId}`} onClose={onClose}>
      <Form
        submit="Save"
        action={(entries) => asSeen((version) => send('PATCH', route, { version, owner: null, ...entries }))}
        onDone={onClose}
        onCancel={onClose}
      >
        <p className="muted">
          It is {review.owner ? `${review.owner}'s` : "nobody's"}, with {review.priority} priority.
        </p>
        <div className="fields">
          <OwnerInput
            label="Owner"
            defaultValue={opened.owner ?? name}
            hint="Empty hands it back to the subject's owner."
          />
          <Select
            label="Priority"
            name="priority"
            defaultValue={opened.priority}
            options={choices(['normal', 'high'])}
          />
        </div>
      </Form>
    </Dialog>
  );
}

export function ReviewsPage() {
  const { may, today } = useSession();
  const [assigning, setAssigning] = useState<ReviewJson>();
  const filters = useFilters({
    search: '',
    status: 'open',
    within: '',
    priority: '',
    owner: '',
    unassigned: '',
    overdue: '',
    sort: 'due',
  });
  const { within, status, sort } = filters.values;
  const days = Number.parseInt(within, 10);
  const closed = status === 'closed';
  const query = {
    ...filters.query,
    within: undefined,
    dueBy: Math.abs(days) < 10_000 ? addDays(today, days) : undefined,
    sort: closed ? 'latest' : sort,
  };
  const columns: (Column<ReviewJson> | false)[] = [
    {
      label: 'Due',
      sort: 'due',
      cell: (review) => (
        <>
          {review.dueDate}
          <small>
            <DaysLeft review={review} />
          </small>
        </>
      ),
    },
    {
      label: closed ? 'Subject, and conclusion' : 'Subject, and why',
      kind: 'wide',
      cell: ({ subjectId, subjectName, summary, conclusion, attention }) => (
        <>
          <SubjectLink id={subjectId} name={subjectName} />
          <span>{conclusion ?? summary}</span>
          {!closed && <Reasons attention={attention} />}
        </>
      ),
    },
    { label: 'Kind', cell: ({ reason }) => label(reason) },
    {
      label: 'Priority',
      sort: 'priority',
      cell: ({ priority }) =>
        priority === 'high' ? <Tag tone="warning">High</Tag> : <Nothing>Normal</Nothing>,
    },
    ...(closed ? [] : RATING_COLUMNS),
    { label: 'Owner', cell: ({ owner }) => owner ?? <Nothing /> },
    closed && {
      label: 'Closed',
      cell: ({ closedAt, closedBy }) => [closedAt && timeOf(closedAt), closedBy].filter(Boolean).join(' · '),
    },
    may.act &&
      !closed && {
        label: '',
        cell: (review) => (
          <button type="button" onClick={() => setAssigning(review)}>
            Reassign…
          </button>
        ),
      },
  ];
  return (
    <Page
      title="Reviews"
      about="A review ends in a rating action, taken on the subject's page."
      actions={<ExportLinks route="/reviews" query={query} />}
    >
      <div className="feed">
        <ListTable
          query={useList<ReviewJson>('/reviews', query)}
          filters={filters}
          empty={
            <Empty title="No reviews are open">
              Every assigned rating gets one a year, and a serious alert opens one sooner.
            </Empty>
          }
          controls={
            <>
              <SearchFilter filters={filters} name="search" />
              <SelectFilter filters={filters} name="status" options={choices(['open', 'closed'])} />
              <SelectFilter
                filters={filters}
                name="within"
                label="Due"
                options={[
                  ['', 'Due at any time'],
                  ['-1', 'Due before today'],
                  ...[7, REVIEW_HORIZON_DAYS, 90].map(
                    (span) => [String(span), `Due within ${span} days`] as const,
                  ),
                ]}
              />
              <SelectFilter
                filters={filters}
                name="priority"
                options={choices(['high', 'normal'], 'Any priority')}
              />
              <OwnerFilter filters={filters} />
              {filters.values.unassigned === 'true' && <Tag>Unassigned</Tag>}
              {filters.values.overdue === 'false' && <Tag>Not overdue</Tag>}
            </>
          }
          linked
          columns={columns}
          rowKey={({ id }) => id}
          sorting={closed ? undefined : { by: sort, choose: (by) => filters.set({ sort: by }) }}
        />
      </div>
      {assigning && <AssignDialog opened={assigning} onClose={() => setAssigning(undefined)} />}
    </Page>
  );
}
