import type { ApprovalJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { API, path, post } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { Preview } from '../subject/action-effects.tsx';
import { explanationPath } from '../subject/explanation-tab.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { choices, FormButton, TextArea } from '../ui/form.tsx';
import { ListTable, SelectFilter, useFilters } from '../ui/list.tsx';
import { Mark } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { label, timeOf } from '../ui/words.ts';

function Decision({ approval }: { readonly approval: ApprovalJson }) {
  const { name, may } = useSession();
  const { id, summary, stale, proposedBy, subjectName, subjectId, preview } = approval;
  if (!may.act || approval.status !== 'pending') return null;
  const own = proposedBy === name;
  const what = (
    <>
      <p>
        <strong>{subjectName ?? subjectId}</strong>: {summary}
      </p>
      {preview && <Preview {...preview} />}
    </>
  );
  return (
    <div className="row">
      {!own && !stale && (
        <FormButton
          label="Approve…"
          title="Approve the action"
          submit="Approve"
          action={(entries) => post(path`/approvals/${id}/approve`, entries)}
        >
          {what}
          <TextArea label="Note" name="note" />
        </FormButton>
      )}
      <FormButton
        label={own ? 'Take back…' : 'Reject…'}
        title={own ? 'Take your proposal back' : 'Reject the action'}
        submit={own ? 'Take back' : 'Reject'}
        action={(entries) => post(path`/approvals/${id}/reject`, entries)}
      >
        {what}
        <TextArea label="Reason" name="note" required />
      </FormButton>
    </div>
  );
}

function Status({ status, stale, decidedBy, decidedAt }: ApprovalJson) {
  return (
    <>
      {stale ? <Mark tone="warning">Out of date</Mark> : label(status)}
      <small>
        {stale ? 'It must be proposed again' : decidedAt && `${timeOf(decidedAt)} · ${decidedBy}`}
      </small>
    </>
  );
}

export function ApprovalsPage() {
  const { requireApproval } = useSession();
  const filters = useFilters({ status: 'pending' });
  return (
    <Page
      title="Approvals"
      about={
        requireApproval
          ? 'A rating action takes effect once a second person has approved it.'
          : 'Approval by a second person is not required. An admin can require it.'
      }
      actions={<ExportLinks route="/approvals" query={filters.query} />}
    >
      <div className="feed">
        <ListTable
          query={useList<ApprovalJson>('/approvals', filters.query)}
          filters={filters}
          controls={
            <SelectFilter
              filters={filters}
              name="status"
              options={choices(['pending', 'approved', 'rejected', 'cancelled', 'all'])}
            />
          }
          empty={<Empty title="Nothing is waiting for approval" />}
          linked
          rowKey={({ id }) => id}
          columns={[
            {
              label: 'Subject, and proposed action',
              kind: 'wide',
              cell: ({ subjectId, subjectName, assessmentId, summary, request, note, status, preview }) => (
                <>
                  <Link to={explanationPath(subjectId, assessmentId)}>{subjectName ?? subjectId}</Link>
                  <div>{summary}</div>
                  {request.reason && <blockquote>{request.reason}</blockquote>}
                  {request.tranches?.map(
                    ({ trancheId, reason }) =>
                      reason && (
                        <blockquote key={trancheId}>
                          Tranche {trancheId}: {reason}
                        </blockquote>
                      ),
                  )}
                  {preview && <Preview {...preview} />}
                  {status === 'pending' && (
                    <small>
                      <a href={API + path`/subjects/${subjectId}/pack`} target="_blank" rel="noreferrer">
                        Review pack
                      </a>
                    </small>
                  )}
                  {note && <small>On deciding: {note}</small>}
                </>
              ),
            },
            {
              label: 'Proposed',
              cell: ({ proposedBy, proposedAt }) => `${timeOf(proposedAt)} · ${proposedBy}`,
            },
            { label: 'Status', cell: (approval) => <Status {...approval} /> },
            { label: '', cell: (approval) => <Decision approval={approval} /> },
          ]}
        />
      </div>
    </Page>
  );
}
