import { expect, it } from 'vitest';
import type { SmallerReport } from '../mending/smaller-reports.ts';
import { conditionsOf } from '../surveil.ts';
import { bond, heldAs, holds, registered, viewAfter, type Case } from '../testing.ts';

const holding = (rating: string) => [registered('AA(fp)'), holds('2026-11-30', [bond('Pier', rating, 300)])];
const doubted = (more: Partial<SmallerReport> = {}): SmallerReport[] => [
  {
    type: 'holdings.reported',
    asOf: '2026-11-30',
    latest: true,
    parts: [700, 300].map((total, at) => ({ sequence: at + 1, rows: 1, total })),
    ...more,
  },
];
const DOUBT = { key: 'smaller-report:holdings.reported:2026-11-30', severity: 'warning' };
const DRIFT = { ...heldAs('drift:down:'), kind: 'scorecard-drift', gravity: 3 } as const;

it.each<Case>([
  ['raises one alert', holding('AA'), [DOUBT], { smallerReports: doubted() }],
  ['opens none for a rise', holding('AAA'), [DOUBT], { smallerReports: doubted() }],
  ['still tells of a fall', holding('A'), [{ key: DRIFT.key }, DOUBT], { smallerReports: doubted() }],
  ['clears nothing', holding('AA'), [DRIFT, DOUBT], { smallerReports: doubted(), held: [DRIFT] }],
  ['eases nothing', holding('A'), [DRIFT, DOUBT], { smallerReports: doubted(), held: [DRIFT] }],
  [
    'lets a lifted gate clear',
    holding('AA'),
    [DOUBT],
    { smallerReports: doubted(), held: [heldAs('gate:restricted')] },
  ],
  [
    'holds nothing back for an older date',
    holding('AA'),
    [DOUBT],
    { smallerReports: doubted({ latest: false }), held: [DRIFT] },
  ],
  [
    'is critical when the first report is below the rating',
    holding('AA'),
    [{ ...DOUBT, severity: 'critical' }],
    { smallerReports: doubted({ outcomesOnFirst: { '': 'A(fp)' } }) },
  ],
  ['says nothing of a merged id', holding('A'), [], { smallerReports: doubted(), mergedInto: 'T' }],
])('a smaller report %s', (_, events, expected, state) => {
  expect(conditionsOf(viewAfter(events, state))).toMatchObject(expected);
});
