import { LossDistribution } from './distribution.ts';
import { proposalsFor } from './importance.ts';
import { PathSampler } from './paths.ts';
import { portfolioOf, type Credit } from './portfolio.ts';

export interface SimulationOptions {
  readonly seed: number;
  readonly paths: number;
  /** The smallest tail probability that will be asked for. Importance sampling aims at it. */
  readonly rarest: number;
}

export interface Simulation {
  readonly paths: number;
  readonly distribution: LossDistribution;
  /** The distribution of a function of the segments' losses, such as what passes their first-loss pieces. */
  distributionOf(valueOf: (bySegment: Float64Array) => number): LossDistribution;
  /** Each credit's share of the losses from this quantile up, in the order given. They add up to 1. */
  tailShares(probability: number): Float64Array;
}

/** A Gaussian copula with one global factor and one for each industry. */
export function simulate(credits: readonly Credit[], { seed, paths, rarest }: SimulationOptions): Simulation {
  if (!(paths >= 1)) throw new RangeError('paths must be 1 or more.');
  if (!(rarest > 0 && rarest <= 1)) throw new RangeError('rarest must be above 0 and at most 1.');
  const portfolio = portfolioOf(credits, seed);
  const { segmentCount, segmentShare } = portfolio;
  const sampler = new PathSampler(portfolio, proposalsFor(portfolio, rarest), paths);
  const losses = new Float64Array(sampler.paths);
  const weights = new Float64Array(sampler.paths);
  const segmentLosses = new Float64Array(sampler.paths * segmentCount);
  for (let path = 0; path < sampler.paths; path++) {
    sampler.draw(path);
    losses[path] = sampler.loss;
    weights[path] = sampler.weight;
    for (let segment = 0; segment < segmentCount; segment++) {
      for (let hit = 0; hit < sampler.hits; hit++) {
        segmentLosses[path * segmentCount + segment]! +=
          sampler.hitLoss[hit]! * segmentShare[sampler.hitRow[hit]! * segmentCount + segment]!;
      }
    }
  }
  const distribution = new LossDistribution(losses, weights);

  function distributionOf(valueOf: (bySegment: Float64Array) => number): LossDistribution {
    const values = losses.map((_, path) =>
      valueOf(segmentLosses.subarray(path * segmentCount, (path + 1) * segmentCount)),
    );
    return new LossDistribution(values, weights);
  }

  function tailShares(probability: number): Float64Array {
    const from = distribution.quantile(probability).value * (1 - 1e-12);
    const byRow = new Float64Array(portfolio.size);
    for (let path = 0; path < sampler.paths; path++) {
      if (losses[path]! < from) continue;
      sampler.draw(path);
      for (let hit = 0; hit < sampler.hits; hit++)
        byRow[sampler.hitRow[hit]!]! += sampler.weight * sampler.hitLoss[hit]!;
    }
    const total = byRow.reduce((sum, loss) => sum + loss, 0);
    const shares = new Float64Array(credits.length);
    if (total <= 0) return shares;
    portfolio.members.forEach((members, row) => {
      for (const index of members)
        shares[index] = (byRow[row]! / total) * (credits[index]!.loss / portfolio.loss[row]!);
    });
    return shares;
  }

  return { paths: sampler.paths, distribution, distributionOf, tailShares };
}
