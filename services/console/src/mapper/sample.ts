import type { ColumnMapping, FileSample } from '@notchwatch/api';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useEffect, useId, useState } from 'react';
import { send, withQuery, type Query } from '../api/client.ts';

/** The file is sent and read again for each change, so typing is waited out. */
const PAUSE_MS = 250;

export function fetchSample(file: File, query: Query, mapping?: ColumnMapping, signal?: AbortSignal) {
  const form = new FormData();
  if (mapping) form.append('mapping', JSON.stringify(mapping));
  form.append('file', file);
  return send<FileSample>('POST', withQuery('/uploads/sample', query), form, signal);
}

/** How a file is read. The last answer stays in view, as `behind`, until the next has come. */
export function useSample(file: File, query: Query, mapping?: ColumnMapping) {
  const id = useId();
  const wanted = JSON.stringify([query, mapping]);
  const [asked, setAsked] = useState(wanted);
  useEffect(() => {
    const timer = setTimeout(setAsked, PAUSE_MS, wanted);
    return () => clearTimeout(timer);
  }, [wanted]);
  const sample = useQuery({
    queryKey: ['sample', id, asked],
    queryFn({ signal }) {
      const [given, tried] = JSON.parse(asked) as [Query, ColumnMapping | null];
      return fetchSample(file, given, tried ?? undefined, signal);
    },
    placeholderData: keepPreviousData,
    staleTime: Infinity,
    gcTime: 0,
  });
  return { sample, behind: asked !== wanted || sample.isFetching };
}
