import type { EventJson, Receipt, SubjectDetailJson } from '@notchwatch/api';
import type { MethodologyDescription } from '@notchwatch/methodologies';
import { keepPreviousData, useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { useRef } from 'react';
import { FieldFaults } from '../ui/faults.ts';
import { get, hasStatus, path, post, type Paged, type Query } from './client.ts';

/** The key of every answer that a new audit entry may change. A costly query takes another, and is left alone. */
export const LIVE = 'live';
/** A rescore that moves no alert adds nothing to the audit trail, so live answers are also read again this often. */
export const REREAD_MS = 30_000;

export function useGet<Answer>(route: string, query?: Query, enabled = true) {
  return useQuery({
    queryKey: [LIVE, route, query],
    queryFn: ({ signal }) => get<Answer>(route, query, signal),
    enabled,
  });
}

/** A page of a list. The page before stays in view until the next has come. */
export function useList<Item, More = unknown>(
  route: string,
  query?: Query,
  enabled = true,
  refetchInterval = REREAD_MS,
) {
  return useQuery({
    queryKey: [LIVE, route, query],
    queryFn: ({ signal }) => get<Paged<Item> & More>(route, query, signal),
    placeholderData: keepPreviousData,
    refetchInterval,
    enabled,
  });
}

/** A change on the server. What is in view is read again afterwards, and after a conflict too. */
export function useChange<Input = void, Answer = unknown>(change: (input: Input) => Promise<Answer>) {
  const client = useQueryClient();
  return useMutation({ mutationFn: change, onSettled: () => client.invalidateQueries({ queryKey: [LIVE] }) });
}

/**
 * Sends a change with the version that was in view when the form opened: following live updates would hide a conflict.
 * Once a conflict has been shown, the next try goes with the version that is in view then.
 */
export function useSeen<Version>(current: Version) {
  const seen = useRef<Version | undefined>(current);
  return <Answer>(change: (version: Version) => Promise<Answer>): Promise<Answer> =>
    change((seen.current ??= current)).catch((error: unknown) => {
      if (hasStatus(error, 409)) seen.current = undefined;
      throw error;
    });
}

export type SubjectDetail = SubjectDetailJson;

export function useSubject(subjectId: string) {
  const route = path`/subjects/${subjectId}`;
  return useQuery({
    queryKey: [LIVE, route],
    queryFn: ({ signal }) => get<SubjectDetail>(route, {}, signal),
    refetchInterval: ({ state: { data } }) => (data?.stale && !data.failure ? 1000 : REREAD_MS),
  });
}

export function useMethodologies(): readonly MethodologyDescription[] {
  const { data } = useQuery({
    queryKey: ['methodologies'],
    queryFn: () => get<MethodologyDescription[]>('/methodologies'),
    staleTime: Infinity,
  });
  return data ?? [];
}

export const useMethodology = (id: string | null | undefined): MethodologyDescription | undefined =>
  useMethodologies().find((methodology) => methodology.id === id);

/** A refusal of files or events comes as a receipt too. */
export const receiptOf = (answer: Promise<Receipt>): Promise<Receipt> =>
  answer.catch((error: unknown) => {
    if (hasStatus(error, 422) && error.body instanceof Object && 'files' in error.body)
      return error.body as Receipt;
    throw error;
  });

/** The events of one type that count for a subject, in order of effect. */
export const countedEvents = (events: readonly EventJson[]): EventJson[] =>
  events
    .filter(({ retractedAt }) => !retractedAt)
    .toSorted(
      (a, b) =>
        a.effectiveDate.localeCompare(b.effectiveDate) ||
        a.revision - b.revision ||
        Number(a.sequence) - Number(b.sequence),
    );

/** "data.tranches[0].balance" is the field "tranches/0/balance", and the event's date the field "date". */
const fieldAt = (column = ''): string =>
  column === 'effectiveDate'
    ? 'date'
    : column
        .replace(/^data\b\.?/, '')
        .replaceAll(']', '')
        .replace(/[.[]/g, '/');

/** Stores one event and waits for its rescoring. A refusal is thrown, with its causes by field. */
export async function postEvent(
  type: string,
  effectiveDate: string,
  data: object,
  revision?: number,
): Promise<Receipt> {
  // Without an id of its own, going back to an earlier value on the same day would count as a repeat.
  const id = `console-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;
  const receipt = await receiptOf(post('/events?wait=true', { id, type, effectiveDate, revision, data }));
  if (receipt.accepted) return receipt;
  const problems = receipt.files.flatMap((file) => file.problems);
  throw new FieldFaults(
    ...problems
      .filter(({ severity }) => severity === 'error')
      .map(({ column, message }) => [fieldAt(column), message] as const),
  );
}
