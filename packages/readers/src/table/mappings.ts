import { quote, Refusal } from '../findings.ts';
import type { ColumnMapping } from '../reading.ts';
import type { TableKind } from './table-kind.ts';
import { headingKey } from './units.ts';

/** The mappings that find all of their headings among these. */
export function mappingsFor(
  headings: readonly string[],
  mappings: readonly ColumnMapping[],
): ColumnMapping[] {
  const keys = new Set(mappings.length > 0 ? headings.map(headingKey) : []);
  return mappings.filter(({ columns }) =>
    Object.values(columns).every((wanted) => keys.has(headingKey(wanted))),
  );
}

export function kindOf(mapping: ColumnMapping, kinds: readonly TableKind[]): TableKind {
  const kind = kinds.find(({ name }) => name === mapping.table);
  const fault = checkMapping(mapping, kinds);
  if (!kind || fault) throw new Refusal('bad-option', fault ?? '');
  return kind;
}

/** What is wrong with a mapping in itself, if anything. */
export function checkMapping(
  mapping: ColumnMapping,
  kinds: readonly { name: string; columns: object }[],
): string | undefined {
  const kind = kinds.find(({ name }) => name === mapping.table);
  const start = `the mapping ${quote(mapping.name)}`;
  if (!kind)
    return `${start} is for ${quote(mapping.table)}, which is not a table; use one of ${kinds.map(({ name }) => name).join(', ')}`;
  const named = Object.keys(mapping.columns);
  if (named.length === 0) return `${start} names no column`;
  const unknown = [...named, ...Object.keys(mapping.values ?? {})].find(
    (column) => !Object.hasOwn(kind.columns, column),
  );
  return (
    unknown &&
    `${start} names ${quote(unknown)}, which is not a column of ${kind.name}; use ${Object.keys(kind.columns).join(', ')}`
  );
}
