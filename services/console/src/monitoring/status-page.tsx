import type { StatusJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { path } from '../api/client.ts';
import { useSession } from '../shell/session.ts';
import { Mark, Nothing, SubjectLink } from '../ui/marks.tsx';
import { Facts, Page, Panel } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { ageOf, count, label, plural, timeOf } from '../ui/words.ts';
import { HEADLINES, useStatus } from './banner.tsx';
import { TimeZonePanel } from './time-zone.tsx';

const STAGE_TONES = { working: 'good', stopped: 'critical', unknown: 'info' } as const;

const spanOf = (seconds: number): string =>
  seconds < 60 ? `${Math.max(0, Math.floor(seconds))} s` : ageOf(new Date(0).toISOString(), seconds * 1000);

const Ago = ({ at }: { readonly at: string | null }) =>
  at ? (
    <span title={timeOf(at)}>{spanOf((Date.now() - Date.parse(at)) / 1000)} ago</span>
  ) : (
    <Nothing>Never</Nothing>
  );

/** The server marks commands with backticks. */
const withCode = (text: string) =>
  text.split('`').map((part, at) => (at % 2 ? <code key={at}>{part}</code> : part));

function Summary({ status }: { readonly status: StatusJson }) {
  const { state, problems, backlog, oldestUnscored, deliveries } = status;
  const [tone, headline] = HEADLINES[state];
  const { may } = useSession();
  const failing = count(deliveries.failed + deliveries.retrying);
  return (
    <>
      {state === 'working' && <Notice tone={tone}>{headline}</Notice>}
      {problems.map(({ code, message, remedy }) => (
        <Notice key={message} tone={code === 'stopped' || code === 'failing-chore' ? 'critical' : 'warning'}>
          <strong>{message}</strong> {withCode(remedy)}
        </Notice>
      ))}
      <Panel title="Work in hand">
        <div className="padded">
          <Facts
            facts={[
              ['Unscored subjects', count(backlog.unscored)],
              [
                'Oldest unscored',
                oldestUnscored ? (
                  <>
                    <SubjectLink id={oldestUnscored.subjectId} name={oldestUnscored.name} />, for{' '}
                    {spanOf(oldestUnscored.seconds)}
                  </>
                ) : (
                  'None'
                ),
              ],
              ['Waiting for alerts', count(backlog.unalerted)],
              [
                'Failing deliveries',
                failing === '0' ? (
                  'None'
                ) : (
                  <>
                    {count(deliveries.failed)} given up, {count(deliveries.retrying)} still owed{' '}
                    {may.administer && <Link to="/feeds">See the feeds</Link>}
                  </>
                ),
              ],
            ]}
          />
        </div>
      </Panel>
    </>
  );
}

function Path({ status: { stages, heartbeat } }: { readonly status: StatusJson }) {
  return (
    <Panel
      title="From ingestion to alerts"
      aside={
        heartbeat ? (
          <span>
            Heartbeat: <Ago at={heartbeat.sentAt} />
          </span>
        ) : (
          'No heartbeat has been sent'
        )
      }
      note="A canary is a message about no subject. It takes the same bus and queue as real work, and leaves nothing in the book."
    >
      <Table
        rows={stages}
        rowKey={({ stage }) => stage}
        columns={[
          { label: 'Stage', cell: ({ stage }) => label(stage) },
          { label: 'State', cell: ({ state }) => <Mark tone={STAGE_TONES[state]}>{label(state)}</Mark> },
          { label: 'Latest canary', cell: ({ canaryAt }) => <Ago at={canaryAt} /> },
        ]}
      />
    </Panel>
  );
}

function Sources({ status: { sources, agencies, follows } }: { readonly status: StatusJson }) {
  const followed = follows.count > 0 && (
    <>
      <Link to="/follows">{plural(follows.count, 'follow')}</Link> on EDGAR. The longest unchecked:{' '}
      <Ago at={follows.checkedAt} />.
    </>
  );
  return (
    <>
      <Panel title="Sources" note={followed}>
        {sources.length === 0 ? (
          <Empty title="No source has delivered" />
        ) : (
          <Table
            rows={sources}
            rowKey={({ loadId }) => loadId}
            columns={[
              {
                label: 'Source',
                kind: 'text',
                cell: ({ channel, sender }) => (channel === sender ? channel : `${channel} (${sender})`),
              },
              { label: 'Last delivered', cell: ({ deliveredAt }) => <Ago at={deliveredAt} /> },
              {
                label: 'Load',
                kind: 'number',
                cell: ({ loadId }) => <Link to={path`/loads/${loadId}`}>{loadId}</Link>,
              },
            ]}
          />
        )}
      </Panel>
      {agencies.length > 0 && (
        <Panel title="Rating changes">
          <Table
            rows={agencies}
            rowKey={({ agency }) => agency}
            columns={[
              { label: 'Agency', kind: 'text', cell: ({ agency }) => agency },
              {
                label: 'Latest change',
                cell: ({ lastOn, silent }) =>
                  silent ? <Mark tone="warning">{lastOn}, then silent</Mark> : lastOn,
              },
            ]}
          />
        </Panel>
      )}
    </>
  );
}

export function StatusPage() {
  const { query, unanswered } = useStatus();
  return (
    <Page title="Status" about="Whether facts are coming in, and becoming alerts.">
      {unanswered ? (
        <Notice tone="critical">
          The status is not known. {query.error?.message} This page keeps asking.
        </Notice>
      ) : (
        <Loaded query={query}>
          {(status) => (
            <>
              <Summary status={status} />
              <Path status={status} />
              <Sources status={status} />
            </>
          )}
        </Loaded>
      )}
      <TimeZonePanel />
    </Page>
  );
}
