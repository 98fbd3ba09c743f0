import type { AlertJson } from '@notchwatch/api';
import { Link } from 'react-router';
import { withQuery } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { Severity } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Table } from '../ui/table.tsx';
import { label } from '../ui/words.ts';
import { AlertStatus } from './alert-marks.tsx';

export function SubjectAlerts({ subjectId }: { readonly subjectId: string }) {
  return (
    <Loaded query={useList<AlertJson>('/alerts', { subjectId, sort: 'severity', limit: 6 })}>
      {({ items, total }) =>
        total > 0 && (
          <Panel
            title="Unresolved alerts"
            aside={
              total > items.length && (
                <Link to={withQuery('/alerts', { subjectId, status: 'unresolved' })}>All {total}</Link>
              )
            }
          >
            <Table
              linked
              rows={items}
              rowKey={({ id }) => id}
              columns={[
                { label: 'Severity', cell: ({ severity }) => <Severity severity={severity} /> },
                {
                  label: 'Kind',
                  cell: ({ id, kind }) => (
                    <Link to={withQuery('/alerts', { subjectId, status: 'unresolved', alert: id })}>
                      {label(kind)}
                    </Link>
                  ),
                },
                { label: 'What happened', kind: 'wide', cell: ({ summary }) => summary },
                { label: 'Status', cell: (alert) => <AlertStatus alert={alert} /> },
              ]}
            />
          </Panel>
        )
      }
    </Loaded>
  );
}
