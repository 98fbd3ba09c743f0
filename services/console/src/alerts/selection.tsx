import type { AlertJson } from '@notchwatch/api';
import { useState } from 'react';
import { get, type Paged, type Query } from '../api/client.ts';
import { useChange, useList } from '../api/queries.ts';
import { Refusal } from '../ui/states.tsx';
import { count, plural } from '../ui/words.ts';
import { AlertOperations } from './operations.tsx';
import type { Member } from './rows.ts';
import type { Triage } from './triage.ts';

/** As many as the API takes at once. */
const MOST_SELECTED = 1000;

/** The ticked alerts, each as it is in view, or else as it last was. Other filters start with none. */
export function useSelection(query: Query, inView: readonly Member[]) {
  const scope = JSON.stringify({ ...query, since: undefined, offset: undefined, sort: undefined });
  const [ticked, setTicked] = useState({ scope, alerts: [] as readonly Member[] });
  const current = new Map(inView.map((alert) => [alert.id, alert]));
  const alerts = ticked.scope === scope ? ticked.alerts.map((alert) => current.get(alert.id) ?? alert) : [];
  const ids = new Set(alerts.map(({ id }) => id));
  const replace = (next: readonly Member[]) => setTicked({ scope, alerts: next.slice(0, MOST_SELECTED) });
  return {
    alerts,
    replace,
    has: (some: readonly Member[]) => some.length > 0 && some.every(({ id }) => ids.has(id)),
    tick(some: readonly Member[], on: boolean) {
      const given = new Map(some.map((alert) => [alert.id, alert]));
      replace([...alerts.filter(({ id }) => !given.has(id)), ...(on ? given.values() : [])]);
    },
  };
}
export type Selection = ReturnType<typeof useSelection>;

interface BarProps {
  readonly selection: Selection;
  readonly query: Query;
  readonly triage: Triage;
}

export function SelectionBar({ selection: { alerts, replace }, query, triage }: BarProps) {
  const matching = { ...query, sort: 'severity', since: undefined, offset: 0 };
  const total = useList('/alerts', { ...matching, limit: 1 }).data?.total ?? 0;
  const selectAll = useChange(async () =>
    replace((await get<Paged<AlertJson>>('/alerts', { ...matching, limit: MOST_SELECTED })).items),
  );
  return (
    <div className="panel padded row selection" role="toolbar" aria-label="Selected alerts">
      <strong>{plural(alerts.length, 'alert')} selected</strong>
      {alerts.length === MOST_SELECTED && total > MOST_SELECTED && (
        <span className="muted">That is the most at one time.</span>
      )}
      {alerts.length < Math.min(total, MOST_SELECTED) && (
        <button type="button" className="link" onClick={() => selectAll.mutate()}>
          Select {total > MOST_SELECTED ? `the first ${count(MOST_SELECTED)}` : `all ${count(total)}`}
        </button>
      )}
      <button type="button" className="link" data-keys="Escape" onClick={() => replace([])}>
        Select none
      </button>
      <div className="push">
        <AlertOperations keyed alerts={alerts} triage={triage} onDone={() => replace([])} />
      </div>
      <Refusal error={selectAll.error} />
    </div>
  );
}
