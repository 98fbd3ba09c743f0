import {
  byEffect,
  isEvent,
  recordInMemory,
  subjectIdOf,
  type DomainEvent,
  type IsoDate,
} from '@notchwatch/events';
import { groupBy, sumOf } from './core/arithmetic.ts';
import {
  outcomesOf,
  type Assessment,
  type MethodologyResult,
  type Outcomes,
  type Warning,
  type WatchScenario,
} from './core/assessment.ts';
import type { Breakdown } from './core/breakdown.ts';
import type { CashFlows } from './core/cash-flows.ts';
import type { EventHeading } from './core/earlier-reports.ts';
import { factsOf, indexShared, selectInputs, type Facts, type Inputs } from './core/facts.ts';
import { listOf } from './core/format.ts';
import { trackParameters, type Overrides } from './core/parameters.ts';
import type { Shocks } from './credit/credit-book.ts';
import { coverageOf } from './credit/coverage.ts';
import { namesakesIn } from './credit/namesakes.ts';
import { omittedParties } from './credit/omitted-parties.ts';
import { namedNow } from './credit/named-now.ts';
import { watchParties } from './credit/party-falls.ts';
import { otherSecurityWarnings } from './credit/other-securities.ts';
import { identityWarnings, possibleMatches } from './credit/possible-matches.ts';
import { unreadableChangeWarnings } from './credit/unreadable-changes.ts';
import { withLearnedSection } from './learning/explanation.ts';
import { methodologyOf } from './registry.ts';

const SHIPPED_PARAMETERS = 'default';

/** As much of an event as the choice of a methodology rests on. */
export interface Naming extends EventHeading {
  readonly data: object;
}

/** The registered methodology, or else the one that the latest report makes evident. */
export function methodologyFor(subjectEvents: readonly Naming[]): string | undefined {
  const sorted = subjectEvents.toSorted(byEffect);
  const named = sorted.flatMap(({ type, data }) =>
    'methodology' in data && typeof data.methodology === 'string' ? [{ type, id: data.methodology }] : [],
  );
  return (named.findLast(({ type }) => type === 'subject.registered') ?? named.at(-1))?.id;
}

/** The one in force on a date. The first to be named also holds before its own date. */
export const methodologyOn = (subjectEvents: readonly Naming[], date: IsoDate): string | undefined =>
  methodologyFor(subjectEvents.filter(({ effectiveDate }) => effectiveDate <= date)) ??
  methodologyFor(subjectEvents);

const adoptionIn = (inputs: Inputs) => inputs.shared.findLast(isEvent('parameters.adopted'))?.data;

type Run = MethodologyResult & Pick<Assessment, 'assumedParameters'>;

function runWhole(inputs: Inputs, facts: Facts, more?: Overrides): Run {
  const methodology = methodologyOf(inputs.methodology);
  const { values, assumedInUse } = trackParameters(methodology.parameters, {
    ...adoptionIn(inputs)?.overrides,
    ...more,
  });
  return { ...methodology.assess(facts, values), assumedParameters: assumedInUse() };
}

/** Plain data, which can be stored or sent to another thread. */
function run(inputs: Inputs, facts: Facts, more?: Overrides): Run {
  const { cashFlows: _, breakdown: __, ...result } = runWhole(inputs, facts, more);
  return result;
}

/** A deal's projected cash flows, or why it has none. */
export function cashFlowsOf(inputs: Inputs): CashFlows | { readonly refusal: string } {
  const { cashFlows, status, explanation } = runWhole(inputs, factsOf(inputs));
  if (cashFlows) return cashFlows();
  const why =
    status === 'scored'
      ? 'They are projected only for a deal with a pool of loans outstanding.'
      : explanation.summary;
  return { refusal: `${inputs.subjectId} has no projected cash flows. ${why}` };
}

/** What each holding or loan adds to the figures, where the methodology sums over them. */
export const breakdownOf = (inputs: Inputs): Breakdown | undefined =>
  runWhole(inputs, factsOf(inputs)).breakdown?.();

/** One run of the methodology, with hypothetical rating moves if given. */
export const runMethodology = (inputs: Inputs, shocks?: Shocks): Run => run(inputs, factsOf(inputs, shocks));

