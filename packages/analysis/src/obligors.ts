import {
  borrowerOf,
  isEvent,
  issuerOf,
  nameKey,
  normaliseName,
  sovereignKey,
  sovereignMention,
  type Key,
  type RecordedEvent,
} from '@notchwatch/events';
import {
  CreditBook,
  factsOf,
  mentionsIn,
  type Inputs,
  type MethodologyResult,
} from '@notchwatch/methodologies';
import { latestReport } from './portfolio.ts';
import type { StepOf } from './scenario.ts';

/** "JP" and "Japan" both give `sovereign:JP`. */
export const countryKey = (name: string): Key =>
  /^[A-Za-z]{2}$/.test(name) && !nameKey(name).startsWith('sovereign:')
    ? sovereignKey(name.toUpperCase())
    : nameKey(name);

/** Every obligor that the subject names or that its assessment lists, largest exposure first. */
export function obligorsOf(inputs: Inputs, { exposures }: MethodologyResult) {
  const { credit } = factsOf(inputs);
  const shares = new Map<Key, number>();
  for (const { key, share } of exposures) shares.set(key, (shares.get(key) ?? 0) + share);
  const obligors = new Set([...exposures, ...mentionsIn(inputs.own)].map((party) => credit.obligor(party)));
  // Unrated paper is capped at its country's rating.
  for (const { country } of obligors)
    for (const state of sovereignMention(country)) obligors.add(credit.obligor(state));
  return {
    credit,
    obligors: [...obligors]
      .map((obligor) => ({ ...obligor, share: shares.get(obligor.key) ?? 0 }))
      .sort((a, b) => b.share - a.share),
  };
}

/** The keys of the subject's obligors that a downgrade reaches. */
export function reachedBy(
  { scope, name }: StepOf<'downgrade'>,
  inputs: Inputs,
  result: MethodologyResult,
): Key[] {
  const { credit, obligors } = obligorsOf(inputs, result);
  const keysWhere = (reached: (obligor: (typeof obligors)[number]) => boolean) =>
    obligors.filter(reached).map(({ key }) => key);
  const named = credit.obligor({ name });
  switch (scope) {
    case 'obligor':
      return keysWhere(({ key }) => key === named.key);
    case 'family':
      return keysWhere(({ familyKey }) => familyKey === named.familyKey);
    case 'country':
      return keysWhere(({ country }) => country !== undefined && sovereignKey(country) === countryKey(name));
    case 'industry': {
      const wanted = normaliseName(name);
      const isIn = ({ industry }: { industry?: string | undefined }) =>
        industry !== undefined && normaliseName(industry) === wanted;
      const printed = [
        ...(latestReport(inputs)?.data.holdings ?? [])
          .filter(isIn)
          .flatMap((holding) => issuerOf(holding) ?? []),
        ...(inputs.own.findLast(isEvent('loans.reported'))?.data.loans ?? [])
          .filter(isIn)
          .map((loan) => borrowerOf(loan)),
      ];
      const keys = new Set(printed.map((party) => credit.obligor(party).key));
      return keysWhere((obligor) => isIn(obligor) || keys.has(obligor.key));
    }
  }
}

/** The top of an obligor's family, as far as the registered obligors show it. */
export const familyHead = (name: string, shared: readonly RecordedEvent[]): string =>
  new CreditBook([], shared).obligor({ name }).familyName;
