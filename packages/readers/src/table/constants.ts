import { quote, Refusal, type Findings } from '../findings.ts';
import type { ReadOptions } from '../reading.ts';
import type { TableParts } from './fallbacks.ts';
import type { Header } from './header.ts';

/** The load's options, with what the table's mapping says where they are silent. */
export function optionsUnder(header: Header, options: ReadOptions, findings: Findings): ReadOptions {
  const { mapping, kind, positions } = header;
  if (!mapping) return options;
  const [, subject] =
    Object.entries(mapping.constants ?? {}).find(
      ([name]) => kind.columns[name]?.fallback === 'subject' && !positions.has(name),
    ) ?? [];
  // Another subject's file may have the same headings, and would replace this one's report.
  if (subject !== undefined && options.subject === undefined)
    findings.warn(
      `is read as ${quote(subject)}, as the mapping ${quote(mapping.name)} says of every file with these headings; if it is another subject's, give --subject`,
    );
  return {
    ...options,
    subject: options.subject ?? subject,
    dateOrder: options.dateOrder ?? mapping.dateOrder,
    decimal: options.decimal ?? mapping.decimal,
  };
}

/** Gives each row the mapping's constants, where it has no value of its own. */
export function fillConstants(parts: TableParts, rows: readonly Record<string, unknown>[]): void {
  const { header, cells, findings } = parts;
  for (const [name, text] of Object.entries(header.mapping?.constants ?? {})) {
    const column = header.kind.columns[name];
    if (!column || column.fallback) continue;
    const value = cells.reader(column.type, -1)(text, header.index);
    if (typeof value === 'object' || value === undefined)
      throw new Refusal('bad-option', `the mapping's constant for ${name}, ${quote(text)}, cannot be read`);
    findings.layout[name] ??= `${text} (no column; from the mapping)`;
    for (const row of rows) row[name] ??= value;
  }
}
