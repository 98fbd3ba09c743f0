import { normalQuantile } from './normal.ts';
import { streamSource } from './random.ts';

/** Everything that defaults together: one obligor, or one corporate family. */
export interface Credit {
  /** Picks the credit's random draws, so give it to a like credit from one month to the next. */
  readonly id: string;
  /** What its default costs, in any unit. */
  readonly loss: number;
  /** Over the whole horizon. */
  readonly defaultProbability: number;
  readonly industry: string;
  /** Asset correlation with a like credit in the same industry, and in another. */
  readonly correlation: { readonly within: number; readonly between: number };
  /** How `loss` divides between segments, such as originators, in fractions that add up to 1. */
  readonly segments?: readonly number[];
}

/** In a pool of more than twice this many credits, only this many of the largest are drawn one by one. */
const DRAWN_SINGLY = 1000;
/** The others are banded by default probability, in steps of 10%. */
const BAND_WIDTH = Math.log(1.1);

/**
 * Credits as columns. A row defaults with the chance Φ(threshold + onGlobal × G + onIndustry × S), where high
 * factors are bad. The first `singles` rows are one credit each, and the rest are bands of small ones.
 */
export interface Portfolio {
  readonly size: number;
  readonly singles: number;
  /** For each row, the indexes of its credits. */
  readonly members: readonly (readonly number[])[];
  readonly loss: Float64Array;
  readonly squaredLoss: Float64Array;
  readonly threshold: Float64Array;
  readonly onGlobal: Float64Array;
  readonly onIndustry: Float64Array;
  /** The row's industry factor. Factor 0 is the global one. */
  readonly factor: Int32Array;
  readonly stream: Int32Array;
  readonly factorStream: Int32Array;
  readonly strataStream: number;
  readonly segmentCount: number;
  /** Row by row, the fraction of its loss in each segment. */
  readonly segmentShare: Float64Array;
}

function checkCredit({ id, loss, defaultProbability, correlation: { within, between } }: Credit): void {
  if (!(loss >= 0 && loss < Infinity)) throw new RangeError(`${id}: loss must be 0 or more.`);
  if (!(defaultProbability >= 0 && defaultProbability <= 1))
    throw new RangeError(`${id}: defaultProbability must be from 0 to 1.`);
  if (!(between >= 0 && between <= within && within < 1))
    throw new RangeError(`${id}: correlation must have 0 ≤ between ≤ within < 1.`);
}

function rowsOf(credits: readonly Credit[]): { singles: [string, number[]][]; bands: [string, number[]][] } {
  const largestFirst = credits
    .map((credit, index) => ({ credit, index }))
    .filter(({ credit }) => credit.loss > 0)
    .sort((a, b) => b.credit.loss - a.credit.loss || (a.credit.id < b.credit.id ? -1 : 1));
  const small = largestFirst.length > 2 * DRAWN_SINGLY ? largestFirst.splice(DRAWN_SINGLY) : [];
  const bands = new Map<string, number[]>();
  for (const { credit, index } of small) {
    const band = Math.round(Math.log(credit.defaultProbability) / BAND_WIDTH);
    const segment = credit.segments?.findIndex((share) => share > 0);
    const name = `band ${band} ${Math.round(credit.correlation.within * 20)} ${segment} ${credit.industry}`;
    const members = bands.get(name);
    if (members) members.push(index);
    else bands.set(name, [index]);
  }
  return {
    singles: largestFirst.map(({ credit, index }) => [`credit ${credit.id}`, [index]]),
    bands: [...bands],
  };
}

export function portfolioOf(credits: readonly Credit[], seed: number): Portfolio {
  credits.forEach(checkCredit);
  const { singles, bands } = rowsOf(credits);
  const rows = [...singles, ...bands];
  const streamOf = streamSource(seed);
  const industries = [...new Set(credits.map(({ industry }) => industry))].sort();
  const factorOf = new Map(industries.map((industry, index) => [industry, index + 1]));
  const segmentCount = credits.reduce((most, { segments }) => Math.max(most, segments?.length ?? 0), 0);

  const column = (valueOf: (credit: Credit) => number) =>
    Float64Array.from(rows, ([, members]) =>
      members.reduce((sum, index) => sum + valueOf(credits[index]!), 0),
    );
  const loss = column((credit) => credit.loss);
  const mean = (valueOf: (credit: Credit) => number) =>
    column((credit) => credit.loss * valueOf(credit)).map((sum, row) => sum / loss[row]!);
  const within = mean(({ correlation }) => correlation.within);
  const between = mean(({ correlation }) => correlation.between);
  const ownRisk = within.map((correlation) => Math.sqrt(1 - correlation));

  const segmentShare = new Float64Array(rows.length * segmentCount);
  for (let segment = 0; segment < segmentCount; segment++) {
    mean(({ segments }) => segments?.[segment] ?? 0).forEach((share, row) => {
      segmentShare[row * segmentCount + segment] = share;
    });
  }
  return {
    size: rows.length,
    singles: singles.length,
    members: rows.map(([, members]) => members),
    loss,
    squaredLoss: column((credit) => credit.loss ** 2),
    threshold: mean((credit) => credit.defaultProbability).map(
      (pd, row) => normalQuantile(pd) / ownRisk[row]!,
    ),
    onGlobal: between.map((correlation, row) => Math.sqrt(correlation) / ownRisk[row]!),
    onIndustry: within.map((total, row) => Math.sqrt(Math.max(total - between[row]!, 0)) / ownRisk[row]!),
    factor: Int32Array.from(rows, ([, [first]]) => factorOf.get(credits[first!]!.industry)!),
    strataStream: streamOf('strata'),
    factorStream: Int32Array.from(['global', ...industries.map((name) => `industry ${name}`)], streamOf),
    stream: Int32Array.from(rows, ([name]) => streamOf(name)),
    segmentCount,
    segmentShare,
  };
}

/** The argument of Φ for one row, given the factors. */
export const distress = (portfolio: Portfolio, row: number, factors: Float64Array): number =>
  portfolio.threshold[row]! +
  portfolio.onGlobal[row]! * factors[0]! +
  portfolio.onIndustry[row]! * factors[portfolio.factor[row]!]!;
