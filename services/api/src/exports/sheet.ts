import { inWords } from '@notchwatch/methodologies';

export type Row = Readonly<Record<string, unknown>>;
export type Cell = string | number | undefined;

export interface SheetColumn {
  readonly heading: string;
  /** How a workbook shows it. Text that is not of this kind stays text. */
  readonly kind?: 'date' | 'time' | 'share' | 'amount';
}

/** A table for people: plain headings, and one value in each cell. */
export interface Sheet {
  readonly name: string;
  readonly columns: readonly SheetColumn[];
  readonly rows: readonly (readonly Cell[])[];
}

/** One field of the rows. It may take several columns. */
export interface Field {
  readonly key: string;
  readonly label?: string;
  readonly unit?: string;
}

/** The fields whose names would not do as headings. */
const HEADINGS = new Map([
  ['asOf', 'Report date'],
  ['at', 'Time'],
  ['holds', 'Condition holds'],
  ['outcome', 'Indicated outcome'],
  ['trancheId', 'Tranche'],
]);
/** A key may be data, such as a rating or a tranche, and then stands as it is. */
const wordsFor = (key: string): string =>
  HEADINGS.get(key) ?? (/^[a-z][a-zA-Z\d]+$/.test(key) ? inWords(key) : key);

const UNITS = new Map([['days', ' (days)']]);

function kindOf(key: string, unit?: string): SheetColumn['kind'] {
  if (unit === 'share' || unit === 'amount') return unit;
  if (/^at$|At$/.test(key)) return 'time';
  if (/^(date|asOf|since)$|(Date|On|Until)$/.test(key)) return 'date';
  if (unit) return undefined;
  if (/(share|shareMedian|margin|weakerThan)$/i.test(key)) return 'share';
  return /amount$/i.test(key) ? 'amount' : undefined;
}

/** A longer list within a row is given as a count, since it would make the sheet too wide to read. */
const LONGEST_SPREAD = 20;
const INSTANT = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)(\.\d+)?Z$/;

/** Right as far as `LONGEST_SPREAD`. */
const ordinal = (place: number): string => `${place}${['st', 'nd', 'rd'][place - 1] ?? 'th'}`;

/** Each single value within a value, with the words that lead to it and the name of its own field. */
function* leavesOf(
  value: unknown,
  heading: string,
  key: string,
): Generator<[string, string, string | number]> {
  if (typeof value === 'string' || typeof value === 'number') yield [heading, key, value];
  else if (typeof value === 'boolean') yield [heading, key, value ? 'Yes' : 'No'];
  else if (Array.isArray(value)) {
    if (value.length > LONGEST_SPREAD) yield [`${heading}: how many`, '', value.length];
    else
      for (const [at, one] of value.entries())
        yield* leavesOf(one, at ? `${heading} (${ordinal(at + 1)})` : heading, key);
  } else if (value instanceof Object) {
    for (const [name, part] of Object.entries(value))
      yield* leavesOf(part, `${heading}: ${wordsFor(name)}`, name);
  }
}

/** Gathers rows into a sheet. What is nested in a field is spread over columns beside one another. */
export function sheetBuilder(name: string, fields: readonly Field[]) {
  const spreads = fields.map(({ key, label = wordsFor(key), unit }) => ({
    key,
    unit,
    heading: label + (UNITS.get(unit ?? '') ?? ''),
    columns: new Map<string, SheetColumn & { readonly place: number }>(),
  }));
  const rows: Cell[][] = [];
  let width = 0;

  function columnIn({ columns, unit }: (typeof spreads)[number], heading: string, key: string) {
    let column = columns.get(heading);
    if (!column) {
      const kind = kindOf(key, unit);
      columns.set(
        heading,
        (column = { heading: kind === 'time' ? `${heading} (UTC)` : heading, kind, place: width++ }),
      );
    }
    return column;
  }

  return {
    add(row: Row): void {
      const cells: Cell[] = [];
      for (const spread of spreads) {
        for (const [heading, key, value] of leavesOf(row[spread.key], spread.heading, spread.key)) {
          const { place, kind } = columnIn(spread, heading, key);
          cells[place] =
            kind === 'time' && typeof value === 'string' ? value.replace(INSTANT, '$1 $2') : value;
        }
      }
      rows.push(cells);
    },
    get length() {
      return rows.length;
    },
    sheet(): Sheet {
      const columns = spreads.flatMap((spread) =>
        spread.columns.size > 0
          ? [...spread.columns.values()]
          : [columnIn(spread, spread.heading, spread.key)],
      );
      for (const [at, cells] of rows.entries()) rows[at] = columns.map(({ place }) => cells[place]);
      return { name, columns, rows };
    },
  };
}

export function sheetOf(name: string, fields: readonly Field[], rows: readonly Row[]): Sheet {
  const builder = sheetBuilder(name, fields);
  for (const row of rows) builder.add(row);
  return builder.sheet();
}
