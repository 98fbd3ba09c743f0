import type { Trigger } from '@notchwatch/events';
import { settle, sumOf } from '../core/arithmetic.ts';
import { columns, type Headroom, type Section, type Unit } from '../core/assessment.ts';
import { formatCell } from '../core/format.ts';
import type { Deal } from './deal.ts';
import type { Pool } from './pool.ts';
import { lastStatingDefaults, reportedDelinquency } from './rebase.ts';
import { originalBalance, type Stack } from './stack.ts';

export type Readings = Partial<Record<Trigger['metric'], number>>;

const METRICS: Record<Trigger['metric'], { label: string; unit: Unit; limit: 'ceiling' | 'floor' }> = {
  'cumulative-default-rate': { label: 'Cumulative default rate', unit: 'share', limit: 'ceiling' },
  'delinquency-rate': { label: 'Delinquency rate', unit: 'share', limit: 'ceiling' },
  overcollateralisation: { label: 'Overcollateralisation', unit: 'ratio', limit: 'floor' },
  'cash-reserve': { label: 'Cash reserve', unit: 'amount', limit: 'floor' },
  ltv: { label: 'LTV', unit: 'share', limit: 'ceiling' },
  dscr: { label: 'Debt service cover', unit: 'ratio', limit: 'floor' },
};

export interface TriggerTest {
  readonly trigger: Trigger;
  readonly label: string;
  readonly unit: Unit;
  readonly value: number;
  /** Negative once it is breached. */
  readonly distance: number;
}

export const ratedPrincipal = ({ notes }: Stack): number =>
  sumOf(notes, (note) => (note.rated ? note.principal : 0));

export function poolReadings(deal: Deal, pool: Pool, stack: Stack): Readings {
  const defaults = lastStatingDefaults(deal)?.cumulativeDefaults;
  const rated = ratedPrincipal(stack);
  return {
    'cumulative-default-rate': defaults && defaults / originalBalance(deal),
    'delinquency-rate': reportedDelinquency(deal),
    overcollateralisation: rated > 0 ? (pool.performing + stack.principalCash) / rated : undefined,
  };
}

/** Tests each trigger that can be measured, and warns of every breach. */
export function testTriggers(deal: Deal, stack: Stack, measured: Readings): TriggerTest[] {
  const readings: Readings = { 'cash-reserve': stack.cashReserve, ...measured };
  for (const breach of deal.periods.at(-1)?.breaches ?? [])
    deal.warn({
      code: `covenant:${breach}`,
      message: `The latest report states a breach: ${breach}`,
      concern: 'covenant-breach',
    });

  return (deal.terms.triggers ?? []).flatMap((trigger) => {
    const { label: metricLabel, unit, limit } = METRICS[trigger.metric];
    const [label, value] = [trigger.name ?? metricLabel, readings[trigger.metric]];
    const id = `${trigger.metric}:${trigger.limit}`;
    if (value === undefined) {
      const message = `${label} cannot be tested: the latest report does not give the figure.`;
      if (deal.periods.length > 0)
        deal.warn({ code: `trigger-untested:${id}`, message, concern: 'data-quality' });
      return [];
    }
    const distance = limit === 'ceiling' ? trigger.limit - settle(value) : settle(value) - trigger.limit;
    if (distance < 0) {
      const effect = trigger.switchesTo ? ` The waterfall is now ${trigger.switchesTo}.` : '';
      deal.warn({
        code: `trigger:${id}`,
        message: `${label} is ${formatCell(value, unit)}, past its ${limit} of ${formatCell(trigger.limit, unit)}.${effect}`,
        extent: -distance,
        concern: 'covenant-breach',
      });
    }
    return [{ trigger, label, unit, value, distance }];
  });
}

export const triggerHeadroom = (tests: readonly TriggerTest[]): Headroom[] =>
  tests.map(({ trigger, label, unit, value, distance }) => {
    // A ratio's cushion is what it has above 1.
    const range = Math.max(value, trigger.limit) - (unit === 'ratio' && trigger.limit > 1 ? 1 : 0);
    const room =
      distance < 0
        ? { threshold: null, distance: null, margin: null }
        : { threshold: trigger.limit, distance, margin: range > 0 ? distance / range : 1 };
    return {
      metric: `trigger:${trigger.metric}:${trigger.limit}`,
      label: `${label} trigger`,
      unit,
      value,
      ...room,
      outcomeIfCrossed: null,
    };
  });

export function triggerSections(tests: readonly TriggerTest[]): Section[] {
  if (tests.length === 0) return [];
  return [
    {
      id: 'triggers',
      title: 'Triggers',
      columns: columns(
        ['trigger', 'Trigger'],
        ['value', 'Now', 'number'],
        ['limit', 'Limit', 'number'],
        ['status', 'Status'],
      ),
      rows: tests.map(({ trigger, label, unit, value, distance }) => ({
        trigger: label,
        unit,
        value,
        limit: trigger.limit,
        status: distance < 0 ? 'breached' : 'met',
      })),
    },
  ];
}