function bestCaseOutcomes(inputs: Inputs, facts: Facts, result: Run): Outcomes | undefined {
  const { bestCase } = methodologyOf(inputs.methodology);
  if (!bestCase || !result.warnings.some(({ gap }) => gap)) return undefined;
  const best = outcomesOf(run(inputs, facts, bestCase));
  return JSON.stringify(best) === JSON.stringify(outcomesOf(result)) ? undefined : best;
}

function stalePrints({ exposures }: MethodologyResult): Warning[] {
  const named = new Set(
    exposures.filter(({ stalePrint }) => stalePrint).map(({ name, stalePrint }) => `${name}: ${stalePrint}`),
  );
  return named.size > 0 ? [{ code: 'stale-print', message: `${listOf([...named], 20)}.` }] : [];
}

function watchScenarios(inputs: Inputs, result: MethodologyResult): WatchScenario[] {
  const onWatch = groupBy(
    result.exposures.filter(({ watch }) => watch),
    ({ key }) => key,
  );
  if (onWatch.size === 0) return [];
  const watched = [...onWatch].map(([key, exposures]) => {
    const watches = exposures.map(({ watch }) => watch);
    const direction =
      (['negative', 'developing'] as const).find((watch) => watches.includes(watch)) ?? 'positive';
    return {
      key,
      name: exposures[0]?.name ?? key,
      share: sumOf(exposures, ({ share }) => share),
      direction,
    } as const;
  });
  const now = outcomesOf(result);
  const after = (moved: typeof watched) =>
    outcomesOf(
      runMethodology(
        inputs,
        new Map(moved.map(({ key, direction }) => [key, direction === 'positive' ? -1 : 1])),
      ),
    );

  return [...groupBy(watched, ({ direction }) => direction === 'positive').values()].flatMap((sameWay) => {
    // If moving them all changes nothing, moving one cannot: that saves a run for each.
    const together = after(sameWay);
    const decided = sameWay.length === 1 || JSON.stringify(together) === JSON.stringify(now);
    return sameWay.map((obligor) => ({ ...obligor, outcomes: decided ? together : after([obligor]) }));
  });
}

export function assess(inputs: Inputs): Assessment {
  const facts = factsOf(inputs);
  const result = run(inputs, facts);
  const named = namedNow(inputs.own, facts.credit);
  const matches = possibleMatches(named, facts.credit);
  return {
    subjectId: inputs.subjectId,
    methodology: inputs.methodology,
    methodologyVersion: methodologyOf(inputs.methodology).version,
    parameterVersion: adoptionIn(inputs)?.version ?? SHIPPED_PARAMETERS,
    ...result,
    reached: inputs.reached,
    explanation: withLearnedSection(result),
    warnings: [
      ...result.warnings,
      ...stalePrints(result),
      ...identityWarnings(matches, facts.credit),
      ...otherSecurityWarnings(named, inputs.shared, facts.credit),
      ...unreadableChangeWarnings(named, inputs.shared, facts.credit),
    ],
    watchScenarios: watchScenarios(inputs, result),
    bestCaseOutcomes: bestCaseOutcomes(inputs, facts, result),
    omittedParties: omittedParties(inputs.own, facts.credit),
    ...watchParties(named, facts.credit),
    possibleMatches: matches,
    coverage: coverageOf(result.exposures, named.distinct, facts.credit),
  };
}

export interface BookAssessment {
  readonly assessments: Assessment[];
  /** Subjects whose facts name no methodology, when none was given. */
  readonly withoutMethodology: string[];
}

/**
 * Assesses every subject in a set of events as of a date, with no database. Where that date is after `today`, time
 * passes for each subject only as far as its own facts go.
 */
export function assessEvents(
  events: readonly DomainEvent[],
  date: IsoDate,
  given?: string,
  today = date,
): BookAssessment {
  const recorded = recordInMemory(events);
  const sharedIndex = indexShared([
    ...recorded,
    ...recordInMemory(namesakesIn(recorded), recorded.length + 1),
  ]);
  const book: BookAssessment = { assessments: [], withoutMethodology: [] };
  for (const [subjectId, all] of groupBy(recorded, subjectIdOf)) {
    if (subjectId === undefined) continue;
    const methodology = given ?? methodologyOn(all, date);
    const now = all.reduce((last, { effectiveDate }) => (effectiveDate > last ? effectiveDate : last), today);
    if (methodology)
      book.assessments.push(assess(selectInputs({ subjectId, methodology }, all, sharedIndex, date, now)));
    else book.withoutMethodology.push(subjectId);
  }
  return book;
}
