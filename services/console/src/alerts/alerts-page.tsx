import type { AlertGroupJson, AlertJson } from '@notchwatch/api';
import { ALERT_KINDS, SEVERITIES } from '@notchwatch/surveillance/condition';
import { useState } from 'react';
import { Link, useSearchParams } from 'react-router';
import { withQuery } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { choices } from '../ui/form.tsx';
import {
  CsvLink,
  ListTable,
  OwnerFilter,
  SearchFilter,
  SelectFilter,
  useFilters,
  type Filters,
} from '../ui/list.tsx';
import { Icon, Nothing, Severity, toneOf } from '../ui/marks.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import type { Column } from '../ui/table.tsx';
import { label, plural, timeOf } from '../ui/words.ts';
import { AlertDetail } from './alert-detail.tsx';
import { AlertStatus } from './alert-marks.tsx';
import { SelectionBar, useSelection } from './selection.tsx';

const DEFAULTS = {
  search: '',
  status: 'unresolved',
  severity: '',
  kind: '',
  owner: '',
  subjectId: '',
  group: '',
  sort: 'severity',
};
const GROUPS_SHOWN = 6;
const MOST_GROUPS = 1000;

/** One obligor's move may set off alerts on many subjects. Each such cause is shown once, and narrows the list. */
function Causes({ filters }: { readonly filters: Filters<keyof typeof DEFAULTS> }) {
  const [limit, setLimit] = useState(GROUPS_SHOWN);
  const { sort: _, ...narrowing } = filters.values;
  const { items = [], total = 0 } =
    useList<AlertGroupJson>('/alert-groups', { ...narrowing, limit }).data ?? {};
  if (items.length === 0) return null;
  return (
    <div className="row" role="group" aria-label="Common causes">
      <span className="muted">Set off by</span>
      {items.map(({ key, name, severity, subjects }) => (
        <button
          key={key}
          type="button"
          className="cause"
          aria-pressed={key === narrowing.group}
          onClick={() => filters.set({ group: key === narrowing.group ? '' : key })}
        >
          <Icon tone={toneOf(severity)} />
          {name} <small>{plural(subjects, 'subject')}</small>
        </button>
      ))}
      {total > items.length && (
        <button type="button" className="link" onClick={() => setLimit(Math.min(limit * 4, MOST_GROUPS))}>
          and {total - items.length} more
        </button>
      )}
    </div>
  );
}

export function AlertsPage() {
  const { may } = useSession();
  const [params] = useSearchParams();
  const filters = useFilters(DEFAULTS);
  const alerts = useList<AlertJson>('/alerts', filters.query);
  const { items = [], total = 0 } = alerts.data ?? {};
  const selection = useSelection(filters.query, items);
  const chosen = params.get('alert');
  const showing = (alert?: string) => withQuery('/alerts', { ...Object.fromEntries(params), alert });

  const columns: (Column<AlertJson> | false)[] = [
    may.act && {
      label: (
        <input
          type="checkbox"
          aria-label="Select this page"
          checked={items.every(selection.has)}
          onChange={({ target }) => selection.tick(items, target.checked)}
        />
      ),
      cell: (alert) => (
        <input
          type="checkbox"
          aria-label={`Select alert ${alert.id}`}
          checked={selection.has(alert)}
          onChange={({ target }) => selection.tick([alert], target.checked)}
        />
      ),
    },
    { label: 'Severity', sort: 'severity', cell: ({ severity }) => <Severity severity={severity} /> },
    {
      label: 'Subject, and what happened',
      kind: 'wide',
      cell: ({ id, subjectId, subjectName, kind, summary }) => (
        <>
          <Link to={showing(id)} preventScrollReset>
            {subjectName ?? subjectId}
          </Link>
          <small>{label(kind)}</small>
          <span>{summary}</span>
        </>
      ),
    },
    {
      label: 'Status',
      cell: (alert) => (
        <>
          <AlertStatus alert={alert} />
          {alert.noteCount > 0 && <small>{plural(alert.noteCount, 'note')}</small>}
        </>
      ),
    },
    !chosen && { label: 'Owner', cell: ({ owner }) => owner ?? <Nothing /> },
    !chosen && {
      label: 'Opened',
      sort: 'latest',
      cell: ({ openedAt }) => <span className="muted">{timeOf(openedAt)}</span>,
    },
  ];
  return (
    <Page
      title="Alerts"
      about={filters.values.subjectId && `On ${filters.values.subjectId} only`}
      actions={<CsvLink route="/alerts" query={filters.query} />}
    >
      <Causes filters={filters} />
      <div className={chosen ? 'split feed' : 'feed'}>
        <ListTable
          query={alerts}
          filters={filters}
          empty={<Empty title="No unresolved alerts">New ones appear here as they arise.</Empty>}
          controls={
            <>
              <SearchFilter filters={filters} name="search" />
              <SelectFilter
                filters={filters}
                name="status"
                options={choices(['unresolved', 'open', 'acknowledged', 'snoozed', 'resolved', 'all'])}
              />
              <SelectFilter
                filters={filters}
                name="severity"
                options={choices(SEVERITIES.toReversed(), 'Any severity')}
              />
              <SelectFilter filters={filters} name="kind" options={choices(ALERT_KINDS, 'Any kind')} />
              <OwnerFilter filters={filters} />
            </>
          }
          linked
          columns={columns}
          rowKey={({ id }) => id}
          rowClass={({ id, status, mutedBy }) =>
            id === chosen ? 'chosen' : status !== 'open' || mutedBy ? 'quiet' : undefined
          }
          sorting={{ by: filters.values.sort, descending: true, choose: (sort) => filters.set({ sort }) }}
        />
        {chosen && (
          <aside>
            <AlertDetail id={chosen} closeTo={showing()} />
          </aside>
        )}
      </div>
      <SelectionBar selection={selection} query={filters.query} total={total} />
    </Page>
  );
}
