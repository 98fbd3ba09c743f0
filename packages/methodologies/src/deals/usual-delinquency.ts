import { byEffect, isEvent, type RecordedEvent } from '@notchwatch/events';
import { assumed, trackParameters } from '../core/parameters.ts';
import { tried } from './deal.ts';
import { usualRate } from './delinquency.ts';
import { dealParameters } from './parameters.ts';
import { standingTerms } from './standing-terms.ts';

export const USUAL_DELINQUENCY_EVENTS = [
  'deal.described',
  'default-history.reported',
  'parameters.adopted',
] as const;

export interface UsualDelinquency {
  readonly rate: number;
  /** By the terms. Otherwise the level is assumed. */
  readonly stated: boolean;
}

/** The level that a deal's delinquency is held against, from those of an assessment's inputs that are of the types above. */
export function usualDelinquencyOf(inputs: readonly RecordedEvent[]): UsualDelinquency | undefined {
  const events = inputs.toSorted(byEffect);
  const { terms } = standingTerms(events.filter(isEvent('deal.described')));
  const history = events.findLast(isEvent('default-history.reported'))?.data;
  const { overrides } = events.findLast(isEvent('parameters.adopted'))?.data ?? {};
  const { values } = trackParameters(dealParameters(assumed), overrides);
  return tried(() => ({
    rate: usualRate({ terms, history }, values),
    stated: terms.pool?.delinquencyRate !== undefined,
  }));
}
