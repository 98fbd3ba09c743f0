import { describe, expect, it } from 'vitest';
import {
  addDays,
  addMonths,
  byEffect,
  canonicalJson,
  daysBetween,
  describeProblem,
  endOfMonth,
  leadsOf,
  parseEvent,
  recordInMemory,
  type DomainEvent,
} from './index.ts';

const gate = {
  type: 'redemptions.restricted',
  effectiveDate: '2026-12-01',
  data: { subjectId: 'F1', kind: 'gate' },
};
const withData = (data: object) => ({ ...gate, data: { ...gate.data, ...data } });
const reportOf = (holdings: object[], more = {}) => ({
  ...gate,
  type: 'holdings.reported',
  data: { subjectId: 'F1', holdings, ...more },
});

function valid(input: unknown): DomainEvent {
  const parsed = parseEvent(input);
  if ('problems' in parsed) throw new Error(parsed.problems.map(describeProblem).join('\n'));
  return parsed.event;
}

describe('parseEvent', () => {
  it.each([
    [[], 'must be an object'],
    [{ ...gate, type: 'gate' }, 'column type: "gate" is not an event type'],
    [{ ...gate, effectiveDate: '2026-02-30' }, 'column effectiveDate: must be a real date'],
    [withData({ subjectId: undefined }), 'column data.subjectId: is missing'],
    [withData({ subjectId: 'F\u00001' }), 'not text'],
    [withData({ expectedRecovery: 97 }), 'column data.expectedRecovery: must be a fraction of 1'],
    [withData({ expectedRecovry: 0.9 }), 'expectedRecovry'],
    [reportOf([]), 'only a final report'],
    [reportOf([{ instrumentType: 'bond', marketValue: 1 }]), 'column data.holdings[0].issuer: is needed'],
    [{ ...gate, type: 'rating.changed', data: { issuer: 'Alder' } }, 'unless a watch is given'],
  ])('refuses %j', (input, cause) => expect(() => valid(input)).toThrow(cause));

  it('takes a final report with no holdings', () => {
    expect(valid(reportOf([], { final: true })).data).toMatchObject({ final: true });
  });
});

describe('identity', () => {
  it('does not depend on the order of fields', () => {
    expect(canonicalJson({ b: [1, { d: 1, c: undefined }], a: 'x' })).toBe('{"a":"x","b":[1,{"d":1}]}');
    const reordered = { ...gate, data: { kind: 'gate', subjectId: 'F1' } };
    expect(recordInMemory([gate, reordered, withData({ kind: 'fee' })].map(valid))).toHaveLength(2);
  });

  it('orders by date, then revision, then arrival', () => {
    const inputs = [
      { id: 'd', revision: 1 },
      { id: 'b' },
      { id: 'c' },
      { id: 'a', effectiveDate: '2026-11-30', revision: 9 },
    ];
    const recorded = recordInMemory(inputs.map((input) => valid({ ...gate, ...input })));
    expect(recorded.sort(byEffect).map(({ id }) => id)).toEqual(['a', 'b', 'c', 'd']);
  });
});

it.each([
  ['agency paper', [{ issuer: 'Fannie Mae', instrumentType: 'agency', marketValue: 1 }], {}],
  [
    'agency collateral',
    [
      {
        issuer: 'Alder',
        instrumentType: 'repo',
        marketValue: 1,
        collateral: [{ type: 'agency', issuer: { name: 'Freddie Mac' } }],
      },
    ],
    {},
  ],
  ['the US regime', [{ instrumentType: 'cash', marketValue: 1 }], { regime: 'us' }],
])('a report with %s looks up the US sovereign', (_, holdings, more) => {
  expect(leadsOf(valid(reportOf(holdings, more)))).toContain('sovereign:US');
});

it('counts dates across month ends and leap days', () => {
  expect([
    addDays('2024-02-28', 2),
    addMonths('2024-02-29', 12),
    addMonths('2026-08-31', 18),
    endOfMonth('2026-12-05', 2),
  ]).toEqual(['2024-03-01', '2025-02-28', '2028-02-29', '2027-02-28']);
  expect(daysBetween('2026-03-01', '2026-04-01')).toBe(31);
});
