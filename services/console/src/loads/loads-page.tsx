import type { LoadedEventJson, LoadJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { useList } from '../api/queries.ts';
import { ExportLinks } from '../ui/export-links.tsx';
import { List, SearchFilter, useFilters } from '../ui/list.tsx';
import { Nothing, Tag } from '../ui/marks.tsx';
import { Page, Panel } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { count, fileName, timeOf } from '../ui/words.ts';
import { EventsTable } from './events-table.tsx';
import { loadPath } from './source-files.tsx';

const FILES_NAMED = 3;
const AHEAD_SHOWN = 20;

function DatedAhead() {
  const { data } = useList<LoadedEventJson>('/events/ahead', { limit: AHEAD_SHOWN });
  if (!data?.total) return null;
  const more = data.total - data.items.length;
  return (
    <Panel
      title="Dated ahead"
      aside={more > 0 && <ExportLinks route="/events/ahead" />}
      note={`Each takes effect on its date. Retract any whose date is a mistake.${more > 0 ? ` ${count(more)} more have nearer dates.` : ''}`}
    >
      <EventsTable events={data.items} />
    </Panel>
  );
}

const filesOf = ({ files }: LoadJson): string =>
  files
    .slice(0, FILES_NAMED)
    .map(({ name }) => fileName(name))
    .join(', ') + (files.length > FILES_NAMED ? ` and ${count(files.length - FILES_NAMED)} more` : '');

export function LoadsPage() {
  const filters = useFilters({ subjectId: '' });
  return (
    <Page
      title="Loads"
      about="Everything that has been sent in. Open a load to see what it did, or to undo it."
      actions={<ExportLinks route="/loads" query={filters.query} />}
    >
      <DatedAhead />
      <List
        query={useList<LoadJson>('/loads', filters.query)}
        filters={filters}
        empty={<Empty title="Nothing has been loaded" />}
        controls={<SearchFilter filters={filters} name="subjectId" label="Exact subject ID" />}
      >
        {(rows) => (
          <Table
            linked
            rows={rows}
            rowKey={({ id }) => id}
            columns={[
              { label: 'Load', cell: ({ id }) => <Link to={loadPath(id)}>Load {id}</Link> },
              { label: 'Recorded', cell: ({ recordedAt }) => timeOf(recordedAt) },
              { label: 'By', cell: ({ sender }) => sender ?? <Nothing /> },
              { label: 'From', cell: ({ channel }) => channel ?? <Nothing /> },
              {
                label: 'Files',
                kind: 'wide',
                cell: (load) => (
                  <>
                    {filesOf(load)} {load.undoneAt && <Tag tone="warning">Undone</Tag>}
                  </>
                ),
              },
              { label: 'New', kind: 'number', cell: ({ stored, restored }) => count(stored + restored) },
              {
                label: 'Repeats',
                kind: 'number',
                cell: ({ repeated, restored }) => count(repeated - restored),
              },
              { label: 'Subjects', kind: 'number', cell: ({ subjects }) => count(subjects.length) },
            ]}
          />
        )}
      </List>
    </Page>
  );
}
