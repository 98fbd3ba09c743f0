import type { Section } from '@notchwatch/methodologies';
import { Panel } from '../ui/page.tsx';
import { sectionColumns, Table, type SectionRow } from '../ui/table.tsx';

/** As a publication prints it: a factor is named once over its sub-factors, and a total has no second cell of its own. */
export function Scorecard({ section }: { readonly section: Section }) {
  const { rows, columns } = section;
  const [first = '', second = ''] = columns.map(({ key }) => key);
  const isTotal = (row: SectionRow) => row[second] === null || row.score === null;
  const named = rows.map((row, at) => (row[first] === rows[at - 1]?.[first] ? { ...row, [first]: '' } : row));
  return (
    <Panel title={section.title} aside={section.reference} note={section.note}>
      <Table
        columns={sectionColumns(section)}
        rows={named}
        rowClass={(row) => (isTotal(row) ? 'total' : undefined)}
      />
    </Panel>
  );
}
