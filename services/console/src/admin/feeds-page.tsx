import type { DeliveryJson, FeedJson } from '@notchwatch/api';
import { useState } from 'react';
import { path, post, send } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { choices, DialogButton, FormButton } from '../ui/form.tsx';
import { ListTable, SelectFilter, useFilters } from '../ui/list.tsx';
import { Mark, Tag } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { count, label, timeOf } from '../ui/words.ts';
import { FeedForm, type SavedFeed } from './feed-form.tsx';
import { SecretDialog, type Secret } from './secret.tsx';

/** Attempts are not on the audit trail, so nothing announces them. */
const REREAD_MS = 2000;

const routeOf = ({ route: { topics, minSeverity, kinds, owners }, digestAt }: FeedJson): string =>
  [
    label(topics.join(', ')),
    minSeverity !== 'info' && `${minSeverity} or worse`,
    kinds.map(label).join(', '),
    owners.length > 0 && `owned by ${owners.join(', ')}`,
    digestAt.length > 0 ? `digest at ${digestAt.join(', ')}` : 'at once',
  ]
    .filter(Boolean)
    .join(' · ');

function DeliveryStatus({ status, attempts, nextAttemptAt, deliveredAt }: DeliveryJson) {
  if (status === 'failed') return <Mark tone="critical">Failed</Mark>;
  const when = deliveredAt ?? nextAttemptAt;
  return (
    <>
      {deliveredAt ? (
        <Mark tone="good">Delivered</Mark>
      ) : (
        <Mark tone={attempts > 0 ? 'warning' : 'info'}>{attempts > 0 ? 'To be tried again' : 'Waiting'}</Mark>
      )}
      {when && <small>{timeOf(when)}</small>}
    </>
  );
}

function Deliveries({ feeds }: { readonly feeds: readonly FeedJson[] }) {
  const filters = useFilters({ status: '', feedId: '' });
  return (
    <ListTable
      query={useList<DeliveryJson>('/deliveries', filters.query, true, REREAD_MS)}
      filters={filters}
      empty={<Empty title="Nothing has been sent yet" />}
      controls={
        <>
          <h2>Deliveries</h2>
          <SelectFilter
            filters={filters}
            name="status"
            options={choices(['failed', 'pending', 'delivered'], 'Any status')}
          />
          <SelectFilter
            filters={filters}
            name="feedId"
            label="Feed"
            options={[['', 'Any feed'], ...feeds.map(({ id, name }) => [id, name] as const)]}
          />
          <span className="push">
            <ExportLinks route="/deliveries" query={filters.query} />
          </span>
        </>
      }
      rowKey={({ id }) => id}
      columns={[
        { label: 'Status', cell: (delivery) => <DeliveryStatus {...delivery} /> },
        {
          label: 'Message',
          kind: 'wide',
          cell: ({ title, error, deliveredAt }) => (
            <>
              {title} {!deliveredAt && error && <small>{error}</small>}
            </>
          ),
        },
        { label: 'Feed', cell: ({ feed }) => feed },
        { label: 'Attempts', kind: 'number', cell: ({ attempts }) => attempts },
        { label: 'Made', cell: ({ createdAt }) => timeOf(createdAt) },
        {
          label: '',
          cell: ({ id, attempts }) =>
            attempts > 0 && (
              <ActionButton label="Send again" action={() => post(path`/deliveries/${id}/resend`)} />
            ),
        },
      ]}
    />
  );
}

export function FeedsPage() {
  const feeds = useList<FeedJson>('/feeds', { limit: 1000 }, true, REREAD_MS);
  const [secret, setSecret] = useState<Secret>();
  const form = (feed?: FeedJson) => (close: () => void) => {
    function done({ name, secret: text }: SavedFeed): void {
      close();
      if (text)
        setSecret({
          title: `The signing secret of ${name}`,
          text,
          hint: 'The receiver checks each message with it, as Standard Webhooks lays down.',
        });
    }
    return <FeedForm feed={feed} onDone={done} onCancel={close} />;
  };
  const controls = (feed: FeedJson) => (
    <div className="row">
      <DialogButton label="Edit…" title={feed.name}>
        {form(feed)}
      </DialogButton>
      <ActionButton label="Send a test" action={() => post(path`/feeds/${feed.id}/test`)} />
      <ActionButton
        label={feed.paused ? 'Resume' : 'Pause'}
        action={() => send('PATCH', path`/feeds/${feed.id}`, { paused: !feed.paused })}
      />
      <FormButton
        label="Remove…"
        title={`Remove ${feed.name}`}
        submit="Remove"
        action={() => send('DELETE', path`/feeds/${feed.id}`)}
      >
        <p>Its deliveries go with it, those still waiting included.</p>
      </FormButton>
    </div>
  );
  return (
    <Page
      title="Feeds"
      about="Webhooks and mail, and what each has sent."
      actions={
        <>
          <ExportLinks route="/feeds" />
          <DialogButton primary label="Add a feed">
            {form()}
          </DialogButton>
        </>
      }
    >
      <div className="panel">
        <Loaded query={feeds}>
          {({ items }) =>
            items.length === 0 ? (
              <Empty title="No feeds">
                A feed tells a webhook, a chat channel or a mailing list of alerts, reviews and rating
                actions.
              </Empty>
            ) : (
              <Table
                rows={items}
                rowKey={({ id }) => id}
                columns={[
                  {
                    label: 'Feed, and what it is told of',
                    kind: 'wide',
                    cell: (feed) => (
                      <>
                        <strong>{feed.name}</strong> {feed.paused && <Tag tone="warning">Paused</Tag>}
                        <small>{routeOf(feed)}</small>
                      </>
                    ),
                  },
                  { label: 'Channel', cell: ({ channel }) => label(channel) },
                  {
                    label: 'To',
                    cell: ({ target }) =>
                      target.split(',').map((address) => <div key={address}>{address}</div>),
                  },
                  { label: 'Waiting', kind: 'number', cell: ({ pending }) => count(pending) },
                  {
                    label: 'Failed',
                    kind: 'number',
                    cell: ({ failed }) => (failed > 0 ? <Mark tone="critical">{count(failed)}</Mark> : 0),
                  },
                  { label: '', cell: controls },
                ]}
              />
            )
          }
        </Loaded>
      </div>
      {feeds.data?.total ? <Deliveries feeds={feeds.data.items} /> : null}
      {secret && <SecretDialog secret={secret} onClose={() => setSecret(undefined)} />}
    </Page>
  );
}
