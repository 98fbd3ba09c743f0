import { recordInMemory, type DomainEvent, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { z } from 'zod';
import { assess, assessmentSchema, runMethodology, type Inputs } from '@notchwatch/methodologies';
import { eventsOf } from './history.ts';
import {
  explainOutcome,
  figureChangeSchema,
  itemsOf,
  outcomeChangeSchema,
  reratings,
  withReratings,
  splitFigures,
  type Part,
} from './attribution.ts';
import { sameEvents } from './blend.ts';
import { Unanswerable, type Scenario } from './scenario.ts';
import { expand, NOTHING, together, wordsFor, type Hypothesis } from './steps.ts';
import { inputsOn, type SubjectRecord } from './subject-record.ts';

export const whatIfSchema = z.object({
  subjectId: z.string(),
  methodology: z.string(),
  /** Whether any outcome is different. */
  changed: z.boolean(),
  outcomes: z.array(outcomeChangeSchema),
  /** Their parts are by step: "events", "step 1" and so on. */
  figures: z.array(figureChangeSchema),
  /** Why the subject could no longer be scored, if it could not. */
  missing: z.array(z.string()).optional(),
  /** In detail only: the assessment that would result, and the events that the steps stand for. */
  assessment: assessmentSchema.optional(),
  events: z.array(z.unknown()).optional(),
});
export type WhatIf = z.infer<typeof whatIfSchema>;

export const GIVEN_EVENTS = 'events';

export interface Supposition {
  readonly whatIf: WhatIf;
  /** "events", "step 1" and so on: those that reached the subject. */
  readonly reached: string[];
}

/** After every stored event, as a new one would be. */
const FIRST_HYPOTHETICAL = 2 ** 50;

/** Applies a scenario to one subject, in memory. Undefined if none of it reaches the subject. */
export function supposing(
  record: SubjectRecord,
  scenario: Scenario,
  date: IsoDate,
  detail = false,
): Supposition | undefined {
  const inputsWith = ({ events }: Hypothesis) => inputsOn(record, date, recorded(events));
  const actual = inputsOn(record, date);
  let hypothesis: Hypothesis = { ...NOTHING, events: scenario.events };
  let inputs = scenario.events.length > 0 ? inputsWith(hypothesis) : actual;
  if (!inputs) return undefined;
  // A subject that only the scenario brings in had no facts before.
  const earlier = actual ?? { ...inputs, own: [], shared: [] };
  const runs = new Map<Inputs, ReturnType<typeof runMethodology>>();
  const resultOf = (some: Inputs) => runs.get(some) ?? runs.set(some, runMethodology(some)).get(some)!;

  const causes: { cause: string; words: string; alone: () => Hypothesis | undefined; isRating?: boolean }[] =
    [];
  if (!sameEvents(eventsOf(earlier), eventsOf(inputs))) {
    const given = hypothesis;
    const words = scenario.events.every(({ type }) => type === 'parameters.adopted')
      ? 'the candidate parameters'
      : 'the events given';
    causes.push({ cause: GIVEN_EVENTS, words, alone: () => given, isRating: true });
  } else inputs = earlier;
  for (const [index, step] of scenario.steps.entries()) {
    const current: Inputs = inputs;
    const effect = expand(step, current, () => resultOf(current), date);
    if (!effect) continue;
    const alone = () =>
      current === earlier ? effect : attempt(() => expand(step, earlier, () => resultOf(earlier), date));
    causes.push({
      cause: `step ${index + 1}`,
      words: wordsFor(step),
      alone,
      isRating: effect.shocks.size > 0,
    });
    hypothesis = together(hypothesis, effect);
    if (effect.events.length > 0) inputs = inputsWith(hypothesis) ?? inputs;
  }
  if (causes.length === 0) return undefined;

  const before = resultOf(earlier);
  const after = hypothesis.shocks.size > 0 ? runMethodology(inputs, hypothesis.shocks) : resultOf(inputs);
  const parts = causes.map(({ cause, words, alone, isRating }): Part => {
    const own = causes.length > 1 ? (alone() ?? NOTHING) : undefined;
    const result = own ? runMethodology(inputsWith(own) ?? earlier, own.shocks) : after;
    return { cause, words: withReratings(words, isRating ? reratings(before, result) : []), result };
  });
  const outcomes = itemsOf(before, after).map((item) =>
    explainOutcome(before, after, parts, item, 'conditional'),
  );
  const whatIf: WhatIf = {
    subjectId: record.subjectId,
    methodology: inputs.methodology,
    changed: outcomes.some((outcome) => outcome.before !== outcome.after),
    outcomes,
    figures: splitFigures(before, after, parts),
    missing: after.missing,
  };
  if (detail) {
    // Watch scenarios are moves from the real ratings, so they do not apply on top of a move.
    const unmoved = assess(inputs);
    const { subjectId, methodology, methodologyVersion, parameterVersion, ratingSources, partyFalls } =
      unmoved;
    const heading = {
      subjectId,
      methodology,
      methodologyVersion,
      parameterVersion,
      ratingSources,
      partyFalls,
    };
    whatIf.assessment = hypothesis.shocks.size > 0 ? { ...heading, ...after, watchScenarios: [] } : unmoved;
    whatIf.events = hypothesis.events.slice(scenario.events.length);
  }
  return { whatIf, reached: causes.map(({ cause }) => cause) };
}

/** A sale of what an earlier step bought has no meaning alone, and all of its effect is then interaction. */
function attempt(alone: () => Hypothesis | undefined): Hypothesis | undefined {
  try {
    return alone();
  } catch (error) {
    if (error instanceof Unanswerable) return undefined;
    throw error;
  }
}

const recordings = new WeakMap<readonly DomainEvent[], RecordedEvent[]>();

/** The scenario's own events are the same for every subject, so they are given their identities once. */
function recorded(events: readonly DomainEvent[]): RecordedEvent[] {
  let known = recordings.get(events);
  if (!known) recordings.set(events, (known = recordInMemory(events, FIRST_HYPOTHETICAL)));
  return known;
}
