import type { PeerPoint } from '@notchwatch/analysis';
import { PEER_COLUMNS } from '@notchwatch/analysis/wording';
import type { PeersJson } from '@notchwatch/workflow';
import { lines, paragraphs, titled } from './analysis.ts';
import { table } from './table.ts';

const pointColumns = <Row>(pointOf: (row: Row) => PeerPoint | null) =>
  PEER_COLUMNS.map(([heading, cell]) => ({ heading, cell: (row: Row) => cell(pointOf(row)), right: true }));

export function peersText(answer: PeersJson, byMonth: boolean): string {
  const { subjectId, summary, notes, measures, peers, leftOut, basis } = answer;
  return paragraphs(
    `${subjectId}: ${summary}`,
    measures.length > 0 &&
      table(measures, [
        { heading: 'Figure', cell: ({ label }) => label },
        ...pointColumns(({ latest }: (typeof measures)[number]) => latest),
        { heading: 'Position', cell: ({ position }) => position },
      ]),
    ...(byMonth ? measures : []).map(({ label, definition, points }) => {
      const known = points.filter((point) => point.deal !== null || point.peers > 0);
      const columns = pointColumns((point: PeerPoint) => point);
      return known.length > 0 && titled(`${label} (${definition.toLowerCase()})`, table(known, columns));
    }),
    peers.length > 0 &&
      titled(
        basis === 'product' ? 'Peers of the same product, from any originator' : 'Peers',
        table(peers, [
          { heading: 'Deal', cell: (peer) => peer.subjectId },
          { heading: 'Originators', cell: ({ originators }) => originators.join(', ') },
          { heading: 'Closed', cell: ({ closingDate }) => closingDate },
          { heading: 'Months reported', cell: ({ age }) => age, right: true },
          { heading: 'Status', cell: ({ status }) => status },
        ]),
      ),
    leftOut.length > 0 &&
      titled('Left out', lines(...leftOut.map((one) => `${one.subjectId}: ${one.reason}`))),
    lines(...notes),
  );
}
