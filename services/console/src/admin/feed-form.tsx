import type { FeedJson } from '@notchwatch/api';
import { ALERT_KINDS, SEVERITIES } from '@notchwatch/surveillance/condition';
import { useState } from 'react';
import { path, post, send } from '../api/client.ts';
import { Checkbox, choices, Form, Input, Select, TextArea, type Entries } from '../ui/form.tsx';
import { label } from '../ui/words.ts';

export type SavedFeed = FeedJson & { readonly secret?: string };

const TOPICS = ['alerts', 'reviews', 'actions'] satisfies FeedJson['route']['topics'];

const split = (text = '', by = /[,;\s]+/): string[] => text.split(by).flatMap((part) => part.trim() || []);

function Ticks({
  legend,
  codes,
  ticked,
}: {
  readonly legend: string;
  readonly codes: readonly string[];
  readonly ticked: readonly string[];
}) {
  return (
    <fieldset>
      <legend>{legend}</legend>
      <div className="ticks">
        {codes.map((code) => (
          <Checkbox key={code} label={label(code)} name={code} defaultChecked={ticked.includes(code)} />
        ))}
      </div>
    </fieldset>
  );
}

interface Props {
  /** A new feed when absent. */
  readonly feed?: FeedJson;
  readonly onDone: (saved: SavedFeed) => void;
  readonly onCancel: () => void;
}

export function FeedForm({ feed, onDone, onCancel }: Props) {
  const [channel, setChannel] = useState(feed?.channel ?? 'webhook');

  async function save(entries: Entries): Promise<SavedFeed> {
    const { name, url, to, minSeverity, owners, digestAt, newSecret } = entries;
    const topics = TOPICS.filter((topic) => entries[topic]);
    if (topics.length === 0) throw new Error('Tick at least one thing that it is told of.');
    const route = {
      topics,
      minSeverity,
      kinds: ALERT_KINDS.filter((kind) => entries[kind]),
      owners: split(owners, /\n/),
    };
    const settings = { url: url?.trim(), to: to && split(to), route, digestAt: split(digestAt) };
    return feed
      ? send('PATCH', path`/feeds/${feed.id}`, { ...settings, newSecret: newSecret && true })
      : post('/feeds', { ...settings, name, channel });
  }
  return (
    <Form submit={feed ? 'Save' : 'Add'} action={save} onDone={onDone} onCancel={onCancel}>
      {!feed && (
        <div className="fields">
          <Input label="Name" name="name" required maxLength={200} />
          <Select
            label="Channel"
            value={channel}
            onChange={({ target }) => setChannel(target.value)}
            options={[
              ['webhook', 'Signed webhook'],
              ['slack', 'Slack-compatible'],
              ['teams', 'Microsoft Teams'],
              ['mail', 'Mail'],
            ]}
          />
        </div>
      )}
      {channel === 'mail' ? (
        <Input
          key="to"
          label="To"
          name="to"
          required
          defaultValue={feed?.target}
          hint="Addresses, separated by commas."
        />
      ) : (
        <Input
          key="url"
          label="URL"
          name="url"
          type="url"
          required={!feed}
          hint={feed && `Empty keeps the one at ${feed.target}.`}
        />
      )}
      <Ticks legend="It is told of" codes={TOPICS} ticked={feed?.route.topics ?? ['alerts']} />
      <Ticks
        legend="Only these kinds of alert (all, if none is ticked)"
        codes={ALERT_KINDS}
        ticked={feed?.route.kinds ?? []}
      />
      <div className="fields">
        <Select
          label="Least severity"
          name="minSeverity"
          defaultValue={feed?.route.minSeverity}
          options={choices(SEVERITIES)}
        />
        <Input
          label="Digest at"
          name="digestAt"
          defaultValue={feed?.digestAt.join(', ')}
          hint="Such as 08:00, 17:00, in the book's time zone. Empty sends at once."
        />
      </div>
      <TextArea
        label="Only these owners"
        name="owners"
        rows={2}
        defaultValue={feed?.route.owners.join('\n')}
        hint="One on each line. Empty means all."
      />
      {feed?.channel === 'webhook' && <Checkbox label="Replace its signing secret" name="newSecret" />}
    </Form>
  );
}
