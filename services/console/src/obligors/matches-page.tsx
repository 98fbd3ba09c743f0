import type { ObligorDecisionJson, ObligorJson, ProposedMatchJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { useFirst } from '../ui/first-rows.tsx';
import { List, useFilters } from '../ui/list.tsx';
import { ObligorLink, SubjectLink, Tag } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { count, percent } from '../ui/words.ts';
import { Decisions, MatchAnswers, namingText } from './decisions.tsx';

const SUBJECTS_NAMED = 4;
const UNRATED_SEARCHED = 200;
const DECISIONS_SHOWN = 10;

function Proposal({ match }: { readonly match: ProposedMatchJson }) {
  const { may } = useSession();
  const { obligorKey, held, rated, evidence, source, rating, watch, date, subjects } = match;
  return (
    <li>
      <div>
        <small>The book holds</small>
        <ObligorLink id={obligorKey} name={namingText(held)} />
        <span className="muted">
          {subjects.slice(0, SUBJECTS_NAMED).map(({ subjectId, name, share }, at) => (
            <span key={at}>
              {at > 0 && ', '}
              <SubjectLink id={subjectId} name={name} />
              {share !== null && ` (${percent(share)})`}
            </span>
          ))}
          {subjects.length > SUBJECTS_NAMED && ` and ${count(subjects.length - SUBJECTS_NAMED)} more`}
        </span>
      </div>
      <div>
        <small>The news is of</small>
        <strong>{namingText(rated)}</strong>
        <span className="row muted">
          {rating && <Tag tone="critical">{rating}</Tag>}
          {watch && <Tag tone="warning">Watch {watch}</Tag>}
          {source}, {date}
        </span>
      </div>
      <div>
        <small>Why they may be one</small>
        {evidence}
      </div>
      {may.act && (
        <div className="row">
          <MatchAnswers held={held} rated={rated} evidence={evidence} />
        </div>
      )}
    </li>
  );
}

/** Names that no rating reaches, and that are like one that has a rating. There need be no bad news. */
function Unrated({ queued }: { readonly queued: readonly ProposedMatchJson[] }) {
  const { may } = useSession();
  const unrated = useList<ObligorJson>('/obligors', { unmatched: true, limit: UNRATED_SEARCHED }).data;
  const pairs = (unrated?.items ?? []).flatMap(({ key, name, likely, subjects }) =>
    likely
      .filter((other) => !queued.some(({ obligorKey, rated }) => obligorKey === key && rated.name === other))
      .map((other) => ({ key, name, other, subjects })),
  );
  const [rows, more] = useFirst(pairs, 20);
  const partial = (unrated?.total ?? 0) > UNRATED_SEARCHED;
  if (pairs.length === 0 && !partial) return null;
  return (
    <Panel
      title="Unrated names that are like a rated one"
      aside={more}
      note={
        partial && (
          <>
            Of the {UNRATED_SEARCHED} largest.{' '}
            <Link to="/obligors?unmatched=true">See all that have no rating</Link>
          </>
        )
      }
    >
      <Table
        rows={rows}
        rowKey={({ key, other }) => `${key} ${other}`}
        columns={[
          { label: 'Unrated', kind: 'text', cell: ({ key, name }) => <ObligorLink id={key} name={name} /> },
          { label: 'May be', kind: 'wide', cell: ({ other }) => other },
          { label: 'Subjects', kind: 'number', cell: ({ subjects }) => count(subjects) },
          may.act && {
            label: 'Decide',
            cell: ({ key, name, other }) => (
              <div className="row">
                <MatchAnswers held={{ name }} heldKey={key} rated={{ name: other }} />
              </div>
            ),
          },
        ]}
      />
    </Panel>
  );
}

export function MatchesPage() {
  const filters = useFilters({});
  const matches = useList<ProposedMatchJson>('/proposed-matches', filters.query);
  const decisions =
    useList<ObligorDecisionJson>('/obligor-decisions', { limit: DECISIONS_SHOWN }).data?.items ?? [];
  return (
    <Page
      title="Matches"
      about="Bad news about a name that may be one the book holds. It is not applied until you accept the match. The worst comes first."
    >
      <List query={matches} filters={filters} empty={<Empty title="No bad news is waiting on a match" />}>
        {(items) => (
          <ul className="matches" aria-label="Proposed matches">
            {items.map((match) => (
              <Proposal key={JSON.stringify([match.held, match.rated])} match={match} />
            ))}
          </ul>
        )}
      </List>
      <Unrated queued={matches.data?.items ?? []} />
      <Decisions title="Latest decisions" decisions={decisions} />
    </Page>
  );
}
