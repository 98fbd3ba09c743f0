import type { CauseJson, InboxPageJson } from '@notchwatch/api';
import { useQuery } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { get, type Query } from '../api/client.ts';
import { LIVE } from '../api/queries.ts';

/** As much of an alert as an operation on it needs. */
export type Member = CauseJson['members'][number];

/** A cause or, under one that has been opened, one of its subjects. */
export interface Row extends CauseJson {
  readonly id: string;
  readonly cause: string;
  readonly nested: boolean;
}

const SUBJECTS_SHOWN = 25;
const MOST_SUBJECTS = 1000;

interface Place {
  /** The filters that the rest belongs to. */
  readonly scope: string;
  /** The row that was last chosen, as it was then. */
  readonly last?: Row;
  readonly isClosed?: boolean;
  readonly opened?: string;
  /** The causes that came after the opened one when it was opened. */
  readonly belowOpened?: readonly string[];
  readonly subjectsShown?: number;
}

/** Outlives the page, so that coming back from an explanation finds the same row. */
let lastPlace: Place = { scope: '' };

/** A cause grows less serious as its subjects are dealt with. While it is open it must not sink, and take the analyst past others. */
function inPlace(causes: readonly CauseJson[], { opened, belowOpened = [] }: Place): readonly CauseJson[] {
  const from = causes.findIndex(({ key }) => key === opened);
  const to = causes.findIndex(({ key }) => belowOpened.includes(key));
  const cause = causes[from];
  return cause && to >= 0 && to < from ? causes.toSpliced(from, 1).toSpliced(to, 0, cause) : causes;
}

/** The rows on either side of one, nearest first. */
export const around = (rows: readonly Row[], at: number) => ({
  before: rows.slice(0, at).toReversed(),
  after: rows.slice(at + 1),
});

/** The rows in view, in order, with the one that is chosen and the cause that is opened. */
export function useRows(query: Query, causes: readonly CauseJson[]) {
  const scope = JSON.stringify({ ...query, since: undefined });
  const [kept, setKept] = useState(lastPlace);
  const place: Place = kept.scope === scope ? kept : { scope };
  useEffect(() => void (lastPlace = kept), [kept]);
  const change = (changes: Partial<Place>) =>
    setKept((last) => ({ ...(last.scope === scope && last), scope, ...changes }));

  const { opened, subjectsShown: limit = SUBJECTS_SHOWN } = place;
  const subjects = useQuery({
    queryKey: [LIVE, '/inbox', `${scope} ${opened}`, query.since, limit],
    queryFn: ({ signal }) =>
      get<InboxPageJson>('/inbox', { ...query, cause: opened, bySubject: true, offset: 0, limit }, signal),
    placeholderData: (last, asked) => (asked?.queryKey[2] === `${scope} ${opened}` ? last : undefined),
    enabled: opened !== undefined,
  });
  const rows = inPlace(causes, place).flatMap((cause): Row[] => [
    { ...cause, id: cause.key, cause: cause.key, nested: false },
    ...((cause.key === opened && subjects.data?.items) || []).map((subject) => ({
      ...subject,
      id: `${cause.key}\n${subject.key}`,
      cause: cause.key,
      nested: true,
    })),
  ]);
  const at = rows.findIndex(({ id }) => id === place.last?.id);
  // Once the row has left, its place is before the first of those that followed it.
  const followers = useRef<readonly string[]>(undefined);
  useEffect(() => {
    if (at >= 0) followers.current = rows.slice(at + 1).map(({ id }) => id);
  });
  const next =
    place.last && followers.current ? rows.findIndex(({ id }) => followers.current?.includes(id)) : 0;
  const gap = next < 0 ? rows.length : next;
  const chosen = place.isClosed ? undefined : (rows[at] ?? place.last);
  return {
    rows,
    /** A row that has left the list stays chosen, so that the next key cannot fall on one that nobody has read. */
    chosen,
    hasLeft: at < 0 && chosen !== undefined,
    /** Where the focus belongs, also once the row has been closed. */
    cursor: rows[at],
    ...(at >= 0 ? around(rows, at) : { before: rows.slice(0, gap).toReversed(), after: rows.slice(gap) }),
    opened,
    error: subjects.error,
    choose: (row: Row | undefined) => change(row ? { last: row, isClosed: false } : { isClosed: true }),
    open(cause: string | undefined) {
      const keys = rows.filter(({ nested }) => !nested).map(({ key }) => key);
      change({
        opened: cause,
        belowOpened: keys.slice(keys.indexOf(cause ?? '') + 1),
        subjectsShown: undefined,
      });
    },
    showMore:
      limit < Math.min(subjects.data?.total ?? 0, MOST_SUBJECTS) &&
      (() => change({ subjectsShown: Math.min(limit * 4, MOST_SUBJECTS) })),
  };
}
export type Rows = ReturnType<typeof useRows>;
