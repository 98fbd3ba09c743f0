import type { Key, Naming } from '@notchwatch/events';
import { z } from 'zod';
import {
  groupBy,
  methodologyOf,
  runMethodology,
  sumOf,
  type Assessment,
  type Inputs,
  type MethodologyResult,
} from '@notchwatch/methodologies';
import { notchOf } from '@notchwatch/ratings';
import {
  beyondRounding,
  explainOutcome,
  figureChangeSchema,
  itemsOf,
  outcomeChangeSchema,
  partsBetween,
  reratings,
  splitFigures,
  type FigureChange,
  type Scored,
} from './attribution.ts';
import { blender } from './blend.ts';
import { figureId, figuresOf, leadFigure, outcomeFor } from './figures.ts';
import { runsAllowed } from './run-facts.ts';
import { Unanswerable } from './scenario.ts';

const obligorEffect = z.object({
  key: z.string(),
  name: z.string(),
  cause: z.enum(['rating-changes', 'holdings']),
  ratingBefore: z.string().nullable(),
  ratingAfter: z.string().nullable(),
  shareBefore: z.number(),
  shareAfter: z.number(),
  /** On the leading figure, if this alone had changed. */
  effect: z.number(),
});
type ObligorEffect = z.infer<typeof obligorEffect>;

export const attributionSchema = z.object({
  outcomes: z.array(outcomeChangeSchema),
  figures: z.array(figureChangeSchema),
  /** The figure that the obligors are ranked on. */
  lead: figureChangeSchema.optional(),
  obligors: z.array(obligorEffect),
});
export type Attribution = z.infer<typeof attributionSchema>;

/** The part of a change that is owed to a new version of the methodology itself. */
export const NEW_VERSION = 'methodology-version';
const OBLIGORS_LISTED = 10;
const MOST_RUNS = 200;

function positionsIn({ exposures }: MethodologyResult, keyOf: (named: Naming) => Key) {
  const lines = [...groupBy(exposures, keyOf)];
  return new Map(
    lines.map(([key, roles]) => [key, { ...roles[0], share: sumOf(roles, ({ share }) => share) }]),
  );
}

/** Moves one obligor at a time, starting with those likeliest to matter. */
function obligorEffects(before: Scored, after: Scored, lead: FigureChange): ObligorEffect[] {
  const blend = blender(before.inputs, after.inputs);
  const [was, is] = [positionsIn(before.result, blend.keyOf), positionsIn(after.result, blend.keyOf)];
  const moveOf = (key: Key, cause: ObligorEffect['cause']) => {
    const [from, to] = [was.get(key), is.get(key)];
    return {
      key,
      name: (to ?? from)?.name ?? key,
      cause,
      ratingBefore: from?.rating ?? null,
      ratingAfter: to?.rating ?? null,
      shareBefore: from?.share ?? 0,
      shareAfter: to?.share ?? 0,
    };
  };
  // Risk grows by about half with each notch, which is near enough for choosing whom to try first.
  const weightOf = ({ shareBefore, shareAfter, ratingBefore, ratingAfter }: ReturnType<typeof moveOf>) =>
    (Math.abs(shareAfter - shareBefore) + 1e-6) * 1.5 ** (notchOf(ratingAfter ?? ratingBefore) ?? 10);
  const rerated = lead.parts['rating-changes'] ? reratings(before.result, after.result) : [];
  const leis = new Map(after.result.exposures.map(({ key, lei }) => [key, lei]));
  const traded = lead.parts.holdings ? [...new Set([...was.keys(), ...is.keys()])] : [];
  const runs = Math.min(MOST_RUNS, Math.ceil(runsAllowed(after.inputs) / 8));

  return [
    ...rerated
      .slice(0, runs)
      .map(({ key, name }) => moveOf(blend.keyOf({ name, lei: leis.get(key) }), 'rating-changes')),
    ...traded
      .map((key) => moveOf(key, 'holdings'))
      .sort((a, b) => weightOf(b) - weightOf(a))
      .slice(0, runs),
  ]
    .map((move) => {
      const { value = lead.before } = figuresOf(blend.run([move.cause], move.key)).get(figureId(lead)) ?? {};
      return { ...move, effect: value - lead.before };
    })
    .filter(({ effect }) => beyondRounding(effect, lead.before) !== 0)
    .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect))
    .slice(0, OBLIGORS_LISTED);
}

