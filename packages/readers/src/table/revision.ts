import { BuiltEvent } from '../validate.ts';
import type { Located, TableKind } from './table-kind.ts';

const REVISION = { type: 'number', incidental: true, holds: /^\d+(\.0+)?$/ } as const;

/** Gives a kind of table the column `revision`. An event that is made of several rows takes the highest. */
export function withRevision(kind: TableKind): TableKind {
  if (kind.annex) return kind;
  const build: TableKind['build'] = (table) => {
    if (!table.heading('revision')) return kind.build(table);
    const byLine = new Map(table.rows.map((row) => [row.line, Number(row.revision ?? 0)]));
    kind.build({
      ...table,
      emit(given, from = []) {
        const rows: readonly Located[] = 'line' in from ? [from] : from;
        const revisions = rows.map(({ line }) => byLine.get(line) ?? 0);
        // A negative one is passed on, for the event's schema to refuse.
        const stated = revisions.find((one) => one < 0) ?? revisions.reduce((a, b) => Math.max(a, b), 0);
        const event = (given instanceof BuiltEvent ? given.event : given) as { revision?: number };
        // Some kinds number the events of one day themselves, and that order is kept.
        table.emit(stated !== 0 ? { ...event, revision: stated + (event.revision ?? 0) } : given, from);
      },
    });
  };
  return { ...kind, columns: { ...kind.columns, revision: REVISION }, build };
}
