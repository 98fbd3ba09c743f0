import type { Trigger } from '@notchwatch/events';
import { columns, type Headroom, type Section, type Unit } from '../core/assessment.ts';
import { formatCell } from '../core/format.ts';
import type { Deal } from './deal.ts';
import type { Stack } from './stack.ts';
import { triggerHistories, type Measure, type TriggerHistory } from './trigger-history.ts';
import { distanceTo, METRICS } from './trigger-state.ts';

export { ratedPrincipal } from './trigger-readings.ts';

export interface TriggerTest extends TriggerHistory {
  readonly trigger: Trigger;
  readonly label: string;
  readonly unit: Unit;
}

const idOf = ({ metric, limit, trancheId, daysPastDue, averagePeriods = 1 }: Trigger): string =>
  [metric, limit, trancheId, daysPastDue, averagePeriods > 1 ? `mean-of-${averagePeriods}` : undefined]
    .filter((part) => part !== undefined)
    .join(':');

function labelOf({ name, metric, trancheId, daysPastDue, averagePeriods = 1 }: Trigger): string {
  const ofClass = trancheId === undefined ? '' : ` of tranche ${trancheId}`;
  const bucket = daysPastDue ? ` at ${daysPastDue} days or more` : '';
  const mean = averagePeriods > 1 ? ` (mean of ${averagePeriods} reports)` : '';
  return name ?? METRICS[metric].label + ofClass + bucket + mean;
}

const effectsOf = ({ switchesTo, divertsInterest, endsRevolving, trancheId }: Trigger): string =>
  (switchesTo ? ` The waterfall is now ${switchesTo}.` : '') +
  (divertsInterest ? ` Interest below tranche ${trancheId} is diverted to principal.` : '') +
  (endsRevolving ? ' The revolving period has ended.' : '');

/** Why a trigger that did not fail its latest test is still breached. */
function whyUncured({ trigger: { irreversible, curePeriods = 1 }, state }: TriggerTest): string {
  if (irreversible) return ' The breach is irreversible.';
  if (state.passes === 0) return ' A missing or faulty report, or a missing figure, does not cure it.';
  return ` It has been met in ${state.passes} of the ${curePeriods} reports in a row that cure it.`;
}

function warnOf(deal: Deal, test: TriggerTest): void {
  const { trigger, label, unit, value, state, failed } = test;
  const id = idOf(trigger);
  const isDue = deal.periods.some(({ date }) => date >= (trigger.testedFrom ?? ''));
  if (Number.isNaN(value) && isDue) {
    const message = `${label} cannot be tested: the latest report does not give the figure${deal.periods.at(-1)?.faults.length ? ', or cannot be relied on for it' : ''}.`;
    deal.warn({ code: `trigger-untested:${id}`, message, concern: 'data-quality' });
  }
  if (!failed || !(state.breached || state.failures > 0)) return;

  const isLatest = failed.value === value && state.failures > 0;
  const figure = formatCell(failed.value, unit);
  const past = `past its ${METRICS[trigger.metric].bound} of ${formatCell(failed.limit, unit)}`;
  const finding = `${label} ${isLatest ? `is ${figure}` : `was ${figure} on ${failed.date}`}, ${past}.`;
  const extent = -distanceTo(state.ceiling, failed.limit, failed.value);
  if (state.breached) {
    const message = `${finding} The trigger is breached.${isLatest ? '' : whyUncured(test)}${effectsOf(trigger)}`;
    deal.warn({ code: `trigger:${id}`, message, extent, concern: 'covenant-breach' });
  } else {
    const message = `${finding} That is ${state.failures} of the ${trigger.gracePeriods} reports in a row that it may fail before it is breached.`;
    deal.warn({ code: `trigger-in-grace:${id}`, message, extent, concern: 'performance' });
  }
}

/**
 * Tests each trigger on the reports, and warns of every breach. It needs only the deal and never refuses one, so it
 * also serves a deal that cannot be scored. A methodology adds its stack, and what it has measured.
 */
export function testTriggers(deal: Deal, stack?: Stack, measure: Measure = {}): TriggerTest[] {
  for (const breach of deal.periods.at(-1)?.breaches ?? [])
    deal.warn({
      code: `covenant:${breach}`,
      message: `A report states a breach, which stands until one states others or none: ${breach}`,
      concern: 'covenant-breach',
    });
  return triggerHistories(deal, stack, measure).map((history) => {
    const { trigger } = history.state;
    const test = { ...history, trigger, label: labelOf(trigger), unit: METRICS[trigger.metric].unit };
    warnOf(deal, test);
    return test;
  });
}

export const triggerHeadroom = (tests: readonly TriggerTest[]): Headroom[] =>
  tests.flatMap(({ trigger, label, unit, limit, state, failed, value: now }) => {
    const value = Number.isNaN(now) && state.breached ? (failed?.value ?? NaN) : now;
    if (Number.isNaN(value)) return [];
    const distance = Math.max(distanceTo(state.ceiling, limit, value), 0);
    // A ratio's cushion is what it has above 1.
    const range = Math.max(value, limit) - (unit === 'ratio' && limit > 1 ? 1 : 0);
    const room = state.breached
      ? { threshold: null, distance: null, margin: null }
      : { threshold: limit, distance, margin: range > 0 ? distance / range : Number(state.failures === 0) };
    const heading = { metric: `trigger:${idOf(trigger)}`, label: `${label} trigger`, unit, value };
    return [{ ...heading, ...room, outcomeIfCrossed: null }];
  });

function statusOf({ state, value }: TriggerTest): string {
  if (state.breached) return 'breached';
  if (state.failures > 0) return 'in its grace period';
  return Number.isNaN(value) ? 'not tested' : 'met';
}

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
      rows: tests.map((test) => ({
        trigger: test.label,
        unit: test.unit,
        value: Number.isNaN(test.value) ? null : test.value,
        limit: test.limit,
        status: statusOf(test),
      })),
    },
  ];
}
