import * as store from '@notchwatch/store';
import { indexSubjects } from '@notchwatch/surveillance';
import { commandFor, subjectsIn, type Guard, type LoadWarning } from './warning.ts';

async function indexBook(sql: store.Sql) {
  const rows = await store.subjectLabels(sql);
  const survivors = new Map(rows.map(({ subjectId, mergedInto }) => [subjectId, mergedInto]));
  return { ...indexSubjects(rows), survivorOf: (id: string) => survivors.get(id) ?? id };
}

/** Points out a new subject whose id or name is nearly that of one in the book, or earlier in the load. */
export const nearSubjectWarnings: Guard = (sql) => {
  const seen = new Set<string>();
  let book: Awaited<ReturnType<typeof indexBook>> | undefined;
  return async (events) => {
    const unseen = subjectsIn(events).filter(({ subjectId }) => !seen.has(subjectId));
    if (unseen.length === 0) return [];
    const known = await store.subjectsInBook(
      sql,
      unseen.map(({ subjectId }) => subjectId),
    );
    const warnings: LoadWarning[] = [];
    for (const { subjectId, event, own } of unseen) {
      seen.add(subjectId);
      if (known.has(subjectId)) continue;
      // Most loads bring no new subject, and never read the book.
      book ??= await indexBook(sql);
      const name = own.flatMap(({ data }) => ('name' in data && data.name) || []).at(-1);
      const near = book.nearest({ subjectId, name });
      book.add({ subjectId, name });
      if (!near) continue;
      const other = book.survivorOf(near.subjectId);
      const theirs = `${near.otherText === near.subjectId ? 'id' : 'name'} of ${near.subjectId}`;
      const likeness =
        near.text === near.otherText ? `is the ${theirs}` : `is nearly "${near.otherText}", the ${theirs}`;
      const message = `${subjectId} is a new subject, and "${near.text}" ${likeness}. If they are one: ${commandFor('merge', subjectId, '--into', other)}`;
      warnings.push({ event, code: 'near-subject', message });
    }
    return warnings;
  };
};
