import type { RatingActionJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { useList } from '../api/queries.ts';
import { explanationPath } from '../subject/explanation-tab.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { ListTable, SearchFilter, useFilters } from '../ui/list.tsx';
import { Nothing, SubjectLink } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { timeOf } from '../ui/words.ts';

export function ActionsPage() {
  const filters = useFilters({ subjectId: '', by: '' });
  return (
    <Page
      title="Rating actions"
      about="Who decided what, when, why, and on which assessment."
      actions={<ExportLinks route="/rating-actions" query={filters.query} />}
    >
      <ListTable
        query={useList<RatingActionJson>('/rating-actions', filters.query)}
        filters={filters}
        empty={<Empty title="No rating action has been taken" />}
        controls={
          <>
            <SearchFilter filters={filters} name="subjectId" label="Exact subject ID" />
            <SearchFilter filters={filters} name="by" label="By (exact name)" />
          </>
        }
        linked
        rowKey={({ position }) => String(position)}
        columns={[
          { label: 'Effective', cell: ({ effectiveDate }) => effectiveDate },
          { label: 'Subject', cell: ({ subjectId }) => <SubjectLink id={subjectId} /> },
          {
            label: 'Action, and reason',
            kind: 'wide',
            cell: ({ summary, reason }) => (
              <>
                {summary} {reason && <blockquote>{reason}</blockquote>}
              </>
            ),
          },
          { label: 'Indicated then', cell: ({ indicatedOutcome }) => indicatedOutcome ?? <Nothing /> },
          {
            label: 'Rested on',
            cell: ({ subjectId, assessmentId }) => (
              <span>
                {assessmentId ? (
                  <Link to={explanationPath(subjectId, assessmentId)}>Assessment {assessmentId}</Link>
                ) : (
                  <Nothing />
                )}
              </span>
            ),
          },
          {
            label: 'By',
            cell: ({ by, approvedBy }) => (
              <>
                {by} {approvedBy && <small>Approved by {approvedBy}</small>}
              </>
            ),
          },
          { label: 'Recorded', cell: ({ at }) => <span className="muted">{timeOf(at)}</span> },
        ]}
      />
    </Page>
  );
}
