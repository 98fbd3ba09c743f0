import type { UseQueryResult } from '@tanstack/react-query';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import type { Paged, Query } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { useSession } from '../shell/session.ts';
import { Options, type Option } from './form.tsx';
import { Empty, Loaded } from './states.tsx';
import { Table, type TableProps } from './table.tsx';
import { count, label as wordsFor } from './words.ts';

const PAGE_SIZE = 50;

export interface Filters<Name extends string = string> {
  readonly values: Readonly<Record<Name, string>>;
  /** The values and the page, for the API. */
  readonly query: Query;
  readonly page: number;
  /** Whether any differs from its default. */
  readonly narrowed: boolean;
  set(changes: Partial<Record<Name, string>>): void;
  turnTo(page: number): void;
  clear(): void;
}

/** Filters and the page number, kept in the URL. A default is left out of it. */
export function useFilters<Name extends string>(defaults: Readonly<Record<Name, string>>): Filters<Name> {
  const [params, setParams] = useSearchParams();
  const usual: Readonly<Record<string, string>> = { ...defaults, page: '1' };
  const entries = Object.entries<string>(defaults).map(
    ([name, value]) => [name, params.get(name) ?? value] as const,
  );
  const values = Object.fromEntries(entries) as Record<Name, string>;
  const page = Math.max(1, Number.parseInt(params.get('page') ?? '', 10) || 1);

  function change(changes: Readonly<Record<string, string | undefined>>, replace: boolean): void {
    // From the address itself, which is ahead of `params` when two changes come within one render.
    const next = new URLSearchParams(location.search);
    for (const [name, value = ''] of Object.entries(changes)) {
      if (value === usual[name]) next.delete(name);
      else next.set(name, value);
    }
    setParams(next, { replace, preventScrollReset: replace });
  }
  return {
    values,
    page,
    query: { ...values, limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE },
    narrowed: entries.some(([name, value]) => name !== 'sort' && name !== 'order' && value !== usual[name]),
    set: (changes) => change({ ...changes, page: '1' }, true),
    turnTo: (to) => change({ page: String(to) }, false),
    clear: () => change(usual, true),
  };
}

interface FilterProps<Name extends string> {
  readonly filters: Filters<Name>;
  readonly name: NoInfer<Name>;
  /** By default its name, in words. */
  readonly label?: string;
}

const TYPING_PAUSE = 200;

export function SearchFilter<Name extends string>({
  filters,
  name,
  label = wordsFor(name),
  type = 'search',
}: FilterProps<Name> & { readonly type?: 'search' | 'date' }) {
  const applied = filters.values[name];
  const [typed, setTyped] = useState(applied);
  const apply = useEffectEvent((text: string) => {
    if (text !== applied) filters.set({ [name]: text } as Record<Name, string>);
  });
  useEffect(() => {
    const timer = setTimeout(() => apply(typed.trim()), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [typed]);
  useEffect(() => setTyped((text) => (text.trim() === applied ? text : applied)), [applied]);
  return (
    <input
      type={type}
      data-keys={type === 'search' ? 'f' : undefined}
      aria-label={label}
      placeholder={label}
      maxLength={200}
      value={typed}
      onChange={({ target }) => setTyped(target.value)}
    />
  );
}

export function SelectFilter<Name extends string>(
  props: FilterProps<Name> & { readonly options: readonly Option[] },
) {
  const { filters, name, label = wordsFor(name), options } = props;
  return (
    <select
      aria-label={label}
      value={filters.values[name]}
      onChange={({ target }) => filters.set({ [name]: target.value } as Record<Name, string>)}
    >
      <Options options={options} including={filters.values[name]} />
    </select>
  );
}

export function OwnerFilter({ filters }: { readonly filters: Filters<'owner'> }) {
  const { name } = useSession();
  const owners = useList<{ name: string }>('/owners').data?.items ?? [];
  const others = owners.map((owner) => owner.name).filter((owner) => owner !== name);
  return (
    <SelectFilter filters={filters} name="owner" options={[['', 'Any owner'], [name, 'Mine'], ...others]} />
  );
}

function Pager({ filters, total }: { readonly filters: Filters; readonly total: number }) {
  const { page } = filters;
  const first = (page - 1) * PAGE_SIZE;
  return (
    <footer className="pager">
      <span>
        {count(first + 1)}–{count(Math.min(first + PAGE_SIZE, total))} of {count(total)}
      </span>
      {total > PAGE_SIZE && (
        <>
          <button type="button" disabled={page === 1} onClick={() => filters.turnTo(page - 1)}>
            Previous
          </button>
          <button
            type="button"
            disabled={first + PAGE_SIZE >= total}
            onClick={() => filters.turnTo(page + 1)}
          >
            Next
          </button>
        </>
      )}
    </footer>
  );
}

interface ListProps<Item> {
  readonly query: UseQueryResult<Paged<Item>>;
  readonly filters: Filters;
  /** The filters' controls. */
  readonly controls?: ReactNode;
  /** What to say when there is nothing, and no filter is the cause. */
  readonly empty: ReactNode;
  /** What to say when a filter is. */
  readonly noMatch?: ReactNode;
}

/** One page of a list on the server, between its filters and its pager. */
export function List<Item>({
  query,
  filters,
  controls,
  empty,
  noMatch = <Empty title="Nothing matches these filters" />,
  children,
}: ListProps<Item> & { readonly children: (items: readonly Item[]) => ReactNode }) {
  function nothing(total: number): ReactNode {
    if (total === 0 && !filters.narrowed) return empty;
    if (total === 0) return noMatch;
    return (
      <Empty title="The list ends before this page">
        <button type="button" className="link" onClick={() => filters.turnTo(1)}>
          Go to the first page
        </button>
      </Empty>
    );
  }
  return (
    <div className="panel" aria-busy={query.isPlaceholderData}>
      {controls && (
        <div className="filters" role="search">
          {controls}
          {filters.narrowed && (
            <button type="button" className="link" onClick={() => filters.clear()}>
              Clear filters
            </button>
          )}
        </div>
      )}
      <Loaded query={query}>
        {({ items, total }) =>
          items.length === 0 ? (
            nothing(total)
          ) : (
            <>
              {children(items)}
              <Pager filters={filters} total={total} />
            </>
          )
        }
      </Loaded>
    </div>
  );
}

export function ListTable<Item>(props: ListProps<Item> & Omit<TableProps<Item>, 'rows'>) {
  return <List {...props}>{(rows) => <Table {...props} rows={rows} />}</List>;
}
