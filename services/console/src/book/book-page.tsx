import type { SubjectJson } from '@notchwatch/api';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useList, useMethodologies, useMethodology } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { ListTable, OwnerFilter, SearchFilter, SelectFilter, useFilters } from '../ui/list.tsx';
import { Gap, Nothing, Rating, SubjectLink, Tag } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import type { Column } from '../ui/table.tsx';
import { label } from '../ui/words.ts';
import { LeastHeadroom, Reasons, Recommended } from './attention.tsx';
import { FirstSteps } from './first-steps.tsx';
import { ratingLines, type RatingLine } from './rating-lines.ts';
import { RegisterButton } from './register.tsx';

const MOST_LINES = 4;

/** A line in the cell for each tranche. Of many, only the first, the worst and those that need a look. */
function Lines({
  subject,
  children,
}: {
  readonly subject: SubjectJson;
  readonly children: (line: RatingLine, scale?: readonly string[]) => ReactNode;
}) {
  const scale = useMethodology(subject.methodology)?.scale;
  const lines = ratingLines(subject, scale);
  return lines
    .filter(
      ({ trancheId, assigned, indicated, monitor }, at) =>
        lines.length <= MOST_LINES ||
        at === 0 ||
        trancheId === subject.attention.worstTranche?.trancheId ||
        monitor ||
        assigned !== indicated,
    )
    .map((line) => <div key={line.trancheId}>{children(line, scale)}</div>);
}

function Indicated(subject: SubjectJson) {
  const { status, failure, stale, mergedInto } = subject;
  if (mergedInto) return <Nothing>Now {mergedInto}</Nothing>;
  return (
    <>
      <Lines subject={subject}>
        {({ assigned, indicated }, scale) => (
          <>
            {indicated || status === 'scored' ? (
              <Rating symbol={indicated} />
            ) : (
              <Nothing>{label(status ?? 'not scored')}</Nothing>
            )}
            <Gap scale={scale} from={assigned} to={indicated} />
          </>
        )}
      </Lines>
      <Recommended subject={subject} />
      {failure ? <Tag tone="critical">Scoring failed</Tag> : stale && <Tag>Rescoring</Tag>}
    </>
  );
}

export function BookPage() {
  const { may } = useSession();
  const methodologies = useMethodologies();
  const filters = useFilters({ search: '', methodology: '', owner: '', listed: '', sort: 'attention' });
  const subjects = useList<SubjectJson>('/subjects', filters.query);
  // An empty book has these buttons among its first steps. Shown while it loads, they would go, and take an open dialog along.
  const mayBeEmpty = !subjects.data?.total && !filters.narrowed;
  const columns: Column<SubjectJson>[] = [
    {
      label: 'Subject',
      kind: 'wide',
      sort: 'name',
      cell: ({ subjectId, name, attention }) => (
        <>
          <SubjectLink id={subjectId} name={name} />
          <Reasons attention={attention} />
        </>
      ),
    },
    { label: 'ID', sort: 'id', cell: ({ subjectId }) => <span className="muted">{subjectId}</span> },
    { label: 'Methodology', kind: 'minor', cell: ({ methodology }) => methodology ?? <Nothing /> },
    {
      label: 'Tranche',
      cell: (subject) => (
        <Lines subject={subject}>{({ trancheId }) => <span className="muted">{trancheId}</span>}</Lines>
      ),
    },
    {
      label: 'Assigned',
      cell: (subject) => (
        <Lines subject={subject}>
          {({ assigned, monitor, preliminary }) => (
            <Rating symbol={assigned} monitor={monitor} preliminary={preliminary} />
          )}
        </Lines>
      ),
    },
    { label: 'Indicated', cell: (subject) => <Indicated {...subject} /> },
    {
      label: 'Least headroom',
      kind: 'number',
      sort: 'headroom',
      hint: 'The part of the way to the nearest threshold that is left, among those that change the outcome or break a limit',
      cell: (subject) => <LeastHeadroom subject={subject} />,
    },
    { label: 'Alerts', kind: 'number', cell: ({ openAlerts }) => openAlerts || <Nothing /> },
    { label: 'Report', cell: ({ reportDate }) => reportDate ?? <Nothing /> },
    { label: 'Owner', cell: ({ owner }) => owner ?? <Nothing /> },
  ];
  return (
    <Page
      title="Book"
      about="The rating in force on each subject, against what its methodology indicates now."
      actions={
        <>
          <ExportLinks route="/subjects" query={filters.query} />
          {may.ingest && !mayBeEmpty && (
            <>
              <Link className="button" to="/terms">
                Describe a deal
              </Link>
              <RegisterButton />
            </>
          )}
        </>
      }
    >
      <div className="book">
        <ListTable
          query={subjects}
          filters={filters}
          controls={
            <>
              <SearchFilter filters={filters} name="search" label="Name or ID" />
              <SelectFilter
                filters={filters}
                name="methodology"
                options={[['', 'Any methodology'], ...methodologies.map(({ id }) => id)]}
              />
              <OwnerFilter filters={filters} />
              <SelectFilter
                filters={filters}
                name="sort"
                label="Order"
                options={[
                  ['attention', 'Most in need first'],
                  ['headroom', 'Least headroom first'],
                  ['name', 'By name'],
                  ['id', 'By ID'],
                ]}
              />
              <SelectFilter
                filters={filters}
                name="listed"
                options={[
                  ['', 'In the book'],
                  ['archived', 'Archived'],
                  ['merged', 'Merged and earlier IDs'],
                ]}
              />
            </>
          }
          empty={<FirstSteps />}
          linked
          columns={columns}
          rowKey={({ subjectId }) => subjectId}
          sorting={{ by: filters.values.sort, choose: (sort) => filters.set({ sort }) }}
        />
      </div>
    </Page>
  );
}
