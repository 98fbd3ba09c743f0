import type { LoadDetailJson, LoadedEventJson, RetractionJson } from '@notchwatch/api';
import { useState } from 'react';
import { Link, useParams } from 'react-router';
import { path, post, withQuery } from '../api/client.ts';
import { useGet, useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { useFirst } from '../ui/first-rows.tsx';
import { FormButton, TextArea } from '../ui/form.tsx';
import { List, useFilters } from '../ui/list.tsx';
import { Severity, SubjectLink } from '../ui/marks.tsx';
import { Facts, Page, Panel } from '../ui/page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { count, label, plural, timeOf } from '../ui/words.ts';
import { SubjectList } from '../upload/file-report.tsx';
import { EventsTable } from './events-table.tsx';
import { OriginalFile } from './source-files.tsx';

function MovedAlerts({ alerts }: Pick<LoadDetailJson, 'alerts'>) {
  const [rows, more] = useFirst(alerts);
  return (
    <Panel title="Alerts that it moved" aside={more}>
      <Table
        linked
        rows={rows}
        columns={[
          {
            label: 'Change',
            cell: ({ id, subjectId, change }) => (
              <Link to={withQuery('/alerts', { subjectId, status: 'all', alert: id })}>{label(change)}</Link>
            ),
          },
          { label: 'Severity', cell: ({ severity }) => <Severity severity={severity} /> },
          { label: 'Subject', cell: ({ subjectId }) => <SubjectLink id={subjectId} /> },
          { label: 'Summary', kind: 'wide', cell: ({ summary }) => summary },
        ]}
      />
    </Panel>
  );
}

const undoneText = ({ retracted, keptForOtherLoads, keptRatingActions, subjects }: RetractionJson): string =>
  [
    `Retracted ${plural(retracted, 'event')} and rescored ${plural(subjects.length, 'subject')}.`,
    keptForOtherLoads > 0 && `Kept ${plural(keptForOtherLoads, 'event')} that another load brought too.`,
    keptRatingActions > 0 && `Kept ${plural(keptRatingActions, 'rating action')}.`,
  ]
    .filter(Boolean)
    .join(' ');

function Load({ load }: { readonly load: LoadDetailJson }) {
  const { id, recordedAt, sender, channel, files, stored, repeated, restored, subjects, alerts, undoneAt } =
    load;
  const { may } = useSession();
  const filters = useFilters({});
  const events = useList<LoadedEventJson>(path`/loads/${id}/events`, filters.query);
  const [undone, setUndone] = useState<RetractionJson>();
  const undo = (
    <FormButton
      label="Undo"
      title={`Undo load ${id}`}
      submit="Undo the load"
      action={({ reason }) => post<RetractionJson>(path`/loads/${id}/undo?wait=true`, { reason })}
      onDone={setUndone}
    >
      <p>
        Its events stay on record and no longer count. What they replaced comes back in force, and the alerts
        that they caused resolve as raised in error. Rating actions stay, and so do facts that another load
        brought too.
      </p>
      <TextArea label="Reason" name="reason" required />
    </FormButton>
  );
  return (
    <Page
      title={`Load ${id}`}
      about={<Link to="/loads">All loads</Link>}
      actions={may.act && !undoneAt && undo}
    >
      {undoneAt && (
        <Notice tone="warning">
          Undone at {timeOf(undoneAt)} by {load.undoneBy}: {load.undoReason}
        </Notice>
      )}
      {undone && <Notice tone="good">{undoneText(undone)}</Notice>}
      <Panel title="What was sent">
        <div className="padded">
          <Facts
            facts={[
              ['Recorded', timeOf(recordedAt)],
              ['By', sender],
              ['From', channel],
              [
                'Files',
                files.map((file) => (
                  <div key={file.place}>
                    <OriginalFile loadId={id} file={file} />
                  </div>
                )),
              ],
              [
                'Events',
                `${count(stored)} new, ${count(repeated)} already on record, ${count(restored)} put back`,
              ],
              ['Rescored', subjects.length > 0 ? <SubjectList ids={subjects} linked /> : 'No subject'],
            ]}
          />
        </div>
      </Panel>
      {alerts.length > 0 && <MovedAlerts alerts={alerts} />}
      <List
        query={events}
        filters={filters}
        controls={
          <span className="push">
            <ExportLinks route={path`/loads/${id}/events`} />
          </span>
        }
        empty={<Empty title="None of its events counts" />}
      >
        {(rows) => <EventsTable events={rows} />}
      </List>
    </Page>
  );
}

export function LoadPage() {
  const { id = '' } = useParams();
  return (
    <Loaded query={useGet<LoadDetailJson>(path`/loads/${id}`)}>
      {(load) => <Load key={id} load={load} />}
    </Loaded>
  );
}
