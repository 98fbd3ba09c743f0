import type { HoldingsReport } from '@notchwatch/events';

type Fact = readonly [path: string, value: unknown];

/** These follow from which columns were read, and so may differ between two readings of one filing. */
const DERIVED = new Set(['doubts', 'incomplete', 'securityId']);

/** Each role of support has a table of its own, and so a path of its own. */
function factsOf(value: unknown, path = ''): Fact[] {
  if (value === undefined) return [];
  if (typeof value !== 'object' || value === null) return [[path, value]];
  if (Array.isArray(value)) return value.flatMap((item) => factsOf(item, path));
  const own = 'role' in value ? `${path}.${String(value.role)}` : path;
  return Object.entries(value).flatMap(([name, field]) =>
    DERIVED.has(name) ? [] : factsOf(field, `${own}.${name}`),
  );
}

/** The report's own facts, and then each holding's. */
const partsOf = ({ holdings, ...rest }: HoldingsReport): Fact[][] => [
  factsOf(rest),
  ...holdings.map((holding) => factsOf(holding, 'holdings')),
];

/**
 * Whether a report says nothing that the full one does not, and lacks only what its source is known to have lost: whole
 * columns if it is incomplete, and rows if it misses its own totals. Any other difference makes it another filing.
 */
export function isCopyOf(copy: HoldingsReport, full: HoldingsReport): boolean {
  const mayLackRows =
    copy.doubts?.some(({ code }) => code === 'totals-differ') &&
    !full.doubts?.some(({ code }) => code === 'totals-differ');
  if (copy.holdings.length !== full.holdings.length && !mayLackRows) return false;
  const parts = partsOf(copy);
  const paths = new Set(parts.flat().map(([path]) => path));
  const textOf = (facts: readonly Fact[]) =>
    facts
      .filter(([path]) => !copy.incomplete || paths.has(path))
      .map((fact) => JSON.stringify(fact))
      .sort()
      .join();
  const unmatched = new Map<string, number>();
  for (const text of partsOf(full).map(textOf)) unmatched.set(text, (unmatched.get(text) ?? 0) + 1);
  return parts.map(textOf).every((text) => {
    const left = unmatched.get(text) ?? 0;
    unmatched.set(text, left - 1);
    return left > 0;
  });
}
