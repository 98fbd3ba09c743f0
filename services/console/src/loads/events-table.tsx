import type { LoadedEventJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { path, post } from '../api/client.ts';
import { useSession } from '../shell/session.ts';
import { FormButton, TextArea } from '../ui/form.tsx';
import { Tag } from '../ui/marks.tsx';
import { Table } from '../ui/table.tsx';
import { label } from '../ui/words.ts';
import { loadPath } from './source-files.tsx';

const RATING_ACTION = /^(rating\.(assigned|withdrawn)|monitor\.)/;

function Retract({ event: { sequence, type, summary, effectiveDate } }: { readonly event: LoadedEventJson }) {
  return (
    <FormButton
      label="Retract"
      title={`Retract event ${sequence}`}
      submit="Retract the event"
      action={({ reason }) => post(path`/events/${sequence}/retract?wait=true`, { reason })}
    >
      <p>
        {label(type)}, {effectiveDate}: {summary}. It stays on record, and no longer counts.
      </p>
      <TextArea label="Reason" name="reason" required />
    </FormButton>
  );
}

export function EventsTable({ events }: { readonly events: readonly LoadedEventJson[] }) {
  const { may } = useSession();
  return (
    <Table
      rows={events}
      rowKey={({ sequence }) => sequence}
      columns={[
        { label: 'Event', kind: 'number', cell: ({ sequence }) => sequence },
        { label: 'Effective', cell: ({ effectiveDate }) => effectiveDate },
        { label: 'Type', cell: ({ type }) => label(type) },
        { label: 'About', kind: 'wide', cell: ({ summary }) => summary },
        {
          label: 'Added by',
          cell: ({ loadId }) => loadId && <Link to={loadPath(loadId)}>Load {loadId}</Link>,
        },
        {
          label: 'Status',
          cell: (event) =>
            event.retractedAt ? (
              <Tag>Retracted</Tag>
            ) : (
              may.act && !RATING_ACTION.test(event.type) && <Retract event={event} />
            ),
        },
      ]}
    />
  );
}
