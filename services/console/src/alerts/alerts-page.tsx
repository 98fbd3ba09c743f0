import type { CauseJson, InboxPageJson } from '@notchwatch/api';
import { useEffect, useRef } from 'react';
import { useSearchParams } from 'react-router';
import { useList } from '../api/queries.ts';
import { UnlessEmptyBook } from '../book/first-steps.tsx';
import { useSession } from '../shell/session.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { ExportLinks } from '../ui/export-links.tsx';
import { List, useFilters } from '../ui/list.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Notice } from '../ui/states.tsx';
import { count, plural, timeOf } from '../ui/words.ts';
import { AlertDetail } from './alert-detail.tsx';
import { InboxList } from './inbox-list.tsx';
import { KeyButton } from './operations.tsx';
import { around, useRows, type Row } from './rows.ts';
import { SelectionBar, useSelection } from './selection.tsx';
import { useTriage, type Triage } from './triage.ts';
import { countIn, DEFAULTS, InboxControls, queryOf, Views, type InboxFilters } from './views.tsx';
import { useVisit } from './visit.ts';

/** An empty list is no all-clear while alerts wait elsewhere, so it says how many do. */
function NothingHere({
  filters,
  counts,
}: Pick<InboxPageJson, 'counts'> & { readonly filters: InboxFilters }) {
  const { view, sort: _, ...others } = filters.values;
  if (Object.entries(others).some(([name, value]) => value !== DEFAULTS[name as keyof typeof others]))
    return <Empty title="Nothing matches these filters" />;
  const unresolved = counts.reduce((sum, { alerts }) => sum + alerts, 0);
  if (unresolved === 0)
    return (
      <UnlessEmptyBook>
        <Empty title="No unresolved alerts">New ones appear here as they arise.</Empty>
      </UnlessEmptyBook>
    );
  const titles: Partial<Record<string, string>> = {
    mine: 'None of your alerts is open',
    unassigned: 'Every open alert has an owner',
    new: 'Nothing is new since your last visit',
  };
  return (
    <Empty title={titles[view] ?? 'No alert is waiting for triage'}>
      <button
        type="button"
        className="link"
        onClick={() => filters.set({ view: 'all', status: 'unresolved' })}
      >
        {plural(unresolved, 'alert is', 'alerts are')} still unresolved
      </button>
    </Empty>
  );
}

function LastOutcome({ triage: { outcome, undo, dismiss } }: { readonly triage: Triage }) {
  return (
    <div aria-live="polite">
      {outcome && (
        <div className="panel row outcome">
          {outcome.failed ? <Notice tone="critical">{outcome.words}</Notice> : outcome.words}
          {outcome.undo && (
            <KeyButton keys="z" onClick={undo}>
              Undo
            </KeyButton>
          )}
          <button type="button" className="link" onClick={dismiss}>
            Dismiss
          </button>
        </div>
      )}
    </div>
  );
}

export function AlertsPage() {
  const { may, name } = useSession();
  const [params, setParams] = useSearchParams();
  const filters = useFilters(DEFAULTS);
  const visit = useVisit();
  const query = queryOf(filters, name, visit.since);
  const inbox = useList<CauseJson, InboxPageJson>('/inbox', query, visit.since !== undefined);
  const { items = [], counts = [], total = 0 } = inbox.data ?? {};

  const linked = params.get('alert');
  const listed = useRows(query, items);
  /** The alert that a link names gives way to the first row that is chosen. */
  function choose(row: Row | undefined): void {
    listed.choose(row);
    if (!linked) return;
    const rest = new URLSearchParams(location.search);
    rest.delete('alert');
    setParams(rest, { replace: true, preventScrollReset: true, flushSync: true });
  }
  const holding = listed.rows.findLastIndex(({ members }) => members.some(({ id }) => id === linked));
  const rows = {
    ...listed,
    choose,
    ...(linked && { chosen: undefined, hasLeft: false, cursor: listed.rows[holding] }),
    ...(holding >= 0 && around(listed.rows, holding)),
  };
  // Until the answer to new filters has come, the rows in view are those of the old, and no key may reach them.
  const triage = useTriage(
    inbox.isPlaceholderData && !rows.chosen ? { ...rows, before: [], after: [] } : rows,
  );
  const members = rows.rows.flatMap((row) => row.members);
  const selection = useSelection(query, members);
  const alertId = linked ?? rows.chosen?.lead.id;

  // The focus goes back to the list whenever what had it has gone, such as a row or a form.
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (document.activeElement !== document.body || !triage.outcome) return;
    (frame.current?.querySelector<HTMLElement>('.cursor > button') ?? frame.current)?.focus({
      preventScroll: true,
    });
  });

  // In a narrow window the alert takes the list's place, and must be read from its top.
  useEffect(() => {
    const [list, aside] = frame.current?.children ?? [];
    if (aside && !list?.checkVisibility()) aside.scrollIntoView();
  }, [alertId]);

  const fresh = countIn(counts, { view: 'new', status: 'open', owner: '' }, name);
  const lastVisit = visit.sinceAt ? `since your last visit, ${timeOf(visit.sinceAt)}` : 'to you';
  return (
    <Page
      title="Alerts"
      about={
        filters.values.subjectId
          ? `On ${filters.values.subjectId} only`
          : inbox.data && `${fresh > 0 ? count(fresh) : 'None'} new ${lastVisit}`
      }
      actions={
        <>
          {fresh > 0 && <ActionButton label="Mark all as seen" action={visit.catchUp} />}
          <ExportLinks route="/alerts" query={{ ...query, since: undefined, sort: 'severity' }} />
        </>
      }
    >
      <Views filters={filters} counts={counts} visit={visit} />
      <div className={alertId ? 'inbox reading' : 'inbox'} ref={frame} tabIndex={-1}>
        <List
          query={inbox}
          filters={filters}
          empty={<NothingHere filters={filters} counts={counts} />}
          noMatch={<NothingHere filters={filters} counts={counts} />}
          controls={<InboxControls filters={filters} counts={counts} />}
        >
          {() => (
            <>
              <div className="row inbox-head">
                {may.act && (
                  <input
                    type="checkbox"
                    aria-label="Select this page"
                    data-keys="X"
                    checked={selection.has(members)}
                    onChange={({ target }) => selection.tick(members, target.checked)}
                  />
                )}
                <small>{plural(total, 'cause')}</small>
                <span className="row push">
                  <KeyButton keys="k" onClick={() => triage.step(-1)}>
                    Up
                  </KeyButton>
                  <KeyButton keys="j" onClick={() => triage.step(1)}>
                    Down
                  </KeyButton>
                </span>
              </div>
              <InboxList
                rows={rows}
                selection={selection}
                triage={triage}
                isReading={alertId !== undefined}
              />
            </>
          )}
        </List>
        {alertId && (
          <aside className="stack" aria-label="The chosen alert" key={linked ?? rows.chosen?.id}>
            <AlertDetail
              row={rows.chosen}
              alertId={alertId}
              query={query}
              triage={triage}
              hasLeft={rows.hasLeft && !inbox.isFetching}
              keyed={selection.alerts.length === 0}
              onClose={() => triage.go(undefined)}
            />
          </aside>
        )}
      </div>
      <div className="stack tight dock">
        <LastOutcome triage={triage} />
        {selection.alerts.length > 0 && <SelectionBar selection={selection} query={query} triage={triage} />}
      </div>
    </Page>
  );
}
