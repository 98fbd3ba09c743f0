import { eastAsianWidth } from 'get-east-asian-width';

export interface Column<Row> {
  readonly heading: string;
  readonly cell: (row: Row) => string | number | null | undefined;
  readonly right?: boolean;
}

const GAP = '  ';
const NARROWEST_WRAP = 40;

function widthOf(text: string): number {
  let width = 0;
  for (const character of text)
    width += /\p{Mn}/u.test(character) ? 0 : eastAsianWidth(character.codePointAt(0) ?? 0);
  return width;
}

function wrap(text: string, width: number): string[] {
  const lines = [''];
  for (const word of text.split(' ')) {
    const line = lines.pop() ?? '';
    if (line && widthOf(`${line} ${word}`) > width) lines.push(line, word);
    else lines.push(line ? `${line} ${word}` : word);
  }
  return lines;
}

/** Aligned columns. On a terminal the last one wraps; into a pipe each row is one line. */
export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const cells = [
    columns.map(({ heading }) => heading),
    ...rows.map((row) => columns.map(({ cell }) => String(cell(row) ?? '–').replace(/\s+/g, ' '))),
  ];
  const widths = columns.map((_, index) =>
    cells.reduce((widest, line) => Math.max(widest, widthOf(line[index] ?? '')), 0),
  );
  const indent = widths.slice(0, -1).reduce((sum, width) => sum + width + GAP.length, 0);
  const room =
    process.stdout.isTTY && process.stdout.columns > 0
      ? Math.max(process.stdout.columns - indent, NARROWEST_WRAP)
      : Infinity;

  const laidOut = (text: string, index: number): string => {
    const padding = ' '.repeat((widths[index] ?? 0) - widthOf(text));
    if (columns[index]?.right) return padding + text;
    return index < columns.length - 1 ? text + padding : wrap(text, room).join(`\n${' '.repeat(indent)}`);
  };
  return cells.map((line) => line.map(laidOut).join(GAP).trimEnd()).join('\n');
}

export const indented = (text: string): string => text.replace(/^(?=.)/gm, GAP);

/** Prints a list as a table or, when it is empty, says `none`. */
export const tableOr =
  <Row>(none: string, columns: readonly Column<Row>[]) =>
  (rows: readonly Row[]): string =>
    rows.length === 0 ? none : table(rows, columns);
