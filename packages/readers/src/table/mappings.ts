import { quote, Refusal } from '../findings.ts';
import type { ColumnMapping } from '../reading.ts';
import type { Column, TableKind } from './table-kind.ts';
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

/** The positions of the headings that a mapping keeps from being read. */
export function ignoredAmong(headings: readonly string[], mapping: ColumnMapping | undefined): number[] {
  if (!mapping?.ignored) return [];
  const keys = new Set(mapping.ignored.map(headingKey));
  return headings.flatMap((heading, position) => (keys.has(headingKey(heading)) ? position : []));
}

/** A date or an amount that is the same in every file would make each new report look like an old one. */
export const mayBeConstant = ({ type, required, repeated, memo }: Partial<Column>): boolean =>
  /^(text|currency|country|flag)$/.test(type ?? '') && !required && !repeated && !memo;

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
  const constants = Object.keys(mapping.constants ?? {});
  const unknown = [...named, ...Object.keys(mapping.values ?? {}), ...constants].find(
    (column) => !Object.hasOwn(kind.columns, column),
  );
  if (unknown)
    return `${start} names ${quote(unknown)}, which is not a column of ${kind.name}; use ${Object.keys(kind.columns).join(', ')}`;
  const varying = Object.entries(kind.columns).find(
    ([name, column]) => constants.includes(name) && !mayBeConstant(column as Partial<Column>),
  );
  return varying && `${start} gives a constant for ${varying[0]}, which must come from each file`;
}
