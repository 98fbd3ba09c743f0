import type { Section } from '@notchwatch/methodologies';
import type { MouseEvent, ReactNode } from 'react';
import { Panel } from './page.tsx';
import { formatRowCell } from './words.ts';

export interface Column<Row> {
  readonly label: ReactNode;
  readonly cell: (row: Row) => ReactNode;
  /** "number" is set to the right; "wide" takes the room that is left; "text" may wrap;
   * "minor" is left out in a narrow window. Others keep to one line. */
  readonly kind?: 'number' | 'wide' | 'text' | 'minor';
  /** The server's name for the order by this column. */
  readonly sort?: string;
  readonly hint?: string;
}

export interface Sorting {
  readonly by: string;
  readonly descending?: boolean;
  readonly choose: (by: string) => void;
}

export interface TableProps<Row> {
  readonly columns: readonly (Column<Row> | false)[];
  readonly rows: readonly Row[];
  readonly rowKey?: (row: Row) => string;
  readonly rowClass?: (row: Row) => string | undefined;
  readonly sorting?: Sorting;
  /** A click anywhere on a row follows its first link, and j and k move between those links. */
  readonly linked?: boolean;
}

function followFirstLink({ target, currentTarget }: MouseEvent<HTMLElement>): void {
  const onControl = target instanceof Element && target.closest('a, button, input, select, label');
  if (!onControl && !getSelection()?.toString()) currentTarget.querySelector('a')?.click();
}

/** So that a table with no link in it can be scrolled by keyboard. */
function focusableWhileItScrolls(frame: HTMLDivElement) {
  const observer = new ResizeObserver(() => {
    if (frame.scrollWidth > frame.clientWidth) frame.tabIndex = 0;
    else frame.removeAttribute('tabindex');
  });
  for (const element of [frame, ...frame.children]) observer.observe(element);
  return () => observer.disconnect();
}

function Heading<Row>({ column, sorting }: { readonly column: Column<Row>; readonly sorting?: Sorting }) {
  const { label, kind, sort, hint } = column;
  // A screen reader would announce an empty heading with each cell under it.
  if (label === '') return <td className={kind} />;
  const direction = sorting?.descending ? 'descending' : 'ascending';
  return (
    <th
      scope="col"
      className={kind}
      title={hint}
      aria-sort={sort && sort === sorting?.by ? direction : undefined}
    >
      {sort && sorting ? (
        <button type="button" onClick={() => sorting.choose(sort)}>
          {label}
        </button>
      ) : (
        label
      )}
    </th>
  );
}

export function Table<Row>({ columns, rows, rowKey, rowClass, sorting, linked }: TableProps<Row>) {
  const shown = columns.filter((column) => column !== false);
  return (
    <div className="scrolls" ref={focusableWhileItScrolls}>
      <table className={linked ? 'linked' : undefined}>
        <thead>
          <tr>
            {shown.map((column, at) => (
              <Heading key={at} column={column} sorting={sorting} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr
              key={rowKey?.(row) ?? index}
              className={rowClass?.(row)}
              onClick={linked ? followFirstLink : undefined}
            >
              {shown.map(({ cell, kind }, at) => (
                <td key={at} className={kind}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export type SectionRow = Section['rows'][number];

const LONG_TEXT = 24;

export const sectionColumns = ({ columns, rows }: Section): Column<SectionRow>[] =>
  columns
    .filter(({ key }) => rows.some((row) => (row[key] ?? null) !== null))
    .map((column) => {
      const long = rows.some((row) => String(row[column.key]).length > LONG_TEXT);
      return {
        label: column.label,
        kind: column.unit === 'text' ? (long ? 'text' : undefined) : 'number',
        cell(row) {
          const text = (row[column.key] ?? null) === null ? '' : formatRowCell(row, column);
          // A matrix puts the subject's own cell in brackets.
          return /^\[\S+]$/.test(text) ? <span className="own-cell">{text}</span> : text;
        },
      };
    });

/** One step of an explanation. `children`, such as a chart, come before its table. */
export function SectionPanel({
  section,
  children,
  ...table
}: Partial<TableProps<SectionRow>> & { readonly section: Section; readonly children?: ReactNode }) {
  return (
    <Panel title={section.title} aside={section.reference} note={section.note}>
      {children}
      <Table columns={sectionColumns(section)} rows={section.rows} {...table} />
    </Panel>
  );
}
