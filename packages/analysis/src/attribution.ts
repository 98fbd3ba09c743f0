import { notchOf } from '@notchwatch/ratings';
import { z } from 'zod';
import {
  assessmentSchema,
  formatCell,
  listOf,
  outcomesOf,
  sumOf,
  type Exposure,
  type Inputs,
  type MethodologyResult,
} from '@notchwatch/methodologies';
import { blender, factorsBetween, type Factor } from './blend.ts';
import { figureId, figuresOf, leadFigure, limitOn, outcomeFor, wayOf } from './figures.ts';
import { formatChange, formatEnds } from './wording.ts';

export const FACTOR_WORDS: Readonly<Record<Factor, string>> = {
  holdings: 'purchases and sales',
  'rating-changes': 'rating changes',
  time: 'the passing of time',
  flows: 'investor flows',
  performance: 'reported performance',
  terms: 'a change of terms or inputs',
  parameters: 'new parameters',
};

/** What one cause does when it alone is applied to the earlier facts. */
export interface Part {
  readonly cause: string;
  /** As it reads in a sentence. */
  readonly words: string;
  readonly result: MethodologyResult;
}

export const figureChangeSchema = z.object({
  metric: z.string(),
  trancheId: z.string(),
  label: z.string(),
  unit: assessmentSchema.shape.headroom.element.shape.unit,
  before: z.number(),
  after: z.number(),
  /** By cause. With the interaction they add up to `after` less `before`. */
  parts: z.record(z.string(), z.number()),
  /** What the causes do together beyond the sum of what each does alone. */
  interaction: z.number(),
});
export type FigureChange = z.infer<typeof figureChangeSchema>;

export const outcomeChangeSchema = z.object({
  trancheId: z.string(),
  before: z.string().nullable(),
  after: z.string().nullable(),
  /** Those that change the outcome alone, or account for a quarter of the move in the deciding figure. */
  causes: z.array(z.string()),
  sentence: z.string(),
});
export type OutcomeChange = z.infer<typeof outcomeChangeSchema>;

/** Reports round their amounts, so a difference this small says nothing. */
export const beyondRounding = (change: number, size: number): number =>
  Math.abs(change) > Math.abs(size) * 1e-8 ? change : 0;

/** Splits the change in every figure that both results have. Figures that nothing touched are left out. */
export function splitFigures(
  before: MethodologyResult,
  after: MethodologyResult,
  parts: readonly Part[],
): FigureChange[] {
  const later = figuresOf(after);
  const alone = parts.map(({ cause, result }) => ({ cause, figures: figuresOf(result) }));
  return [...figuresOf(before)].flatMap(([id, { metric, trancheId, label, unit, value }]) => {
    const to = later.get(id)?.value;
    if (to === undefined) return [];
    const size = Math.max(Math.abs(value), Math.abs(to));
    const effects = alone.flatMap(({ cause, figures }) => {
      const effect = beyondRounding((figures.get(id)?.value ?? value) - value, size);
      return effect === 0 ? [] : [[cause, effect] as const];
    });
    const interaction = beyondRounding(to - value - sumOf(effects, ([, effect]) => effect), size);
    if (effects.length === 0 && interaction === 0) return [];
    return [
      {
        metric,
        trancheId,
        label,
        unit,
        before: value,
        after: to,
        parts: Object.fromEntries(effects),
        interaction,
      },
    ];
  });
}

const MAIN_CAUSE_SHARE = 0.25;
const VERBS = {
  past: ['rose', 'fell', 'moved'],
  conditional: ['would rise', 'would fall', 'would move'],
} as const;

