import { compareText, isEvent, type Key } from '@notchwatch/events';
import { z } from 'zod';
import {
  factsOf,
  groupBy,
  methodologyOf,
  trackParameters,
  type Inputs,
  type MethodologyResult,
  type Shocks,
} from '@notchwatch/methodologies';
import { itemsOf, type Scored } from './attribution.ts';
import { outcomeFor } from './figures.ts';
import { obligorsOf } from './obligors.ts';
import { runsAllowed } from './run-facts.ts';
import { MOST_NOTCHES } from './scenario.ts';

const move = z.object({ trancheId: z.string(), before: z.string().nullable(), after: z.string().nullable() });

/** One obligor's downgrade, and the outcomes that it changes. */
export const breakSchema = z.object({
  key: z.string(),
  name: z.string(),
  share: z.number(),
  rating: z.string().nullable(),
  notches: z.number(),
  outcomes: z.array(move),
});
export type Break = z.infer<typeof breakSchema>;

/** A sensitivity table simulates a pool twice more, and decides nothing. This leaves it out for a deal of under 50 years. */
const NO_SENSITIVITY = { sensitivityYears: 50 };

/** A run with the outcomes and exposures of `runMethodology`, and less of its explanation. */
export function runBriefly(inputs: Inputs, shocks?: Shocks): MethodologyResult {
  const methodology = methodologyOf(inputs.methodology);
  const { overrides } = inputs.shared.findLast(isEvent('parameters.adopted'))?.data ?? {};
  const { values } = trackParameters(methodology.parameters, { ...overrides, ...NO_SENSITIVITY });
  return methodology.assess(factsOf(inputs, shocks), values);
}

/** Told how many of the subject's obligors have been searched. */
type Searched = (done: number, total: number) => void;

/**
 * Both searches rest on one fact: a further downgrade never improves an outcome. So a group of obligors whose joint
 * downgrade changes nothing is cleared in one run, and the least number of notches can be found by halving.
 */
function searchOf({ inputs, result }: Scored, onSearched?: Searched) {
  const { obligors } = obligorsOf(inputs, result);
  type Obligor = (typeof obligors)[number];
  let runsLeft = runsAllowed(inputs);
  let [searched, unsearched] = [0, 0];

  function movesAfter(group: readonly Obligor[], notches: number): Break['outcomes'] {
    runsLeft--;
    const after = runBriefly(inputs, new Map(group.map(({ key }) => [key, notches])));
    return itemsOf(result)
      .map((trancheId) => ({
        trancheId,
        before: outcomeFor(result, trancheId),
        after: outcomeFor(after, trancheId),
      }))
      .filter((item) => item.before !== item.after);
  }

  const breakOf = ({ key, name, share }: Obligor, notches: number, outcomes: Break['outcomes']): Break => {
    const rating = result.exposures.find((exposure) => exposure.key === key)?.rating ?? null;
    return { key, name, share, rating, notches, outcomes };
  };

  /** The obligors that change an outcome alone at `notches()`, largest first. The limit may fall on the way. */
  function* breaking(
    notches: () => number,
    group = result.status === 'scored' ? obligors : [],
  ): Generator<Break> {
    const [first] = group;
    if (!first || notches() < 1) return;
    if (runsLeft <= 0) return void (unsearched += group.length);
    const outcomes = movesAfter(group, notches());
    if (outcomes.length === 0 || group.length === 1)
      onSearched?.((searched += group.length), obligors.length);
    if (outcomes.length === 0) return;
    if (group.length === 1) return yield breakOf(first, notches(), outcomes);
    const half = Math.ceil(group.length / 2);
    yield* breaking(notches, group.slice(0, half));
    yield* breaking(notches, group.slice(half));
  }

  function least(found: Break): Break {
    const alone = obligors.filter(({ key }) => key === found.key);
    let [holds, smallest] = [0, found];
    while (smallest.notches - holds > 1) {
      const notches = Math.floor((holds + smallest.notches) / 2);
      const outcomes = movesAfter(alone, notches);
      if (outcomes.length > 0) smallest = { ...found, notches, outcomes };
      else holds = notches;
    }
    return smallest;
  }

  function smallestWithin(most: number): Break | null {
    let smallest: Break | null = null;
    for (const found of breaking(() => (smallest ? smallest.notches - 1 : most))) smallest = least(found);
    return smallest;
  }
  return { obligors, breaking, least, smallestWithin, unsearched: () => unsearched };
}

export const weakestSchema = z.object({
  /** Among equals, the largest exposure. Null if no one obligor's downgrade changes an outcome. */
  smallest: breakSchema.nullable(),
  /** How many of the smallest obligors the search had no runs left for. With 0 the answer is exact. */
  unsearched: z.number(),
});
export type Weakest = z.infer<typeof weakestSchema>;

/** The smallest downgrade of one obligor that changes any of the subject's outcomes. */
export function smallestDowngrade(subject: Scored, onSearched?: Searched): Weakest {
  const search = searchOf(subject, onSearched);
  return { smallest: search.smallestWithin(MOST_NOTCHES), unsearched: search.unsearched() };
}

export interface Dependence extends Weakest {
  readonly subjectId: string;
  readonly exposedTo: readonly Key[];
  /** Every obligor whose downgrade by the notches asked for changes an outcome. */
  readonly breaks: readonly Break[];
}

export function dependenceOf(subject: Scored, notches: number): Dependence {
  const search = searchOf(subject);
  const breaks = [...search.breaking(() => notches)];
  let smallest: Break | null = null;
  for (const found of breaks) {
    if (smallest?.notches === 1) break;
    const least = search.least(found);
    if (!smallest || least.notches < smallest.notches) smallest = least;
  }
  const exposedTo = search.obligors.map(({ key }) => key);
  return {
    subjectId: subject.inputs.subjectId,
    exposedTo,
    breaks,
    smallest,
    unsearched: search.unsearched(),
  };
}

export const rankedObligorSchema = z.object({
  key: z.string(),
  name: z.string(),
  /** Ratings whose outcome its downgrade changes. Each tranche counts as one. */
  ratings: z.number(),
  subjectsExposed: z.number(),
  subjects: z.array(z.object({ subjectId: z.string(), share: z.number(), outcomes: z.array(move) })),
});
export type RankedObligor = z.infer<typeof rankedObligorSchema>;

/** The obligors that any rating depends on, those with the most first. */
export function rankObligors(book: readonly Dependence[]): RankedObligor[] {
  const exposed = new Map<Key, number>();
  for (const { exposedTo } of book)
    for (const key of exposedTo) exposed.set(key, (exposed.get(key) ?? 0) + 1);
  const breaks = book.flatMap(({ subjectId, breaks: own }) => own.map((found) => ({ subjectId, ...found })));
  return [...groupBy(breaks, ({ key }) => key)]
    .map(([key, found]) => ({
      key,
      name: found[0]?.name ?? key,
      ratings: found.flatMap(({ outcomes }) => outcomes).length,
      subjectsExposed: exposed.get(key) ?? 0,
      subjects: found.map(({ subjectId, share, outcomes }) => ({ subjectId, share, outcomes })),
    }))
    .sort(
      (a, b) => b.ratings - a.ratings || b.subjectsExposed - a.subjectsExposed || compareText(a.key, b.key),
    );
}