export interface Assessed {
  readonly inputs: Inputs;
  readonly assessment: Assessment;
}

/** An assessment made under another version is run again under this one, so that like is compared with like. */
const underThisVersion = ({ inputs, assessment }: Assessed): Scored => ({
  inputs,
  result:
    assessment.methodologyVersion === methodologyOf(inputs.methodology).version
      ? assessment
      : runMethodology(inputs),
});

/** Puts the stored figures back at both ends. What that adds to the change is the new version's doing. */
function asStored(changes: readonly FigureChange[], from: Assessment, to: Assessment): FigureChange[] {
  const recomputed = new Map(changes.map((change) => [figureId(change), change]));
  const stored = new Map(splitFigures(from, to, []).map((change) => [figureId(change), change]));
  return [...stored].map(([id, change]) => {
    const { parts = {}, interaction = 0, before = 0, after = 0 } = recomputed.get(id) ?? {};
    const rest = change.after - change.before - (after - before);
    return { ...change, parts: rest === 0 ? parts : { ...parts, [NEW_VERSION]: rest }, interaction };
  });
}

/** Why a subject's figures differ between two assessments. `metric` chooses the figure that obligors are ranked on. */
export function attribute(from: Assessed, to: Assessed, metric?: string): Attribution {
  if (from.inputs.methodology !== to.inputs.methodology) {
    throw new Unanswerable(
      `The two assessments are under ${from.inputs.methodology} and ${to.inputs.methodology}, which have no figures in common.`,
    );
  }
  const [before, after] = [underThisVersion(from), underThisVersion(to)];
  const parts = partsBetween(before, after);
  const changes = splitFigures(before.result, after.result, parts);
  const outcomes = itemsOf(before.result, after.result).map((item) =>
    explainOutcome(before.result, after.result, parts, item),
  );

  const metrics = [...new Set([...figuresOf(after.result).values()].map((figure) => figure.metric))];
  if (metric && !metrics.includes(metric))
    throw new Unanswerable(`There is no metric "${metric}"; use one of ${metrics.join(', ')}.`);
  const { trancheId = '' } =
    outcomes.find((outcome) => outcome.before !== outcome.after) ?? outcomes[0] ?? {};
  const leading = leadFigure(before.result, after.result, trancheId)?.figure;
  const lead = changes.find((change) =>
    metric ? change.metric === metric : leading && figureId(change) === figureId(leading),
  );
  const obligors = lead ? obligorEffects(before, after, lead) : [];
  if (before.result === from.assessment && after.result === to.assessment)
    return { outcomes, figures: changes, lead, obligors };

  return {
    outcomes: outcomes.map((outcome) => {
      const ends = {
        before: outcomeFor(from.assessment, outcome.trancheId),
        after: outcomeFor(to.assessment, outcome.trancheId),
      };
      const differs = ends.before !== outcome.before || ends.after !== outcome.after;
      const corrected = `A corrected rule moved the outcome, between versions ${from.assessment.methodologyVersion} and ${to.assessment.methodologyVersion}. `;
      const sentence = `${differs ? corrected : ''}Under the present version of the methodology, ${outcome.before} to ${outcome.after}: ${outcome.sentence}`;
      return {
        ...ends,
        trancheId: outcome.trancheId,
        sentence,
        causes: differs ? [...outcome.causes, NEW_VERSION] : outcome.causes,
      };
    }),
    figures: asStored(changes, from.assessment, to.assessment),
    lead,
    obligors,
  };
}
