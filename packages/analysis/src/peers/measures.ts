import { settle } from '@notchwatch/methodologies';
import { MEASURES, type Measure, type PeerMeasure, type PeerPoint } from './schemas.ts';
import type { TrackRecord } from './track-record.ts';

interface Definition extends Pick<PeerMeasure, 'label' | 'definition'> {
  /** What it is to be above, and below, every peer. Fast prepayment cuts both risk and excess spread, so it is neither. */
  readonly ends: readonly [PeerMeasure['position'], PeerMeasure['position']];
  /** It keeps its last value once the pool is repaid. Otherwise the range at later ages would be of survivors only. */
  readonly lasts?: true;
}

// prettier-ignore
const DEFINITIONS: Readonly<Record<Measure, Definition>> = {
  cumulativeDefaults: { label: 'Cumulative defaults', definition: 'Of the pool at closing', ends: ['worst', 'best'], lasts: true },
  delinquency: { label: 'Delinquency', definition: '30 days or more, of the current pool', ends: ['worst', 'best'] },
  recoveries: { label: 'Recoveries', definition: 'To date, of defaults to date', ends: ['best', 'worst'], lasts: true },
  prepayments: { label: 'Prepayments', definition: 'Annual rate', ends: ['highest', 'lowest'] },
  poolFactor: { label: 'Pool factor', definition: 'Current pool, of the pool at closing', ends: ['highest', 'lowest'], lasts: true },
};

/** The peers are shown this far past the deal's age, for what may lie ahead of it. */
const MONTHS_AHEAD = 12;
/** Half of the last digit that is shown: a deal is not called the worst on a difference that cannot be seen. */
const LEVEL = 0.00005;

function valueAt({ curves, repaid, age }: TrackRecord, measure: Measure, month: number): number | undefined {
  return curves[measure].get(repaid && DEFINITIONS[measure].lasts ? Math.min(month, age) : month);
}

/** Whether the two have any figure for the same month. At closing all deals are alike. */
export const overlaps = (deal: TrackRecord, peer: TrackRecord): boolean =>
  MEASURES.some((measure) =>
    [...deal.curves[measure].keys()].some(
      (month) => month > 0 && valueAt(peer, measure, month) !== undefined,
    ),
  );

function pointAt(
  deal: TrackRecord,
  peers: readonly TrackRecord[],
  measure: Measure,
  month: number,
): PeerPoint {
  const values = peers.flatMap((peer) => valueAt(peer, measure, month) ?? []).sort((a, b) => a - b);
  const [below, above] = [values[(values.length - 1) >> 1], values[values.length >> 1]];
  const shown = (value: number | undefined) => (value === undefined ? null : settle(value));
  return {
    month,
    deal: shown(deal.curves[measure].get(month)),
    peers: values.length,
    median: shown(below === undefined || above === undefined ? undefined : (below + above) / 2),
    lowest: shown(values[0]),
    highest: shown(values.at(-1)),
  };
}

function positionOf(point: PeerPoint | undefined, { ends }: Definition): PeerMeasure['position'] {
  if (!point || point.deal === null) return 'not reported';
  const { deal, lowest, highest } = point;
  if (lowest === null || highest === null) return 'no peer figure';
  if (deal > highest + LEVEL) return ends[0];
  if (deal < lowest - LEVEL) return ends[1];
  return highest - lowest <= LEVEL ? 'level' : 'within range';
}

export function measuresOf(deal: TrackRecord, peers: readonly TrackRecord[]): PeerMeasure[] {
  const oldest = peers.reduce((most, { age }) => Math.max(most, age), deal.age);
  const months = Array.from({ length: Math.min(oldest, deal.age + MONTHS_AHEAD) + 1 }, (_, month) => month);
  return MEASURES.map((measure) => {
    const { label, definition } = DEFINITIONS[measure];
    const points = months.map((month) => pointAt(deal, peers, measure, month));
    const own = points.filter((point) => point.month > 0 && point.deal !== null);
    const latest = own.findLast((point) => point.peers > 0) ?? own.at(-1);
    const position = positionOf(latest, DEFINITIONS[measure]);
    return { measure, label, definition, latest: latest ?? null, position, points };
  });
}