function figureSentence(change: FigureChange, parts: readonly Part[], tense: keyof typeof VERBS): string {
  const effects = parts
    .flatMap(({ cause, words }) => (change.parts[cause] ? [{ words, effect: change.parts[cause] }] : []))
    .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect));
  if (change.interaction)
    effects.push({
      words: effects.length > 1 ? 'their interaction' : 'the changes together',
      effect: change.interaction,
    });
  // Beside the largest part, one of a thousandth of its size would not show in the digits printed.
  const least = Math.max(...effects.map(({ effect }) => Math.abs(effect))) / 1000;
  const shown = effects.filter(({ effect }) => Math.abs(effect) > least);
  const [from, to] = formatEnds(change);
  const move = `${change.label} ${VERBS[tense][change.after > change.before ? 0 : 1]} from ${from} to ${to}`;
  if (shown.length === 1) return `${move} through ${shown[0]?.words}`;
  const terms = shown.map(({ words, effect }) => `${formatChange(effect, change.unit)} from ${words}`);
  return `${move}: ${listOf(terms, Infinity)}`;
}

function limitWords(limit: string): string {
  const [, why] = /^Default: (.*)/.exec(limit) ?? [];
  if (why) return `a default (${why})`;
  return /^(Its|The|Tranche) /.test(limit)
    ? limit.charAt(0).toLowerCase() + limit.slice(1)
    : `a cap (${limit})`;
}

/** What the figure does not say: the limit that decides the outcome, or the arrears behind a fall. */
function circumstances(
  before: MethodologyResult,
  after: MethodologyResult,
  trancheId: string,
  tense: keyof typeof VERBS,
): string[] {
  const way = wayOf(before, after, trancheId);
  const [was, is] = [limitOn(before, trancheId), limitOn(after, trancheId)];
  if (way === 0) return [];
  if (is) return [`the class ${tense === 'past' ? 'is' : 'would be'} set by ${limitWords(is)}`];
  if (way < 0) return was ? [`the class was set by ${limitWords(was)}`] : [];
  const [earlier, arrears] = [before, after].map(({ warnings }) =>
    warnings.find(({ code }) => code === 'delinquency-above-base-case'),
  );
  if (!arrears || (arrears.extent ?? 0) <= (earlier?.extent ?? 0)) return [];
  return [arrears.message.charAt(0).toLowerCase() + arrears.message.slice(1, -1)];
}

/** Says in one sentence what happened to a tranche, or to the subject itself under "". */
export function explainOutcome(
  before: MethodologyResult,
  after: MethodologyResult,
  parts: readonly Part[],
  trancheId: string,
  tense: keyof typeof VERBS = 'past',
): OutcomeChange {
  const [was, is] = [outcomeFor(before, trancheId), outcomeFor(after, trancheId)];
  const lead = leadFigure(before, after, trancheId)?.figure;
  const change = lead && splitFigures(before, after, parts).find((item) => figureId(item) === figureId(lead));
  const shareOf = ({ cause }: Part) =>
    change ? (change.parts[cause] ?? 0) / (change.after - change.before) : 0;
  const decisive = parts.filter(({ result }) => is !== was && outcomeFor(result, trancheId) === is);
  const main = parts.filter((part) => decisive.includes(part) || shareOf(part) >= MAIN_CAUSE_SHARE);
  const blamed = main.length > 0 || is === was ? main : parts;
  const wordsOf = (some: readonly Part[]) =>
    listOf(
      some.map(({ words }) => words),
      Infinity,
    );

  // A cap, a guarantor or a sponsor can move the outcome without touching the figure.
  const unseen = (change ? decisive : blamed).filter((part) => shareOf(part) === 0);
  const clauses = [
    ...(change ? [figureSentence(change, parts, tense)] : []),
    ...(unseen.length > 0
      ? [`${change ? 'the' : 'The'} outcome ${VERBS[tense][2]} through ${wordsOf(unseen)}`]
      : []),
  ];
  const sentence =
    clauses.length > 0
      ? [...clauses, ...circumstances(before, after, trancheId, tense)].join('; ')
      : 'No figure that decides the outcome is different';
  return {
    trancheId,
    before: was,
    after: is,
    causes: blamed.map(({ cause }) => cause),
    sentence: `${sentence}.`,
  };
}

