import type { Section } from '@notchwatch/methodologies';
import { sectionColumns, SectionPanel, type Column, type SectionRow } from '../ui/table.tsx';

const SCORES = [1, 2, 3, 4];

/** Each score's band side by side, with the one that the measure lies in marked. */
const bandColumns = SCORES.map((score): Column<SectionRow> => ({
  label: `Band ${score}`,
  cell: ({ band, [`band${score}`]: range }) =>
    range && range === band ? (
      <mark className="own-cell">{range}</mark>
    ) : (
      <span className="muted">{score === 1 && band === 'Not reported' ? band : range}</span>
    ),
}));

/** As a publication prints it: a factor is named once over its sub-factors, and a total has no second cell of its own. */
export function Scorecard({ section }: { readonly section: Section }) {
  const { rows, columns } = section;
  const [first = '', second = ''] = columns.map(({ key }) => key);
  const isTotal = (row: SectionRow) => row[second] === null || row.score === null;
  const named = rows.map((row, at) => (row[first] === rows[at - 1]?.[first] ? { ...row, [first]: '' } : row));
  const banded = rows.some((row) => 'band1' in row);
  const shown = sectionColumns(section).flatMap((column) =>
    banded && column.label === 'Band' ? bandColumns : column,
  );
  return (
    <SectionPanel
      section={section}
      columns={shown}
      rows={named}
      rowClass={(row) => (isTotal(row) ? 'total' : undefined)}
    />
  );
}
