import type { VisitJson } from '@notchwatch/api';
import { useQuery, useQueryClient } from '@tanstack/react-query';
import { useEffect } from 'react';
import { post, send } from '../api/client.ts';

const KEY = ['visit'];
const AT_MOST_EVERY_MS = 10_000;

/** Where the last visit ended, and the saved filters. Only a person's keys and clicks prolong a visit, not a window left open. */
export function useVisit() {
  const client = useQueryClient();
  const { data, error } = useQuery({
    queryKey: KEY,
    queryFn: () => post<VisitJson>('/inbox/visit'),
    refetchOnReconnect: false,
  });
  useEffect(() => {
    function stay(): void {
      const last = client.getQueryState(KEY)?.dataUpdatedAt ?? 0;
      if (Date.now() - last > AT_MOST_EVERY_MS)
        void client.invalidateQueries({ queryKey: KEY }, { cancelRefetch: false });
    }
    const signs = ['keydown', 'pointerdown'];
    for (const sign of signs) document.addEventListener(sign, stay);
    return () => {
      for (const sign of signs) document.removeEventListener(sign, stay);
    };
  }, [client]);
  const keep = (visit: VisitJson) => client.setQueryData(KEY, visit);
  return {
    /** Without an answer, everything counts as new. */
    since: data?.since ?? (error ? '0' : undefined),
    sinceAt: data?.sinceAt,
    savedFilters: data?.savedFilters ?? [],
    catchUp: () => post<VisitJson>('/inbox/visit', { caughtUp: true }).then(keep),
    saveFilter: (name: string | undefined, query: string | null) =>
      send<VisitJson>('PUT', '/inbox/filters', { name, query }).then(keep),
  };
}
export type Visit = ReturnType<typeof useVisit>;
