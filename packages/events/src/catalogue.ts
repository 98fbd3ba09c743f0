import type { z } from 'zod';
import { DEAL_EVENTS } from './deals/index.ts';
import type { Traits } from './define-event.ts';
import {
  fundDescribed,
  holdingsReported,
  feesAmended,
  redemptionsRestored,
  redemptionsRestricted,
} from './fund-events.ts';
import { ratingsPrinted } from './learned-events.ts';
import { materialEventReported } from './material-event.ts';
import { MENDING_EVENTS } from './mending-events.ts';
import { obligorsDecided } from './obligors/decisions.ts';
import { isNearKey, lookupKeys, type Key, type Mention } from './obligors/keys.ts';
import { leiDescribed, leiRelated } from './obligors/lei-events.ts';
import { namesakesHeld } from './obligors/namesakes.ts';
import { REIT_EVENTS } from './reits/index.ts';
import { obligorRegistered, parametersAdopted, ratingChanged } from './shared-events.ts';
import {
  monitorPlaced,
  monitorRemoved,
  ratingAssigned,
  ratingWithdrawn,
  subjectRegistered,
} from './subject-events.ts';

/** Every event type. A new one is defined with `defineEvent` and listed here. */
export const EVENT_DEFINITIONS = [
  subjectRegistered,
  ratingAssigned,
  ratingWithdrawn,
  monitorPlaced,
  monitorRemoved,
  ratingChanged,
  obligorRegistered,
  obligorsDecided,
  leiDescribed,
  leiRelated,
  namesakesHeld,
  parametersAdopted,
  holdingsReported,
  fundDescribed,
  redemptionsRestricted,
  redemptionsRestored,
  feesAmended,
  ratingsPrinted,
  materialEventReported,
  ...DEAL_EVENTS,
  ...REIT_EVENTS,
  ...MENDING_EVENTS,
] as const;

type Definition = (typeof EVENT_DEFINITIONS)[number];

export type DomainEvent = z.output<Definition['schema']>;
export type EventType = DomainEvent['type'];
export type EventOf<Type extends EventType> = Extract<DomainEvent, { type: Type }>;

/** An event that has been taken in: `sequence` is its place in the order of arrival. */
export type RecordedEvent<Type extends EventType = EventType> = EventOf<Type> & {
  readonly id: string;
  readonly sequence: number;
};

const DEFINITIONS = new Map<string, Definition>(
  EVENT_DEFINITIONS.map((definition) => [definition.type, definition]),
);

export const definitionOf = (type: string): Definition | undefined => DEFINITIONS.get(type);

export function traitsOf(type: EventType): Traits<DomainEvent['data']> {
  // The catalogue pairs each type with the traits for its own data.
  return (DEFINITIONS.get(type)?.traits ?? {}) as Traits<DomainEvent['data']>;
}

export function typesWith(trait: 'period' | 'snapshot' | 'founding' | 'action' | 'mending'): EventType[] {
  return EVENT_DEFINITIONS.filter(({ traits }) => traits[trait]).map(({ type }) => type);
}

export const subjectIdOf = (event: DomainEvent): string | undefined =>
  'subjectId' in event.data ? event.data.subjectId : undefined;

export const filingKeysOf = (event: DomainEvent): Key[] => [
  ...new Set(traitsOf(event.type).filedUnder?.(event.data)),
];

/**
 * Events never change, and a portfolio's are asked for at each step of a rescore. The value is kept on the event,
 * where no copy takes it along: a WeakMap would carry it into the old generation of the heap.
 */
function oncePerEvent<Value>(compute: (event: DomainEvent) => Value): (event: DomainEvent) => Value {
  const slot = Symbol();
  return (event: DomainEvent & { [slot]?: Value }) => {
    if (!Object.hasOwn(event, slot)) Object.defineProperty(event, slot, { value: compute(event) });
    return event[slot] as Value;
  };
}

export const mentionsOf = oncePerEvent(
  (event): readonly Mention[] => traitsOf(event.type).mentions?.(event.data) ?? [],
);

/** The keys to look up once this event is among a subject's facts. */
export const leadsOf = oncePerEvent((event): readonly Key[] => {
  // What is derived from other funds' reports does not show that two names are one obligor.
  const keys = new Set(traitsOf(event.type).derived ? [] : filingKeysOf(event));
  for (const mention of mentionsOf(event)) for (const key of lookupKeys(mention)) keys.add(key);
  // Only a subject's own names look for near matches.
  return subjectIdOf(event) === undefined ? [...keys].filter((key) => !isNearKey(key)) : [...keys];
});

export const isEvent =
  <Type extends EventType>(type: Type) =>
  (event: RecordedEvent): event is RecordedEvent & RecordedEvent<Type> =>
    event.type === type;
