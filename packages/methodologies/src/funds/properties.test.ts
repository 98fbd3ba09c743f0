import type { DomainEvent, Holding } from '@notchwatch/events';
import { moodysSymbol } from '@notchwatch/ratings';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AS_OF, described, event, inDays, jcr, moodys, rated, report } from './fixtures.ts';

const RUNS = { seed: 20_190_107, numRuns: 100 };
const NAMES = ['Alder Bank', 'ALDER BANK PLC', 'Birch', 'Cedar', 'Dogwood', 'US Treasury', 'Fannie Mae'];
const name = fc.constantFrom(...NAMES);
const maybe = <Value>(arbitrary: fc.Arbitrary<Value>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const day = fc.oneof(fc.constantFrom(1, 7, 30), fc.integer({ min: 0, max: 800 })).map(inDays);
const cents = fc.integer({ min: -1e6, max: 1e9 }).map((value) => value / 100);

const holding: fc.Arbitrary<Holding> = fc.record({
  issuer: name,
  parent: maybe(fc.constantFrom('Elm Group', 'ELM GROUP INC')),
  instrumentType: fc.constantFrom(
    'cash',
    'deposit',
    'government',
    'agency',
    'commercial-paper',
    'vrdn',
    'repo',
    'bond',
  ),
  ratings: fc.array(
    fc
      .constantFrom('Aaa', 'Aa2', 'A1 *-', 'Baa2', 'P-1', 'P-2', 'AA', 'BB', 'NR')
      .map((rating) => ({ rating })),
    { maxLength: 2 },
  ),
  marketValue: cents,
  maturityDate: day,
  resetDate: maybe(day),
  supports: maybe(
    name.map((provider) => [{ role: 'guarantee' as const, provider: { name: provider }, share: 0.6 }]),
  ),
  collateral: maybe(fc.constant([{ type: 'government' as const }])),
});
const holdings = fc.array(holding, { minLength: 1, maxLength: 25 });
const fundOf = (rows: Holding[], date = AS_OF) =>
  report(rows, { regime: 'us', investors: [{ amount: 8e6 }, { amount: 1e6 }, { amount: 1e6 }] }, date);
const shuffled = <Item>(items: Item[]) => fc.shuffledSubarray(items, { minLength: items.length });

describe.each([
  ['moodys-mmf', moodys, 'expectedLoss'],
  ['jcr-fund', jcr, 'score'],
] as const)('%s', (_, assess, creditScore) => {
  it('gives the same assessment whatever the order of the rows', () => {
    fc.assert(
      fc.property(
        holdings.chain((rows) => fc.tuple(fc.constant(rows), shuffled(rows))),
        ([rows, reordered]) => {
          expect(assess(fundOf(reordered))).toEqual(assess(fundOf(rows)));
        },
      ),
      RUNS,
    );
  });

  it('gives the same outcome and metrics when a position is split', () => {
    fc.assert(
      fc.property(holding, holdings, fc.integer({ min: 1, max: 99 }), (split, rest, percent) => {
        const parts = [percent, 100 - percent].map((part) => ({
          ...split,
          marketValue: (split.marketValue * part) / 100,
        }));
        const [whole, inParts] = [assess(fundOf([split, ...rest])), assess(fundOf([...parts, ...rest]))];
        expect(inParts.outcome).toBe(whole.outcome);
        for (const [metric, value] of Object.entries(whole.metrics)) {
          if (typeof value !== 'number' || value === 0) expect(inParts.metrics[metric]).toBe(value);
          else expect(Number(inParts.metrics[metric]) / value).toBeCloseTo(1, 9);
        }
      }),
      RUNS,
    );
  });

  it('never improves its credit score on a downgrade', () => {
    let worsened = 0;
    const notch = fc.integer({ min: 1, max: 21 });
    fc.assert(
      fc.property(holdings, name, notch, notch, (rows, issuer, from, steps) => {
        const at = (to: number, date: string) => rated(issuer, moodysSymbol(to), { agency: "Moody's" }, date);
        const before = [fundOf(rows), at(from, '2026-07-01')];
        const [was = 0, is = 0] = [before, [...before, at(from + steps, '2026-07-02')]].map((events) =>
          Number(assess(...events).metrics[creditScore] ?? 0),
        );
        expect(is).toBeGreaterThanOrEqual(was);
        if (is > was) worsened++;
      }),
      RUNS,
    );
    expect(worsened).toBeGreaterThan(RUNS.numRuns / 3);
  });

  it('ends in the same assessment after any order or repetition of the same events', () => {
    const date = fc.constantFrom('2026-06-01', AS_OF, '2026-07-01');
    const fact: fc.Arbitrary<DomainEvent> = fc.oneof(
      fc
        .tuple(
          name,
          fc.constantFrom('Aa1', 'A3', 'A3 *-', 'P-2', 'WR', 'BBB', 'D'),
          maybe(fc.constantFrom("Moody's", 'JCR')),
          date,
        )
        .map(([issuer, rating, agency, on]) => rated(issuer, rating, { agency }, on)),
      fc.tuple(name, date).map(([issuer, on]) => rated(issuer, undefined, { watch: 'negative' }, on)),
      fc
        .tuple(fc.constantFrom('gate', 'fee', 'mandatory-fee'), maybe(fc.constantFrom(0.9, 0.97)), date)
        .map(([kind, expectedRecovery, on]) =>
          event('redemptions.restricted', on, { subjectId: 'F1', kind, expectedRecovery }),
        ),
      date.map((on) => event('redemptions.restored', on, { subjectId: 'F1' })),
    );
    const history = fc
      .tuple(holdings, holdings, fc.array(fact, { maxLength: 12 }))
      .map(([may, june, facts]) => [
        fundOf(may, '2026-05-31'),
        fundOf(june),
        described({ policy: { purchaseFloor: 'A3' } }),
        described({ settlementDays: 2 }, '2026-03-01'),
        event('obligor.registered', AS_OF, { name: 'Birch', aliases: ['Cedar'] }),
        ...facts,
      ]);
    fc.assert(
      fc.property(
        history.chain((events) => fc.tuple(fc.constant(events), shuffled([...events, ...events]))),
        ([events, muddled]) => {
          expect(assess(...muddled)).toEqual(assess(...events));
        },
      ),
      RUNS,
    );
  });
});