/**
 * A sentence of `explainOutcome` when later facts have come: its move, without the arrears that it gave as present, and
 * what its figure is now, if that differs. Histories keep only the sentence, so the figure is found by its label.
 */
export function inHindsight(
  { trancheId, sentence }: Pick<OutcomeChange, 'trancheId' | 'sentence'>,
  now: MethodologyResult,
): { sentence: string; present?: string } {
  const quoted = [...figuresOf(now).values()].filter(({ label }) =>
    VERBS.past.some((verb) => sentence.startsWith(`${label} ${verb} from `)),
  );
  const figure = [trancheId, ''].flatMap((owner) => quoted.filter((one) => one.trancheId === owner))[0];
  const value = figure && formatCell(figure.value, figure.unit);
  const isSame = [' through ', ': '].some((next) => sentence.includes(` to ${value}${next}`));
  return {
    sentence: sentence.replace(/; delinquent loans .*$/, '.'),
    present: figure && !isSame ? `${figure.label} is now ${value}.` : undefined,
  };
}

/** The tranches of either result, or "" for a subject that has none. */
export function itemsOf(...results: MethodologyResult[]): string[] {
  const items = [...new Set(results.flatMap((result) => Object.keys(outcomesOf(result))))];
  return items.length > 1 ? items.filter(Boolean) : items;
}

export const rerating = z.object({
  key: z.string(),
  name: z.string(),
  from: z.string().nullable(),
  to: z.string().nullable(),
});
export type Rerating = z.infer<typeof rerating>;

/** The obligors of both results whose rating differs: first those whose share times notches moved is largest. */
export function reratings(before: MethodologyResult, after: MethodologyResult): Rerating[] {
  function largestOf({ exposures }: MethodologyResult) {
    const largest = new Map<string, Exposure>();
    // A dealer whose collateral is looked through has no part in the outcome.
    for (const exposure of exposures.toReversed())
      if (exposure.role !== 'repo counterparty') largest.set(exposure.key, exposure);
    return largest;
  }
  const earlier = largestOf(before);
  const changed = [...largestOf(after).values()].filter(
    ({ key, rating }) => earlier.get(key)?.rating !== rating,
  );
  const moves = changed.flatMap(({ key, name, share, rating: to }) => {
    const from = earlier.get(key)?.rating;
    if (from === undefined || notchOf(from) === notchOf(to)) return [];
    const notches = Math.abs((notchOf(to) ?? NaN) - (notchOf(from) ?? NaN)) || 1;
    return [{ weight: share * notches, move: { key, name, from, to } }];
  });
  return moves.sort((a, b) => b.weight - a.weight).map(({ move }) => move);
}

export const OBLIGORS_NAMED = 3;

/** Adds "(Alder Bank A+ to BBB)". A name that the words before it end in is not repeated. */
export function withReratings(words: string, moves: readonly Rerating[]): string {
  const named = moves.map(
    ({ name, from, to }) =>
      `${words.endsWith(name) && moves.length === 1 ? '' : `${name} `}${from ?? 'unrated'} to ${to ?? 'unrated'}`,
  );
  return named.length > 0 ? `${words} (${listOf(named, OBLIGORS_NAMED)})` : words;
}

export interface Scored {
  readonly inputs: Inputs;
  readonly result: MethodologyResult;
}

/** What each factor does alone. If only one differs, as after a downgrade, this takes no run of the methodology. */
export function partsBetween(before: Scored, after: Scored): (Part & { cause: Factor })[] {
  const factors = factorsBetween(before.inputs, after.inputs);
  const blend = factors.length > 1 ? blender(before.inputs, after.inputs) : undefined;
  return factors.map((cause) => ({
    cause,
    words: withReratings(
      FACTOR_WORDS[cause],
      cause === 'rating-changes' ? reratings(before.result, after.result) : [],
    ),
    result: blend ? blend.run([cause]) : after.result,
  }));
}
