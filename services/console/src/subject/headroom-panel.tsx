import type { Assessment, Headroom } from '@notchwatch/methodologies';
import { useFirst } from '../ui/first-rows.tsx';
import { Margin, Mark, Nothing, Rating } from '../ui/marks.tsx';
import { Panel } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { formatCell, isBreached } from '../ui/words.ts';

interface Props {
  readonly assessment: Assessment;
  readonly thin: number;
  /** How many rows to start with. */
  readonly first?: number;
}

/** Breaches first, then the least room among the thresholds that matter. */
export function HeadroomPanel({ assessment: { headroom, outcome, tranches }, thin, first }: Props) {
  const harmless = ({ trancheId, outcomeIfCrossed }: Headroom) =>
    outcomeIfCrossed !== null &&
    outcomeIfCrossed === (tranches?.find((tranche) => tranche.trancheId === trancheId)?.outcome ?? outcome);
  const [rows, more] = useFirst(
    headroom.toSorted(
      (a, b) =>
        Number(isBreached(b)) - Number(isBreached(a)) ||
        Number(harmless(a)) - Number(harmless(b)) ||
        (a.margin ?? 2) - (b.margin ?? 2),
    ),
    first,
  );
  return (
    <Panel title="Headroom" aside={more}>
      <Table
        rows={rows}
        columns={[
          {
            label: 'Measure',
            kind: 'text',
            cell: (row) => (row.trancheId ? `Tranche ${row.trancheId}: ${row.label}` : row.label),
          },
          { label: 'Now', kind: 'number', cell: ({ value, unit }) => formatCell(value, unit) },
          {
            label: 'Threshold',
            kind: 'number',
            cell(row) {
              if (isBreached(row)) return <Mark tone="critical">Breached</Mark>;
              return row.threshold === null ? (
                <Nothing>none left</Nothing>
              ) : (
                formatCell(row.threshold, row.unit)
              );
            },
          },
          {
            label: 'Left',
            kind: 'number',
            hint: 'The part of the way to the threshold that is left',
            cell: ({ margin }) => <Margin margin={margin} thin={thin} />,
          },
          {
            label: 'If crossed',
            hint: 'The outcome past the threshold, with all else unchanged',
            cell: (row) =>
              harmless(row) ? <Nothing>no change</Nothing> : <Rating symbol={row.outcomeIfCrossed} />,
          },
        ]}
      />
    </Panel>
  );
}
