import type { Cell, Headroom, Unit } from './assessment.ts';

export const percent = (share: number, digits = 1): string => `${(share * 100).toFixed(digits)}%`;

const grouped = (value: number): string => value.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ',');

const FORMATS: Readonly<Record<Unit, (value: number) => string>> = {
  text: String,
  number: (value) => (Math.abs(value) >= 10_000 ? grouped(value) : String(Number(value.toPrecision(4)))),
  share: (value) =>
    value !== 0 && Math.abs(value) < 0.001 ? `${Number((value * 100).toPrecision(2))}%` : percent(value),
  days: (value) => `${Number(value.toFixed(2))} days`.replace(/^1 days$/, '1 day'),
  amount: grouped,
  ratio: (value) => `${value.toFixed(2)}×`,
  nav: (value) => value.toFixed(4),
};

export function formatCell(value: Cell | undefined, unit: Unit): string {
  return typeof value === 'number' ? FORMATS[unit](value) : (value ?? '–');
}

/** A section's cell, in the row's own unit where it states one. */
export function formatRowCell(
  row: Readonly<Record<string, Cell>>,
  column: { key: string; unit: Unit },
): string {
  const own = column.unit === 'number' && typeof row.unit === 'string' && Object.hasOwn(FORMATS, row.unit);
  return formatCell(row[column.key], own ? (row.unit as Unit) : column.unit);
}

/** A trigger or a covenant has no threshold left once it is breached. Any other measure with none is in its worst band. */
export const isBreached = ({ metric, label, threshold }: Headroom): boolean =>
  threshold === null && (metric.startsWith('trigger:') || label.endsWith(' covenant'));

export const formatThreshold = (headroom: Headroom): string =>
  isBreached(headroom) ? 'breached' : formatCell(headroom.threshold, headroom.unit);

/** "A, B, C and 4 more". */
export function listOf(items: readonly string[], most = 5): string {
  if (items.length > most) return `${items.slice(0, most).join(', ')} and ${items.length - most} more`;
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

const ABBREVIATIONS = /\b(wam|wal|nav|aum|ltv|noi|pml|dscr|abcp|vrdn|reit|pd|url|id|lei|cik|isin)\b/g;

/** "scorecard-drift", "rating.assigned" or "assignedRating" as a person would write it. */
export function inWords(code: string): string {
  const words = code
    .replace(/([a-z])([A-Z\d])|(\d)([A-Z])/g, '$1$3 $2$4')
    .replace(/[-._]/g, ' ')
    .toLowerCase()
    .replace(ABBREVIATIONS, (word) => word.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
}
