import { recordInMemory, isEvent, type DomainEvent } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { AS_OF, described, event, LATER, paper, rated, report } from '../funds/fixtures.ts';
import { settle, sumOf } from './arithmetic.ts';
import { indexShared, ownFactsOn, restated, selectInputs } from './facts.ts';
import { formatCell, formatRowCell, listOf } from './format.ts';
import { assumed, checkOverrides, published, trackParameters } from './parameters.ts';
import { latestRestriction } from './restrictions.ts';

it('sums without losing small terms, and settles an edge', () => {
  expect(sumOf([1e16, 1, -1e16], Number)).toBe(1);
  expect(settle(0.1 + 0.2)).toBe(0.3);
});

it('formats cells by their unit', () => {
  expect([
    formatCell(0.679, 'share'),
    formatCell(0.000028, 'share'),
    formatCell(-1234567, 'amount'),
    formatCell(null, 'days'),
  ]).toEqual(['67.9%', '0.0028%', '-1,234,567', '–']);
  expect(formatRowCell({ value: 0.99888, unit: 'nav' }, { key: 'value', unit: 'number' })).toBe('0.9989');
  expect([listOf(['a']), listOf(['a', 'b', 'c']), listOf(['a', 'b', 'c'], 2)]).toEqual([
    'a',
    'a, b and c',
    'a, b and 1 more',
  ]);
});

describe('facts', () => {
  const alder = [paper('Alder', 'Aa1', 30)];
  const datesOn = (date: string, ...events: DomainEvent[]) =>
    ownFactsOn(recordInMemory(events), date).map(({ effectiveDate }) => effectiveDate);

  it('are the latest two reports, and none from the future', () => {
    const reports = ['2026-07-31', '2026-04-30', AS_OF, '2026-05-31'].map((date) => report(alder, {}, date));
    expect(datesOn(LATER, ...reports)).toEqual(['2026-05-31', AS_OF]);
  });

  it('take the highest revision of a report, whichever came first', () => {
    const amended = { ...report(alder, { name: 'Amended' }), revision: 1 };
    expect(ownFactsOn(recordInMemory([amended, report(alder)]), LATER)).toMatchObject([
      { data: { name: 'Amended' } },
    ]);
  });

  it('let the first description reach back, and hide rating actions', () => {
    const action = event('monitor.placed', '2026-01-01', { subjectId: 'F1', direction: 'negative' });
    expect(datesOn(AS_OF, described({}, LATER), described({}, '2026-08-01'), action)).toEqual([LATER]);
  });

  it('follow an alias to its rating changes, and leave out other obligors and later dates', () => {
    const wanted = [
      event('obligor.registered', AS_OF, { name: 'Birch', aliases: ['Alder'] }),
      rated('Birch', 'A1'),
    ];
    const all = recordInMemory([
      report(alder),
      ...wanted,
      rated('Cedar', 'A1'),
      rated('Birch', 'A2', {}, '2027-01-01'),
    ]);
    const { shared } = selectInputs(
      { subjectId: 'F1', methodology: 'jcr-fund' },
      all.slice(0, 1),
      indexShared(all),
      LATER,
    );
    expect(shared).toMatchObject(wanted);
  });

  it('keep a field until it is restated', () => {
    expect(restated([{ data: { a: 1, b: 1 } }, { data: { a: 2, b: undefined } }])).toEqual({ a: 2, b: 1 });
  });
});

describe('parameters', () => {
  const set = {
    shift: published(z.number(), 1, ''),
    guess: assumed(z.number(), 2, ''),
    unread: assumed(z.number(), 3, ''),
  };

  it('list what was read and is not published', () => {
    for (const [overrides, total, ours] of [
      [{}, 3, ['guess']],
      [{ shift: 5 }, 7, ['guess', 'shift']],
    ] as const) {
      const { values, assumedInUse } = trackParameters(set, overrides);
      expect(values.shift + values.guess).toBe(total);
      expect(assumedInUse()).toEqual(ours);
    }
  });

  it('refuse a wrong type and an unknown name', () => {
    expect(checkOverrides(set, { shift: 'high' })).toMatchObject([{ column: 'shift' }]);
    expect(checkOverrides(set, { shfit: 1 })[0]?.message).toContain('shfit');
  });
});

describe('the latest restriction', () => {
  const restricted = (date: string, kind: string, expectedRecovery?: number) =>
    event('redemptions.restricted', date, { subjectId: 'F1', kind, expectedRecovery });
  const restored = (date: string) => event('redemptions.restored', date, { subjectId: 'F1' });
  const latest = (...events: DomainEvent[]) => {
    const recorded = recordInMemory(events);
    return latestRestriction(
      recorded.filter(isEvent('redemptions.restricted')),
      recorded.filter(isEvent('redemptions.restored')),
    );
  };

  it('keeps its start, its gravest kind and its latest recovery', () => {
    expect(latest(restricted(LATER, 'fee', 0.9), restricted(AS_OF, 'gate', 0.99))).toEqual({
      kind: 'gate',
      since: AS_OF,
      kindSince: AS_OF,
      expectedRecovery: 0.9,
    });
  });

  it('starts afresh after a lifting', () => {
    expect(latest(restricted(AS_OF, 'gate', 0.9), restored(AS_OF), restricted(LATER, 'fee'))).toEqual({
      kind: 'fee',
      since: LATER,
      kindSince: LATER,
    });
  });

  it('is never a mandatory fee', () => expect(latest(restricted(AS_OF, 'mandatory-fee'))).toBeUndefined());
});
