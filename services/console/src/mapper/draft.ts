import type { ColumnMapping, FileSample, TableDescription } from '@notchwatch/api';

export type Grid = NonNullable<FileSample['grid']>;

/** A mapping while it is being made. */
export interface Draft {
  /** Our column for each heading that has been settled, or "" for one that is not to be read. */
  readonly columns: Readonly<Record<string, string>>;
  readonly values: NonNullable<ColumnMapping['values']>;
  readonly constants: Readonly<Record<string, string>>;
  readonly dateOrder?: ColumnMapping['dateOrder'];
  readonly decimal?: ColumnMapping['decimal'];
}

/** A mapping names a column by its heading, so it cannot name one that has none, or the second of two that share one. */
export const canBeNamed = ({ columns }: Grid, position: number): boolean => {
  const heading = columns[position]?.heading;
  return Boolean(heading) && columns.findIndex((column) => column.heading === heading) === position;
};

/** Starts from the headings that are known, and from a saved mapping. A guess stays out until saving, so that it stays marked as one. */
export function draftOf(grid: Grid, table: TableDescription, saved?: ColumnMapping): Draft {
  const headings = new Set(grid.columns.map(({ heading }) => heading));
  const single = new Set(table.columns.flatMap(({ name, repeated }) => (repeated ? [] : name)));
  const pairs = [
    ...grid.columns.flatMap(({ heading, readAs = '', guessed }, at) =>
      single.has(readAs) && !guessed && canBeNamed(grid, at) ? [[heading, readAs] as const] : [],
    ),
    ...Object.entries(saved?.columns ?? {}).map(([column, heading]) => [heading, column] as const),
    ...(saved?.ignored ?? []).map((heading) => [heading, ''] as const),
  ];
  const { values = {}, constants = {}, dateOrder, decimal } = saved ?? {};
  return pairs
    .filter(([heading]) => headings.has(heading))
    .reduce<Draft>((draft, [heading, column]) => withColumn(draft, heading, column), {
      columns: {},
      values,
      constants,
      dateOrder,
      decimal,
    });
}

/** The draft as the mapper shows it. A guess that was left out of a mapping could fail on the next file, in silence. */
export function withGuesses(draft: Draft, grid: Grid): Draft {
  return grid.columns.reduce((all, { heading, readAs, guessed }, at) => {
    const isOpen = !Object.hasOwn(all.columns, heading) && !Object.values(all.columns).includes(readAs ?? '');
    return guessed && readAs && isOpen && canBeNamed(grid, at) ? withColumn(all, heading, readAs) : all;
  }, draft);
}

/** One of our columns is read from one heading, so any other gives it up. */
export function withColumn(draft: Draft, heading: string, column: string): Draft {
  const others = Object.entries(draft.columns).filter(([, other]) => !column || other !== column);
  return { ...draft, columns: Object.fromEntries([...others, [heading, column]]) };
}

/** With no word, the cell is read as it is written. */
export function withWord(draft: Draft, column: string, theirs: string, ours: string | undefined): Draft {
  const others = Object.entries(draft.values[column] ?? {}).filter(
    ([text]) => text.toLowerCase() !== theirs.toLowerCase(),
  );
  const words = Object.fromEntries(ours === undefined ? others : [...others, [theirs, ours]]);
  return { ...draft, values: { ...draft.values, [column]: words } };
}

/** Cells are translated whatever their case. */
export const wordFor = (draft: Draft, column: string, theirs: string): string | undefined =>
  Object.entries(draft.values[column] ?? {}).find(
    ([text]) => text.toLowerCase() === theirs.toLowerCase(),
  )?.[1];

const unlessEmpty = <Value>(entries: (readonly [string, Value])[]) =>
  entries.length > 0 ? Object.fromEntries(entries) : undefined;

/** Undefined until a column has been chosen. */
export function mappingOf(name: string, table: string, draft: Draft): ColumnMapping | undefined {
  const pairs = Object.entries(draft.columns);
  const columns = unlessEmpty(
    pairs.flatMap(([heading, column]) => (column ? [[column, heading] as const] : [])),
  );
  const ignored = pairs.flatMap(([heading, column]) => (column ? [] : heading));
  return (
    columns && {
      name,
      table,
      columns,
      ignored: ignored.length > 0 ? ignored : undefined,
      values: unlessEmpty(
        Object.entries(draft.values).filter(
          ([column, words]) => column in columns && Object.keys(words).length > 0,
        ),
      ),
      constants: unlessEmpty(Object.entries(draft.constants).filter(([, text]) => text.trim())),
      dateOrder: draft.dateOrder,
      decimal: draft.decimal,
    }
  );
}

/** A saved mapping that has most of its headings here, as when a sender has renamed one column. */
export function nearestMapping(grid: Grid, saved: readonly ColumnMapping[]): ColumnMapping | undefined {
  const headings = new Set(grid.columns.map(({ heading }) => heading));
  const share = ({ columns }: ColumnMapping) =>
    Object.values(columns).filter((heading) => headings.has(heading)).length / Object.keys(columns).length;
  return saved.filter((one) => share(one) > 0.5).toSorted((a, b) => share(b) - share(a))[0];
}

/** The file's name without its date and ending, and with a number if a mapping has that name already. */
export function freeName(file: string, saved: readonly ColumnMapping[]): string {
  const words = (file.split('/').at(-1) ?? '')
    .replace(/\.\w+( \[.*)?$/, '')
    .replace(/[\d_.\s-]+/g, ' ')
    .trim();
  const stem = words.slice(0, 100) || 'Layout';
  let name = stem;
  for (let n = 2; saved.some((one) => one.name === name); n++) name = `${stem} ${n}`;
  return name;
}
