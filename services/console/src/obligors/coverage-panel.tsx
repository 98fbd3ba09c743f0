import type { Coverage } from '@notchwatch/methodologies';
import { Bar, ObligorLink } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { formatCell } from '../ui/words.ts';

const Share = ({ share }: { readonly share: number }) => (
  <span className="measure">
    {formatCell(share, 'share')} <Bar share={share} />
  </span>
);

export function CoveragePanel({ coverage }: { readonly coverage: Coverage }) {
  const rows = [
    { how: 'By identifier', share: coverage.byIdentifier },
    { how: 'By name', share: coverage.byName },
    { how: 'In the report only', share: coverage.byReport },
    ...(coverage.byLearning ? [{ how: 'Learned from the book', share: coverage.byLearning }] : []),
    { how: 'By default', share: coverage.byDefault },
    { how: 'Not at all', share: coverage.unrated },
  ];
  return (
    <Panel title="Coverage">
      <Table
        rows={rows}
        columns={[
          { label: 'Rated', kind: 'wide', cell: ({ how }) => how },
          { label: 'Of the assets', kind: 'number', cell: ({ share }) => <Share share={share} /> },
        ]}
      />
      {coverage.largestGaps.length > 0 && (
        <Table
          rows={coverage.largestGaps}
          columns={[
            {
              label: 'Largest gaps',
              kind: 'wide',
              cell: ({ key, name }) => <ObligorLink id={key} name={name} />,
            },
            { label: 'Rated', cell: ({ rated }) => (rated ? 'In the report only' : 'Not at all') },
            { label: 'Of the assets', kind: 'number', cell: ({ share }) => <Share share={share} /> },
          ]}
        />
      )}
    </Panel>
  );
}
