import type { CohortMemberJson, HandledAlertJson, RatingGapJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { useList, useMethodology } from '../api/queries.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { ListTable, useFilters } from '../ui/list.tsx';
import { Gap, Nothing, Rating, Severity, SubjectLink, Tag } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import type { Column } from '../ui/table.tsx';
import { label, timeOf } from '../ui/words.ts';
import { durationOf, endOf, GAPS, LISTS, RESULTS } from './words.ts';

const wordsIn = (pairs: readonly (readonly [string, string])[], code: string): string =>
  new Map(pairs).get(code) ?? code;

interface Props<Item> {
  readonly title: string;
  readonly route: string;
  /** The filters that a figure may set, each with its value in words. */
  readonly filters: Readonly<Record<string, (value: string) => string>>;
  readonly columns: readonly Column<Item>[];
}

/** The list behind a figure. */
function Behind<Item>({ title, route, filters: described, columns }: Props<Item>) {
  const filters = useFilters(Object.fromEntries(Object.keys(described).map((name) => [name, ''])));
  const tags = Object.entries(described).flatMap(([name, words]) => {
    const value = filters.values[name];
    return (value && words(value)) || [];
  });
  return (
    <Page
      title={title}
      about={<Link to="/oversight">Back to Oversight</Link>}
      actions={<ExportLinks route={route} query={filters.query} />}
    >
      <div className="feed">
        <ListTable
          query={useList<Item>(route, filters.query)}
          filters={filters}
          controls={filters.narrowed && tags.map((words) => <Tag key={words}>{words}</Tag>)}
          empty={<Empty title="There are none" />}
          linked
          columns={columns}
        />
      </div>
    </Page>
  );
}

const SUBJECT: Column<Pick<RatingGapJson, 'subjectId' | 'subjectName' | 'trancheId'>> = {
  label: 'Subject',
  kind: 'wide',
  cell: ({ subjectId, subjectName, trancheId }) => (
    <>
      <SubjectLink id={subjectId} name={subjectName} /> {trancheId && <small>Tranche {trancheId}</small>}
    </>
  ),
};

const OWNER: Column<{ owner: string | null }> = { label: 'Owner', cell: ({ owner }) => owner ?? <Nothing /> };

function Indicated({ methodology, rating, outcome, recommendedRating }: RatingGapJson) {
  const scale = useMethodology(methodology)?.scale;
  return (
    <>
      <Rating symbol={outcome} />
      <Gap scale={scale} from={rating} to={outcome} />
      {recommendedRating && <small>Recommended {recommendedRating}</small>}
    </>
  );
}

export const RatingGapsPage = () => (
  <Behind<RatingGapJson>
    title="Ratings against outcomes"
    route={LISTS.ratings}
    filters={{
      methodology: String,
      gap: (gap) => wordsIn(GAPS, gap),
      onMonitor: (wanted) => (wanted === 'true' ? 'On Monitor' : 'Not on Monitor'),
    }}
    columns={[
      SUBJECT,
      { label: 'Assigned', cell: ({ rating, monitor }) => <Rating symbol={rating} monitor={monitor} /> },
      { label: 'Indicated', cell: (row) => <Indicated {...row} /> },
      { label: 'Methodology', cell: ({ methodology }) => methodology },
      OWNER,
    ]}
  />
);

export const HandledAlertsPage = () => (
  <Behind<HandledAlertJson>
    title="Alerts and their handling"
    route={LISTS.alerts}
    filters={{
      status: label,
      severity: label,
      kind: label,
      owner: (owner) => `Owner: ${owner}`,
      unassigned: (wanted) => (wanted === 'true' ? 'Unassigned' : 'Assigned'),
      from: (date) => `Raised from ${date}`,
      to: (date) => `Raised up to ${date}`,
      awaited: () => '',
      step: (step) => (step === 'acted' ? 'Led to an action' : label(step)),
      result: (result) => wordsIn(RESULTS, result),
      late: (period) => `Late: ${/^\d/.test(period) ? `the report for ${period}` : `${period} report`}`,
    }}
    columns={[
      {
        label: 'Subject, and alert',
        kind: 'wide',
        cell: ({ id, subjectId, subjectName, summary }) => (
          <>
            <Link to={`/alerts?alert=${id}`}>{subjectName ?? subjectId}</Link>
            <span>{summary}</span>
          </>
        ),
      },
      {
        label: 'Kind',
        cell: ({ severity, kind }) => (
          <>
            <Severity severity={severity} /> <small>{label(kind)}</small>
          </>
        ),
      },
      OWNER,
      { label: 'Raised', cell: ({ openedAt }) => timeOf(openedAt) },
      { label: 'To acknowledge', kind: 'number', cell: (row) => durationOf(row.hoursToAcknowledge) },
      { label: 'To act', kind: 'number', cell: (row) => durationOf(row.hoursToAct) },
      {
        label: 'Result',
        cell: ({ result, status }) => (result === 'unresolved' ? label(status) : wordsIn(RESULTS, result)),
      },
    ]}
  />
);

export const CohortPage = () => (
  <Behind<CohortMemberJson>
    title="Rating transitions"
    route={LISTS.cohort}
    filters={{
      scale: String,
      from: (date) => `From ${date}`,
      to: (date) => `To ${date}`,
      start: (rating) => `At the start: ${rating}`,
      end: (end) => `At the end: ${endOf(end)}`,
    }}
    columns={[
      SUBJECT,
      { label: 'At the start', cell: ({ start }) => <Rating symbol={start} /> },
      { label: 'At the end', cell: ({ end }) => <Rating symbol={endOf(end)} /> },
      { label: 'Last rating', cell: ({ lastRating }) => lastRating },
      { label: 'Scale', cell: ({ scale }) => scale },
    ]}
  />
);
