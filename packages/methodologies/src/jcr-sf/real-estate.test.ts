import { endOfMonth, parseEvent, type DomainEvent } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import type { Assessment } from '../core/assessment.ts';
import {
  assessDealOf,
  CLOSING,
  jcrTerms,
  outcomesIn,
  rated,
  report,
  rowsOf,
  tranches,
} from '../deals/testing.ts';

/** Worth 600 + 400. */
const cmbs = (tower: object, depot: object, ...more: DomainEvent[]) =>
  assessDealOf([
    jcrTerms({
      product: 'real-estate',
      legalMaturity: '2030-12-31',
      properties: [
        { name: 'Aoba Tower', netCashFlow: 24, capRate: 0.04, ...tower },
        { name: 'Kaede Depot', netCashFlow: 20, capRate: 0.05, ...depot },
      ],
      tranches: tranches(400, 160),
    }),
    ...more,
  ]);
const alertsIn = ({ warnings }: Assessment) =>
  warnings.flatMap(({ code, concern }) => (concern ? [code] : []));
const warningIn = ({ warnings }: Assessment, code: string) =>
  warnings.find((warning) => warning.code === code);
/** From January, as parts of the stabilised 44. */
const monthly = (parts: readonly number[]) =>
  parts.map((part, month) => report({ netCashFlow: 44 * part }, endOfMonth(CLOSING, month + 1)));
const steady = (months: number, part = 1) => Array.from({ length: months }, () => part);
const SEASON = [0.5, 0.6, 0.9, 1.1, 1.2, 1.1, 1.5, 1.6, 1.1, 1, 0.8, 0.6];

describe('the latest cash flow', () => {
  it('alerts at once on a fall of 57%, which moves the twelve-month mean by under 5%', () => {
    const result = cmbs({}, {}, ...monthly([...steady(11), 0.43]));
    expect(result.metrics.value).toBeCloseTo(1000 * (1 - 0.57 / 12), 8);
    expect(alertsIn(result)).toEqual(['cash-flow-fall']);
    expect(warningIn(result, 'cash-flow-fall')).toMatchObject({
      message: expect.stringContaining('57.0% below'),
      monitor: 'negative',
    });
    // Class A's 400 is 93% of a value of 430.
    expect(JSON.stringify(rowsOf(result, 'sensitivity').at(-1))).toMatch(/latest cash flow lasts.*"CCC"/);
  });

  it.each([
    ['the first report', [0.7], true],
    ['a fall of a fifth', [...steady(6), 0.8], false],
    ['a fall that lasts', [...steady(14), 0.5, 0.5, 0.5], true],
    ['a recovery', [...steady(6), 0.5, 1], false],
    ['a fall back to last year’s level', [...steady(7), ...steady(10, 2), 1], true],
    ['the anniversary of a rise', [...steady(7), ...steady(13, 2)], false],
    ['the month after a windfall', [...steady(14), 1.6, 1], false],
    ['a high season that is missed', [...SEASON, ...SEASON.slice(0, 7), 1], true],
  ])('on %s', (_, parts, isAlert) =>
    expect(alertsIn(cmbs({}, {}, ...monthly(parts))).includes('cash-flow-fall')).toBe(isAlert),
  );

  it('raises nothing for a season: from the second year, or from the first where the terms give it', () => {
    const seasonal = { seasonality: SEASON.map((part) => part * 100) };
    for (let months = 1; months <= 24; months++) {
      const reports = monthly([...SEASON, ...SEASON].slice(0, months));
      expect(alertsIn(cmbs(seasonal, seasonal, ...reports))).toEqual([]);
      if (months > 12) expect(alertsIn(cmbs({}, {}, ...reports))).toEqual([]);
    }
  });

  it('keeps a fall, and the lower value, when later reports leave the figure out', () => {
    const result = cmbs({}, {}, ...monthly([0.5]), report({ cashReserve: 0 }, '2027-06-30'));
    expect([result.metrics.value, alertsIn(result)]).toEqual([
      500,
      ['cash-flow-fall', 'cash-flow-below-base-case'],
    ]);
  });

  it('names a property whose fall the other makes up for', () => {
    const properties = [
      { name: 'aoba_tower', netCashFlow: 12 },
      { name: 'Kaede Depot', netCashFlow: 32 },
      { name: 'Annex', netCashFlow: 5 },
    ];
    const result = cmbs({}, {}, report({ properties }, '2026-01-31'));
    expect([result.metrics.value, alertsIn(result)]).toEqual([1000, ['unknown-property', 'cash-flow-fall']]);
    expect(warningIn(result, 'cash-flow-fall')?.message).toContain('Aoba Tower on 2026-01-31 is 50.0% below');
  });
});

describe('tenants', () => {
  const tower = {
    tenants: [
      { name: 'Kumo Systems', share: 0.5, leaseEnd: '2027-06-30' },
      { name: 'Hinoki Law', share: 0.25, leaseEnd: '2032-03-31' },
    ],
  };
  const depot = {
    tenants: [{ name: 'Kumo Freight', parent: 'Kumo Systems', share: 0.5, leaseEnd: '2031-03-31' }],
  };

  it('are added up by family, and the loss of the largest is tried', () => {
    const result = cmbs(tower, depot);
    expect(result.metrics).toMatchObject({ largestTenantShare: 0.5, expiringLeaseShare: 0, value: 1000 });
    expect([alertsIn(result), warningIn(result, 'tenant-concentration')?.message]).toEqual([
      [],
      expect.stringContaining('50.0%'),
    ]);
    // Half of half the cash flow goes: 400 of 750 is an LTV of 53.3%, the edge of A+.
    expect(JSON.stringify(rowsOf(result, 'sensitivity').at(-1))).toMatch(/largest tenant leaves.*"A\+"/);
  });

  it('raise an alert from twelve months before a large lease ends, and until it is renewed', () => {
    const on = (date: string) => alertsIn(cmbs(tower, depot, report({ netCashFlow: 44 }, date)));
    expect(['2026-05-31', '2026-06-30', '2027-09-30'].map(on)).toEqual([
      [],
      ['leases-expiring'],
      ['leases-expiring'],
    ]);
  });

  it('are watched, and cost half their rent when they fail', () => {
    const result = cmbs(tower, depot, rated('Hinoki Law', 'D', '2026-02-02'));
    expect(result.partyFalls).toMatchObject([
      { name: 'Hinoki Law', kind: 'default', roles: [{ role: 'tenant' }] },
    ]);
    expect(result.metrics.value).toBeCloseTo(1000 * (1 - 0.5 * (6 / 44)), 8);
    expect(outcomesIn(result)).toEqual(['AA+', 'BBB+']);
  });

  it('cannot rent more than the whole', () => {
    const properties = [
      { name: 'Aoba Tower', netCashFlow: 24, capRate: 0.04, tenants: [...tower.tenants, ...depot.tenants] },
    ];
    const data = {
      subjectId: 'D1',
      methodology: 'jcr-sf',
      product: 'real-estate',
      properties,
      tranches: tranches(400),
    };
    expect(parseEvent({ type: 'deal.described', effectiveDate: CLOSING, data })).toMatchObject({
      problems: [{ column: 'data.properties[0].tenants' }],
    });
  });
});
