import { describe, expect, it } from 'vitest';
import { attentionOf } from '../attention.ts';
import { recommendationsFor } from '../recommendation.ts';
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

describe.each([
  ['size-jump', 3, {}],
  ['net-assets-gap', 100, { netAssets: 300 }],
])('a report with a %s', (code, total, more) => {
  const held = conditionsOf(viewAfter(holding('BBB')));
  const events = [...holding('BBB'), holds('2026-12-05', [bond('Birch', 'AAA', total)], more)];
  const keyOn = (date: string) => `data-quality:${code}:${date}`;

  it.each([[[]], [[keyOn('2026-11-30')]]])('is no good news, with %j resolved', (resolvedByHand) => {
    const view = viewAfter(events, { held, resolvedByHand });
    const conditions = conditionsOf(view);
    expect(held.map(({ severity }) => severity)).toEqual(['critical', 'critical']);
    expect(conditions).toEqual(expect.arrayContaining(held));
    expect(conditions.filter(({ direction }) => direction === 'up')).toEqual([]);
    expect(attentionOf(view, conditions).stepsBelow).toBe(2);
    expect(recommendationsFor(view).recommendations).toMatchObject([{ action: 'Get sound data' }]);
  });

  it('counts once a person has resolved its alert', () => {
    const view = viewAfter(events, { held, resolvedByHand: [keyOn('2026-12-05')] });
    expect(conditionsOf(view).filter(({ kind }) => kind === 'scorecard-drift')).toMatchObject([
      { direction: 'up' },
    ]);
  });
});
