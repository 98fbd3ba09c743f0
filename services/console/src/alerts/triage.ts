import type { AlertJson } from '@notchwatch/api';
import { useLayoutEffect, useRef, useState } from 'react';
import { post, type Paged } from '../api/client.ts';
import { useChange } from '../api/queries.ts';
import { plural } from '../ui/words.ts';
import type { Member, Row, Rows } from './rows.ts';

const DONE = {
  acknowledge: 'Acknowledged',
  snooze: 'Snoozed',
  resolve: 'Resolved',
  reopen: 'Reopened',
  assign: 'Assigned',
  comment: 'Added the note to',
} as const;
export type Operation = keyof typeof DONE;

/** After these the analyst is done with the row, so the next is chosen. They are undone by reopening. */
const DISPOSALS: readonly Operation[] = ['acknowledge', 'snooze', 'resolve'];
/** A row that leaves the list within this long of the analyst's own change has left because of it. */
const OWN_CHANGE_MS = 5000;

const markOf = ({ id, version }: Member): string => `${id} ${version}`;

interface Outcome {
  readonly words: string;
  readonly failed?: boolean;
  readonly undo?: { readonly alerts: readonly Member[]; readonly row?: Row };
}

/** Moves through the rows, acts on alerts, and keeps the analyst's place while the list changes under them. */
export function useTriage({ before, after, chosen, hasLeft, choose }: Rows) {
  /** The versions that an operation has been sent for. The list shows them until it is read again. */
  const [sent, setSent] = useState<ReadonlySet<string>>(new Set());
  const [outcome, setOutcome] = useState<Outcome>();
  const changedAt = useRef(-Infinity);
  const latest = useRef(0);

  const unsent = (alerts: readonly Member[], marks = sent) =>
    alerts.filter((alert) => !marks.has(markOf(alert)));
  const neighbour = (step: 1 | -1, marks = sent): Row | undefined =>
    (step > 0 ? after : before).find(({ members }) => unsent(members, marks).length > 0);
  function go(row: Row | undefined): void {
    changedAt.current = -Infinity;
    choose(row);
  }
  const moveOn = (marks = sent) => go(neighbour(1, marks) ?? neighbour(-1, marks));
  useLayoutEffect(() => {
    if (hasLeft && performance.now() - changedAt.current < OWN_CHANGE_MS) moveOn();
  });

  async function send(operation: Operation, alerts: readonly Member[], fields?: object): Promise<void> {
    const turn = ++latest.current;
    setOutcome((last) => (last?.failed ? last : undefined));
    const { items } = await post<Paged<AlertJson>>('/alerts/operations', {
      operation,
      ...fields,
      alerts: alerts.map(({ id, version }) => ({ id, version })),
    });
    const undo = DISPOSALS.includes(operation) ? { alerts: items, row: chosen } : undefined;
    const words = `${DONE[operation]} ${plural(items.length, 'alert')}.`;
    // Undo must mean the last key that was pressed, whichever answer comes last. A refusal stays until it is dismissed.
    if (turn === latest.current) setOutcome((last) => (last?.failed ? last : { words, undo }));
  }

  function settle(operation: Operation, alerts: readonly Member[]): void {
    if (operation === 'comment') return;
    const marks = new Set([...sent, ...alerts.map(markOf)]);
    setSent((last) => new Set([...last, ...marks]));
    const covers = chosen?.members.some(({ id }) => alerts.some((alert) => alert.id === id));
    const isLeft = chosen && operation !== 'acknowledge' && unsent(chosen.members, marks).length > 0;
    if (covers && !isLeft && DISPOSALS.includes(operation)) moveOn(marks);
    else changedAt.current = performance.now();
  }

  const change = useChange(([operation, alerts, fields]: Parameters<typeof send>) =>
    send(operation, alerts, fields).catch((error: unknown) => {
      const refused = new Set(alerts.map(markOf));
      setSent((last) => new Set([...last].filter((mark) => !refused.has(mark))));
      setOutcome({
        failed: true,
        words: `Nothing was saved. ${error instanceof Error ? error.message : ''}`,
      });
      throw error;
    }),
  );
  /** Moves on without waiting for the answer, so that keys can follow each other as fast as they are pressed. */
  function atOnce(operation: Operation, alerts: readonly Member[], fields?: object): void {
    const waiting = unsent(alerts);
    if (waiting.length === 0) return;
    change.mutate([operation, waiting, fields]);
    settle(operation, waiting);
  }
  return {
    outcome,
    go,
    atOnce,
    dismiss: () => setOutcome(undefined),
    isLeaving: ({ members }: Row) => unsent(members).length === 0,
    step(by: 1 | -1) {
      const next = neighbour(by);
      if (next) go(next);
    },
    /** For a form, which stays open if it is refused. */
    fromForm: (operation: Operation, alerts: readonly Member[], fields?: object) =>
      send(operation, alerts, fields).then(() => settle(operation, alerts)),
    /** Something else has been done that may take the chosen row off the list. */
    report(words: string) {
      changedAt.current = performance.now();
      setOutcome({ words });
    },
    undo: () => {
      if (!outcome?.undo) return;
      atOnce('reopen', outcome.undo.alerts);
      go(outcome.undo.row);
    },
  };
}
export type Triage = ReturnType<typeof useTriage>;
