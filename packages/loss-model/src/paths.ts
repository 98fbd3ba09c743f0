import { REPLICATES } from './distribution.ts';
import { factorDraws, pathKey } from './factor-draws.ts';
import { dot, type Proposal } from './importance.ts';
import { normalQuantile, quickCdf, quickIntensity } from './normal.ts';
import { distress, type Portfolio } from './portfolio.ts';
import { poisson, uniform } from './random.ts';

/** Draws any path by its number, in any order, with the same result. The fields describe the last one drawn. */
export class PathSampler {
  readonly paths: number;
  loss = 0;
  /** The likelihood ratio, divided by the number of paths. */
  weight = 0;
  /** The first `hits` entries of `hitRow` and `hitLoss` are the rows that lost something. */
  hits = 0;
  readonly hitRow: Int32Array;
  readonly hitLoss: Float64Array;

  readonly #portfolio: Portfolio;
  readonly #proposals: readonly Proposal[];
  readonly #strata: number;
  readonly #factors: Float64Array;
  readonly #intensity: Float64Array;
  readonly #arrivals: Int32Array;
  readonly #excessTilts: readonly Float64Array[];
  readonly #halfSquaredShifts: Float64Array;
  readonly #keptDraws: readonly Float64Array[];

  /** `paths` is rounded up so that every replicate has the same strata of every proposal. */
  constructor(portfolio: Portfolio, proposals: readonly Proposal[], paths: number) {
    this.#portfolio = portfolio;
    this.#proposals = proposals;
    this.#strata = Math.ceil(paths / (REPLICATES * proposals.length));
    this.paths = this.#strata * REPLICATES * proposals.length;
    this.#factors = new Float64Array(portfolio.factorStream.length);
    this.#intensity = new Float64Array(portfolio.singles);
    this.#arrivals = new Int32Array(portfolio.singles);
    this.#excessTilts = proposals.map(({ tilt }) => tilt.map((multiple) => multiple - 1));
    this.#halfSquaredShifts = Float64Array.from(proposals, ({ shift }) => dot(shift, shift) / 2);
    this.#keptDraws = factorDraws(portfolio, this.paths);
    this.hitRow = new Int32Array(portfolio.size);
    this.hitLoss = new Float64Array(portfolio.size);
  }

  draw(path: number): void {
    const cell = Math.floor(path / REPLICATES);
    const proposal = this.#proposals[Math.floor(cell / this.#strata)]!;
    const key = pathKey(path, this.#portfolio.strataStream);
    this.#drawFactors(proposal, cell % this.#strata, path, key);
    this.#drawSingles(proposal, key);
    this.#weigh();
    this.#drawBands(key);
  }

  #drawFactors({ shift, direction }: Proposal, stratum: number, path: number, key: number): void {
    const { factorStream, strataStream } = this.#portfolio;
    const factors = this.#factors;
    const kept = this.#keptDraws;
    for (let factor = 0; factor < factors.length; factor++)
      factors[factor] =
        factor < kept.length ? kept[factor]![path]! : normalQuantile(uniform(factorStream[factor]!, key));
    const along =
      normalQuantile((stratum + uniform(strataStream, key)) / this.#strata) - dot(factors, direction);
    for (let factor = 0; factor < factors.length; factor++)
      factors[factor]! += shift[factor]! + along * direction[factor]!;
  }

  /** A default is at least one Poisson arrival. Unlike a coin's, its likelihood ratio needs no logarithm. */
  #drawSingles({ tilt }: Proposal, key: number): void {
    const { singles, threshold, onGlobal, onIndustry, factor, stream, loss } = this.#portfolio;
    const factors = this.#factors;
    const intensities = this.#intensity;
    const global = factors[0]!;
    let hits = 0;
    let total = 0;
    for (let row = 0; row < singles; row++) {
      const intensity = quickIntensity(
        threshold[row]! + onGlobal[row]! * global + onIndustry[row]! * factors[factor[row]!]!,
      );
      intensities[row] = intensity;
      const mean = intensity * tilt[row]!;
      const draw = uniform(stream[row]!, key);
      if (draw >= mean) continue;
      const arrivals = poisson(mean, draw);
      if (arrivals === 0) continue;
      this.#arrivals[hits] = arrivals;
      this.hitRow[hits] = row;
      this.hitLoss[hits++] = loss[row]!;
      total += loss[row]!;
    }
    this.hits = hits;
    this.loss = total;
  }

  /** The balance heuristic: the model's density over the mean of the proposals', of which the first is the model. */
  #weigh(): void {
    let density = 1;
    for (let index = 1; index < this.#proposals.length; index++) {
      const { shift, logTilt } = this.#proposals[index]!;
      let log =
        dot(shift, this.#factors) -
        this.#halfSquaredShifts[index]! -
        dot(this.#intensity, this.#excessTilts[index]!);
      for (let hit = 0; hit < this.hits; hit++) log += this.#arrivals[hit]! * logTilt[this.hitRow[hit]!]!;
      density += Math.exp(log);
    }
    this.weight = this.#proposals.length / (density * this.paths);
  }

  /** Given the factors, the loss on many small credits is close to normal. */
  #drawBands(key: number): void {
    const { singles, size, stream, loss, squaredLoss } = this.#portfolio;
    for (let row = singles; row < size; row++) {
      const chance = quickCdf(distress(this.#portfolio, row, this.#factors));
      const deviation = Math.sqrt(squaredLoss[row]! * chance * (1 - chance));
      const lost = loss[row]! * chance + deviation * normalQuantile(uniform(stream[row]!, key));
      this.hitRow[this.hits] = row;
      this.hitLoss[this.hits++] = lost;
      this.loss += lost;
    }
    this.loss = Math.max(this.loss, 0);
  }
}
