import {
  filingKeysOf,
  leadsOf,
  lookupKeys,
  modelOf,
  nameKey,
  partiesOf,
  subjectIdOf,
  type DomainEvent,
  type IsoDate,
  type Key,
} from '@notchwatch/events';
import {
  factsOf,
  methodologyOf,
  percent,
  restated,
  type Inputs,
  type MethodologyResult,
} from '@notchwatch/methodologies';
import { redemption, trade } from './fund-changes.ts';
import { countryKey, reachedBy } from './obligors.ts';
import type { Scenario, Step } from './scenario.ts';

/** Hypothetical facts, and rating moves that start from whatever rating each holding has. */
export interface Hypothesis {
  readonly events: readonly DomainEvent[];
  readonly shocks: ReadonlyMap<Key, number>;
}
export const NOTHING: Hypothesis = { events: [], shocks: new Map() };

export function together(a: Hypothesis, b: Hypothesis): Hypothesis {
  const shocks = new Map(a.shocks);
  for (const [key, notches] of b.shocks) shocks.set(key, (shocks.get(key) ?? 0) + notches);
  return { events: [...a.events, ...b.events], shocks };
}

const moving = (keys: readonly Key[], notches: number): Hypothesis | undefined =>
  keys.length > 0 ? { events: [], shocks: new Map(keys.map((key) => [key, notches])) } : undefined;
const adding = (event: DomainEvent | undefined): Hypothesis | undefined =>
  event && { ...NOTHING, events: [event] };

/** What a step means for one subject. Undefined if it does not reach it. */
export function expand(
  step: Step,
  inputs: Inputs,
  result: () => MethodologyResult,
  effectiveDate: IsoDate,
): Hypothesis | undefined {
  const { subjectId } = inputs;
  if ('subjectId' in step && (step.subjectId ?? subjectId) !== subjectId) return undefined;
  const { subjectKind } = methodologyOf(inputs.methodology);
  const reason = `What if: ${wordsFor(step)}`;
  const envelope = (type: string) => ({
    effectiveDate,
    revision:
      1 +
      (inputs.own.findLast((event) => event.type === type && event.effectiveDate === effectiveDate)
        ?.revision ?? 0),
  });
  switch (step.kind) {
    case 'downgrade':
      return moving(reachedBy(step, inputs, result()), step.notches);
    case 'resolve-monitors':
      return moving(
        result().exposures.flatMap(({ key, watch }) => (watch === 'negative' ? [key] : [])),
        step.notches,
      );
    case 'redeem':
      return subjectKind === 'fund' ? adding(redemption(inputs, step)) : undefined;
    case 'trade':
      return subjectKind === 'fund' ? adding(trade(inputs, step)) : undefined;
    case 'raise-defaults': {
      const { product } = restated(factsOf(inputs).all('deal.described'));
      if (subjectKind !== 'deal' || modelOf(product) !== 'pool') return undefined;
      const type = 'deal.adjusted';
      const { defaultMultiplier = 1 } = restated(factsOf(inputs).all(type));
      return adding({
        type,
        ...envelope(type),
        data: { subjectId, reason, defaultMultiplier: defaultMultiplier * step.multiplier },
      });
    }
    case 'cut-rents': {
      if (subjectKind !== 'reit') return undefined;
      const type = 'reit.outlook-revised';
      const { rentChange = 0 } = restated(factsOf(inputs).all(type));
      const data = {
        subjectId,
        methodology: 'ri-jreit',
        reason,
        rentChange: rentChange - step.share * (1 + rentChange),
      } as const;
      return adding({ type, ...envelope(type), data });
    }
  }
}

const SCOPE_WORDS = {
  obligor: '',
  family: 'the family of ',
  country: 'obligors in ',
  industry: 'obligors in ',
};

export function wordsFor(step: Step): string {
  switch (step.kind) {
    case 'downgrade':
      return `a ${Math.abs(step.notches)}-notch ${step.notches > 0 ? 'downgrade' : 'upgrade'} of ${SCOPE_WORDS[step.scope]}${step.name}`;
    case 'resolve-monitors':
      return `a ${step.notches}-notch downgrade of every obligor on negative Monitor`;
    case 'redeem':
      return `a redemption of ${percent(step.share)}`;
    case 'raise-defaults':
      return `defaults at ${step.multiplier} times the base case`;
    case 'cut-rents':
      return `a ${percent(step.share)} cut in rents`;
    case 'trade':
      return 'the trade';
  }
}

/** What to load besides a subject's own lookups: the facts about parties that the scenario brings in or names. */
export function leadsOfScenario({ events, steps }: Scenario): Key[] {
  return [
    ...events.flatMap(leadsOf),
    ...steps.flatMap((step) =>
      step.kind === 'trade' ? step.buy.flatMap(partiesOf).flatMap(lookupKeys) : [],
    ),
  ];
}

/** The subjects and dependency keys through which a scenario can reach the book, or the kinds that it may reach whole. */
export function reachOf({ events, steps }: Scenario) {
  const subjectIds = events.flatMap((event) => subjectIdOf(event) ?? []);
  const keys = events.flatMap(filingKeysOf);
  const kinds = new Set<string>();
  const KINDS = { redeem: 'fund', trade: 'fund', 'raise-defaults': 'deal', 'cut-rents': 'reit' };
  for (const step of steps) {
    if (step.kind === 'downgrade' && step.scope !== 'industry')
      keys.push(step.scope === 'country' ? countryKey(step.name) : nameKey(step.name));
    // Industries and printed watches are inside the reports, and under no key.
    else if (step.kind === 'downgrade' || step.kind === 'resolve-monitors')
      for (const kind of Object.values(KINDS)) kinds.add(kind);
    else if (step.subjectId) subjectIds.push(step.subjectId);
    else kinds.add(KINDS[step.kind]);
  }
  return { subjectIds, keys, kinds };
}
