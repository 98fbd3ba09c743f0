import { LETTER_SYMBOLS, memoise } from '@notchwatch/ratings';
import type { MethodologyResult, TrancheResult, Unit } from '@notchwatch/methodologies';

/** One number in an assessment. */
export interface Figure {
  /** Its name in `metrics`; a keyed one reads "requiredEnhancement.AA". */
  readonly metric: string;
  /** Empty for the subject itself. */
  readonly trancheId: string;
  readonly label: string;
  readonly unit: Unit;
  readonly value: number;
}

export const figureId = ({ metric, trancheId }: Pick<Figure, 'metric' | 'trancheId'>): string =>
  `${metric}\n${trancheId}`;

const UNITS: readonly (readonly [RegExp, Unit])[] = [
  [/Days$/, 'days'],
  [/(share|rate|ltv|yield|enhancement|occupancy|pml|standardError)(\.|$)/i, 'share'],
  [/^aum$|(balance|value)$/i, 'amount'],
];

/** "requiredEnhancement.AA" reads "Required enhancement for AA". */
function labelOf(metric: string): string {
  const [name = '', key] = metric.split('.');
  const words = name
    .replace(/[A-Z]|\d+/g, (start) => ` ${start.toLowerCase()}`)
    .replace('tokyo', 'Tokyo')
    .replace(/\b(aum|wa[lm]|ltv|noi|ncf|pml|dscr)\b/g, (short) => short.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1) + (key ? ` for ${key}` : '');
}

const wordingOf = memoise(
  (metric): Pick<Figure, 'label' | 'unit'> => ({
    label: labelOf(metric),
    unit: UNITS.find(([pattern]) => pattern.test(metric))?.[1] ?? 'number',
  }),
  1000,
);

/** Every numeric metric of the subject and its tranches. Headroom supplies the label and unit where it has them. */
export function figuresOf({ metrics, tranches = [], headroom }: MethodologyResult): Map<string, Figure> {
  const figures = new Map<string, Figure>();
  const add = (figure: Figure) => figures.set(figureId(figure), figure);
  function addAll(values: TrancheResult['metrics'], trancheId: string, prefix = ''): void {
    for (const [name, value] of Object.entries(values)) {
      const metric = prefix + name;
      if (typeof value === 'object' && value !== null) addAll(value, trancheId, `${metric}.`);
      if (typeof value !== 'number' || !Number.isFinite(value)) continue;
      const { label, unit } = wordingOf(metric);
      add({ metric, trancheId, label, unit, value });
    }
  }
  addAll(metrics, '');
  for (const tranche of tranches) addAll(tranche.metrics, tranche.trancheId);
  for (const { metric, trancheId = '', label, unit, value } of headroom)
    if (Number.isFinite(value)) add({ metric, trancheId, label, unit, value });
  return figures;
}

/** Null where there is no such tranche, or it has no outcome. */
export const outcomeFor = ({ outcome, tranches }: MethodologyResult, trancheId: string): string | null =>
  trancheId ? (tranches?.find((tranche) => tranche.trancheId === trancheId)?.outcome ?? null) : outcome;

const trancheIn = ({ tranches }: MethodologyResult, trancheId: string) =>
  tranches?.find((tranche) => (trancheId ? tranche.trancheId === trancheId : tranche.outcome !== null));

/** The cap, default, ceiling or guarantor that decides a tranche in place of its figures. */
export function limitOn(result: MethodologyResult, trancheId: string): string | undefined {
  const limit = trancheIn(result, trancheId)?.metrics.limitedBy;
  return typeof limit === 'string' ? limit : undefined;
}

/** 1 for a fall and -1 for a rise. 0 for no move, or one that is not on the letter scale. */
export function wayOf(before: MethodologyResult, after: MethodologyResult, trancheId: string): number {
  const [from = -1, to = -1] = [before, after].map((side) =>
    LETTER_SYMBOLS.findIndex((symbol) => symbol === outcomeFor(side, trancheId)),
  );
  return from < 0 || to < 0 ? 0 : Math.sign(to - from);
}

/** 1 if a larger value is worse, -1 if it is better, and 0 if no threshold shows which. */
function worseWay(sides: readonly MethodologyResult[], { metric, trancheId }: Figure): number {
  if (metric.startsWith('requiredEnhancement.')) return 1;
  const room = sides
    .flatMap(({ headroom }) => headroom)
    .find((one) => one.metric === metric && (one.trancheId ?? '') === trancheId && (one.distance ?? 0) > 0);
  return room ? Math.sign((room.threshold ?? room.value) - room.value) : 0;
}

/**
 * The figure that best accounts for a move: one that crossed a threshold which decides the outcome,
 * else one that crossed any threshold, else the one that moved furthest for its size. One that moved
 * against the outcome accounts for nothing, and nor does any where a limit alone moved the outcome.
 */
export function leadFigure(
  before: MethodologyResult,
  after: MethodologyResult,
  trancheId: string,
): { figure: Figure; to: number } | undefined {
  const way = wayOf(before, after, trancheId);
  const [byFigures, byFiguresNow] = [before, after].map(
    (side) => trancheIn(side, trancheId)?.metrics.quantitativeOutcome,
  );
  if (way !== 0 && limitOn(after, trancheId) && byFigures === byFiguresNow) return undefined;
  const [was, is] = [figuresOf(before), figuresOf(after)];
  const moveOf = (metric: string, owner: string, weight: (from: number, to: number) => number) => {
    const id = figureId({ metric, trancheId: owner });
    const [figure, to] = [was.get(id), is.get(id)?.value];
    if (!figure || to === undefined || to === figure.value) return [];
    if ((to - figure.value) * worseWay([before, after], figure) * way < 0) return [];
    // Under 1, so that it orders only figures of equal weight.
    const size = Math.abs(to - figure.value) / (Math.abs(to) + Math.abs(figure.value)) / 2;
    return [{ figure, to, rank: weight(figure.value, to) + size }];
  };

  const moves = [before, after].flatMap((side) => {
    const outcome = outcomeFor(side, trancheId);
    return side.headroom
      .filter((room) => (room.trancheId ?? '') === trancheId)
      .flatMap(({ metric, threshold, outcomeIfCrossed }) =>
        moveOf(metric, trancheId, (from, to) => {
          if (threshold === null || (from - threshold) * (to - threshold) > 0) return 0;
          return outcomeIfCrossed === outcome ? 1 : 2;
        }),
      );
  });
  // A deal's thresholds move with its pool. The one that matters is that of the rating lost, or gained.
  const outcomes = [before, after].map((side) => outcomeFor(side, trancheId));
  const higher = LETTER_SYMBOLS.find((symbol) => outcomes.includes(symbol)) ?? 'AAA';
  moves.push(...moveOf(`requiredEnhancement.${higher}`, '', () => 0));
  return moves.sort((a, b) => b.rank - a.rank)[0];
}
