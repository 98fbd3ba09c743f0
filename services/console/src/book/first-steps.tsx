import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useList, type SubjectDetail } from '../api/queries.ts';
import { termsPath } from '../deals/terms-panel.tsx';
import { useSession } from '../shell/session.ts';
import { Panel } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { titleOf } from '../upload/tables.ts';
import { TemplateLinks } from '../upload/templates.tsx';
import { RegisterButton } from './register.tsx';

const Way = ({
  title,
  action,
  children,
}: {
  readonly title: string;
  readonly action: ReactNode;
  readonly children: ReactNode;
}) => (
  <li>
    <h3>{title}</h3>
    <p className="muted">{children}</p>
    <div className="row">{action}</div>
  </li>
);

/** What an empty book shows in place of a list. */
export function FirstSteps() {
  const { may } = useSession();
  if (!may.ingest)
    return (
      <Empty title="The book is empty">
        Nothing is being watched until an analyst adds a fund or a deal.
      </Empty>
    );
  return (
    <div className="first-steps">
      <h2>The book is empty</h2>
      <p className="muted">Nothing is being watched yet. Start with whatever you have to hand.</p>
      <ul>
        <Way
          title="You have a file"
          action={
            <Link className="button primary" to="/upload">
              Upload a file
            </Link>
          }
        >
          Holdings, a loan tape or a filing, in the sender's own layout. Or fill in the holdings template:{' '}
          <TemplateLinks table="holdings" />
        </Way>
        <Way title="You rate a fund or a REIT" action={<RegisterButton quiet />}>
          Give its ID and methodology. For many at once, with their ratings, upload the book template:{' '}
          <TemplateLinks table="book" />
        </Way>
        <Way
          title="You rate a deal"
          action={
            <Link className="button" to={termsPath()}>
              Describe a deal
            </Link>
          }
        >
          Enter its pool, classes and triggers. A large pool is scored from these alone.
        </Way>
        <Way
          title="It files with the SEC"
          action={
            <Link className="button" to="/follows">
              Follow it on EDGAR
            </Link>
          }
        >
          Its filings are then fetched as they appear.
        </Way>
      </ul>
    </div>
  );
}

/** No alerts is no all-clear while nothing is watched. */
export function UnlessEmptyBook({ children }: { readonly children: ReactNode }) {
  return (
    <Loaded query={useList('/subjects', { limit: 1 })}>
      {({ total }) => (total === 0 ? <FirstSteps /> : children)}
    </Loaded>
  );
}

const TABLES_OF = {
  fund: ['holdings'],
  deal: ['loan-tape', 'servicer-report'],
  reit: ['reit-properties', 'reit-financials', 'reit-debt'],
};

/** On the page of a subject that has too few facts to be scored: the ways to bring them in. */
export function AwaitedFacts({
  subject: { subjectId, kind, assessment },
}: {
  readonly subject: SubjectDetail;
}) {
  const { may } = useSession();
  const tables = Object.entries(TABLES_OF).find(([name]) => name === kind)?.[1];
  if (!may.ingest || !tables || assessment?.status !== 'insufficient-data') return null;
  return (
    <Panel title="Bring in its facts">
      <div className="padded row">
        <Link className="button primary" to="/upload">
          Upload a file
        </Link>
        {kind === 'deal' && (
          <Link className="button" to={termsPath(subjectId)}>
            Enter its terms
          </Link>
        )}
        {tables.map((table) => (
          <span key={table} className="muted">
            {titleOf(table)} template: <TemplateLinks table={table} />
          </span>
        ))}
      </div>
    </Panel>
  );
}
