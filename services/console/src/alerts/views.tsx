import type { InboxPageJson } from '@notchwatch/api';
import { ALERT_KINDS, SEVERITIES } from '@notchwatch/surveillance/condition';
import { Link } from 'react-router';
import { withQuery, type Query } from '../api/client.ts';
import { useSession } from '../shell/session.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { choices, FormButton, Input } from '../ui/form.tsx';
import { OwnerFilter, SearchFilter, SelectFilter, type Filters } from '../ui/list.tsx';
import { count, label } from '../ui/words.ts';
import type { Visit } from './visit.ts';

export const DEFAULTS = {
  view: 'all',
  search: '',
  status: 'open',
  severity: '',
  kind: '',
  owner: '',
  subjectId: '',
  group: '',
  sort: 'severity',
};
export type InboxFilters = Filters<keyof typeof DEFAULTS>;
type Counts = InboxPageJson['counts'];

const VIEWS = ['all', 'mine', 'unassigned', 'new'] as const;

/** The filters as the API takes them. The address says "mine", so that one link serves everybody. */
export function queryOf({ query: { view, ...query } }: InboxFilters, name: string, since?: string): Query {
  if (view === 'mine') return { ...query, since, owner: name };
  if (view === 'unassigned') return { ...query, since, owner: '', unassigned: true };
  return { ...query, since, newSince: view === 'new' ? since : undefined };
}

/** How many unresolved alerts a view holds, with a status. */
export function countIn(
  counts: Counts,
  { view, status, owner }: Record<'view' | 'status' | 'owner', string>,
  name: string,
): number {
  const wanted = view === 'mine' ? name : view === 'unassigned' ? null : owner || undefined;
  return counts
    .filter((some) => (status === 'unresolved' || some.status === status) && (view !== 'new' || some.new))
    .filter((some) => wanted === undefined || some.owner?.toLowerCase() === wanted?.toLowerCase())
    .reduce((sum, { alerts }) => sum + alerts, 0);
}

const stated = ({ values }: InboxFilters) =>
  Object.fromEntries(
    Object.entries(values).filter(([name, value]) => value !== DEFAULTS[name as keyof typeof DEFAULTS]),
  );

interface Props {
  readonly filters: InboxFilters;
  readonly counts: Counts;
}

export function Views({ filters, counts, visit }: Props & { readonly visit: Visit }) {
  const { name } = useSession();
  const current = withQuery('', stated(filters)).slice(1);
  const saved = visit.savedFilters.find(({ query }) => query === current);
  return (
    <div className="views">
      <nav className="tabs" aria-label="Views">
        {VIEWS.map((view, at) => {
          const isChosen = view === filters.values.view;
          const owner = view === 'mine' || view === 'unassigned' ? '' : filters.values.owner;
          const alerts = countIn(counts, { ...filters.values, view, owner }, name);
          return (
            <Link
              key={view}
              to={withQuery('/alerts', { ...stated(filters), owner, view: view === 'all' ? '' : view })}
              className={isChosen && !saved ? 'active' : undefined}
              aria-current={isChosen}
              data-keys={at + 1}
            >
              {label(view)} {alerts > 0 && <small>{count(alerts)}</small>}
            </Link>
          );
        })}
        {visit.savedFilters.map((filter) => (
          <Link
            key={filter.name}
            to={`/alerts?${filter.query}`}
            className={filter === saved ? 'active' : undefined}
            aria-current={filter === saved}
          >
            {filter.name}
          </Link>
        ))}
      </nav>
      {saved ? (
        <ActionButton label="Forget these filters" action={() => visit.saveFilter(saved.name, null)} />
      ) : (
        Object.keys(stated(filters)).some((filter) => filter !== 'view') && (
          <FormButton
            label="Save these filters"
            submit="Save"
            action={(entries) => visit.saveFilter(entries.name, current)}
          >
            <Input
              label="Name"
              name="name"
              required
              maxLength={60}
              hint="Only you see it. To share the filters, send the page's address."
            />
          </FormButton>
        )
      )}
    </div>
  );
}

export function InboxControls({ filters, counts }: Props) {
  const { name } = useSession();
  const { view } = filters.values;
  const statuses = ['open', 'acknowledged', 'snoozed', 'unresolved', 'resolved', 'all'].map((status) => {
    const alerts = countIn(counts, { ...filters.values, status }, name);
    return [status, label(status) + (alerts > 0 ? ` (${count(alerts)})` : '')] as const;
  });
  return (
    <>
      <SearchFilter filters={filters} name="search" />
      <SelectFilter filters={filters} name="status" options={statuses} />
      <SelectFilter
        filters={filters}
        name="severity"
        options={choices(SEVERITIES.toReversed(), 'Any severity')}
      />
      <SelectFilter filters={filters} name="kind" options={choices(ALERT_KINDS, 'Any kind')} />
      {view !== 'mine' && view !== 'unassigned' && <OwnerFilter filters={filters} />}
      <SelectFilter
        filters={filters}
        name="sort"
        label="Order"
        options={[
          ['severity', 'Most serious first'],
          ['latest', 'Latest first'],
          ['oldest', 'Oldest first'],
        ]}
      />
    </>
  );
}
