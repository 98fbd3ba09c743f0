import { subjectIdOf, type DomainEvent, type ProblemCode } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import type { Sql } from '@notchwatch/store';
import type { Rows } from '../loads/rows.ts';

export interface LoadWarning {
  readonly event: DomainEvent;
  readonly code: ProblemCode;
  readonly message: string;
}

/** Opened once for a load, and then given the events of each of its files in turn. */
export type Guard = (sql: Sql) => (events: readonly DomainEvent[], rows: Rows) => Promise<LoadWarning[]>;

/** Each subject that the events name, with its first event and all of them. */
export const subjectsIn = (events: readonly DomainEvent[]) =>
  [...groupBy(events, subjectIdOf)].flatMap(([subjectId, own]) =>
    subjectId && own[0] ? [{ subjectId, event: own[0], own }] : [],
  );

/** Ids are users' text, and the command is there to be pasted into a shell. */
function shellWord(word: string): string {
  if (/^[\w.,:/@+=-]+$/.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", `'\\''`)}'` : `"${word}"`;
}

export function commandFor(verb: string, subjectId: string, ...options: string[]): string {
  const words = subjectId.startsWith('-') ? [...options, '--', subjectId] : [subjectId, ...options];
  return `notchwatch subjects ${verb} ${words.map(shellWord).join(' ')}`;
}
