import type { AlertJson } from '@notchwatch/api';
import { useState } from 'react';
import { get, type Paged, type Query } from '../api/client.ts';
import { useChange } from '../api/queries.ts';
import { Refusal } from '../ui/states.tsx';
import { count } from '../ui/words.ts';
import { AlertOperations } from './operations.tsx';

/** As many as the API takes at once. */
const MOST_SELECTED = 1000;

/** The ticked alerts, each as it is in view, or else as it last was. Other filters start with none. */
export function useSelection(query: Query, inView: readonly AlertJson[]) {
  const scope = JSON.stringify({ ...query, offset: undefined, sort: undefined });
  const [ticked, setTicked] = useState({ scope, alerts: [] as readonly AlertJson[] });
  const alerts =
    ticked.scope === scope
      ? ticked.alerts.map((alert) => inView.find(({ id }) => id === alert.id) ?? alert)
      : [];
  const replace = (next: readonly AlertJson[]) => setTicked({ scope, alerts: next.slice(0, MOST_SELECTED) });
  return {
    alerts,
    replace,
    has: (alert: AlertJson) => alerts.some(({ id }) => id === alert.id),
    tick: (some: readonly AlertJson[], on: boolean) =>
      replace([...alerts.filter(({ id }) => !some.some((alert) => alert.id === id)), ...(on ? some : [])]),
  };
}

interface BarProps {
  readonly selection: ReturnType<typeof useSelection>;
  readonly query: Query;
  readonly total: number;
}

export function SelectionBar({ selection: { alerts, replace }, query, total }: BarProps) {
  const selectAll = useChange(async () =>
    replace((await get<Paged<AlertJson>>('/alerts', { ...query, limit: MOST_SELECTED, offset: 0 })).items),
  );
  if (alerts.length === 0) return null;
  return (
    <div className="panel padded row selection" role="toolbar" aria-label="Selected alerts">
      <strong>{count(alerts.length)} selected</strong>
      {alerts.length < Math.min(total, MOST_SELECTED) && (
        <button type="button" className="link" onClick={() => selectAll.mutate()}>
          Select {total > MOST_SELECTED ? `the first ${count(MOST_SELECTED)}` : `all ${count(total)}`}
        </button>
      )}
      <button type="button" className="link" onClick={() => replace([])}>
        Select none
      </button>
      <div className="push">
        <AlertOperations alerts={alerts} onDone={() => replace([])} />
      </div>
      <Refusal error={selectAll.error} />
    </div>
  );
}
