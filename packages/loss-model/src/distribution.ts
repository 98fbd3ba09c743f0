export interface Estimate {
  readonly value: number;
  readonly standardError: number;
}

/** Path i belongs to replicate i mod this. Replicates are independent, so their spread gives the error. */
export const REPLICATES = 25;

/** Sums of the same losses in another order differ in their last digits, and must still count as equal. */
const TIE = 1e-12;

function estimateFrom(totals: Float64Array): Estimate {
  const value = totals.reduce((sum, total) => sum + total, 0);
  const squares = totals.reduce((sum, total) => sum + (total * REPLICATES - value) ** 2, 0);
  return { value, standardError: Math.sqrt(squares / (REPLICATES * (REPLICATES - 1))) };
}

/** How many leading items of a list pass a test that, once failed, stays failed. */
function countWhile(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A weighted sample of losses. */
export class LossDistribution {
  readonly #losses: Float64Array;
  readonly #weights: Float64Array;
  readonly #descending: Float64Array;
  /** The weight of the worst 1, 2, 3… paths. */
  readonly #tail: Float64Array;

  constructor(losses: Float64Array, weights: Float64Array) {
    this.#losses = losses;
    this.#weights = weights;
    // Sorting the bare numbers and finding each path's place is quicker than sorting paths with a comparator.
    const descending = losses.toSorted().reverse();
    const tail = new Float64Array(losses.length);
    for (let path = 0; path < losses.length; path++) {
      const loss = losses[path]!;
      tail[countWhile(losses.length, (place) => descending[place]! > loss)]! += weights[path]!;
    }
    for (let place = 1; place < tail.length; place++) tail[place]! += tail[place - 1]!;
    this.#descending = descending;
    this.#tail = tail;
  }

  /** The expected value of any function of the loss, such as what a tranche loses. */
  expected(valueOf: (loss: number) => number = (loss) => loss): Estimate {
    const totals = new Float64Array(REPLICATES);
    for (let path = 0; path < this.#losses.length; path++)
      totals[path % REPLICATES]! += this.#weights[path]! * valueOf(this.#losses[path]!);
    return estimateFrom(totals);
  }

  /** The chance of losing more than this. */
  exceedance(loss: number): Estimate {
    const { value, standardError } = this.#weightAbove(loss * (1 + TIE));
    return { value: Math.min(value, 1), standardError };
  }

  /** The least loss that is exceeded with no more than this probability. */
  quantile(probability: number): Estimate {
    const value = this.#lossAt(probability);
    // Woodruff's interval: the error of the tail's probability, carried through the distribution.
    const spread = 2 * this.#weightAbove(value * (1 - TIE)).standardError;
    const width = this.#lossAt(Math.max(probability - spread, 0)) - this.#lossAt(probability + spread);
    return { value, standardError: width > value * TIE ? width / 4 : 0 };
  }

  #lossAt(probability: number): number {
    return this.#descending[countWhile(this.#tail.length, (place) => this.#tail[place]! <= probability)] ?? 0;
  }

  #weightAbove(loss: number): Estimate {
    const totals = new Float64Array(REPLICATES);
    for (let path = 0; path < this.#losses.length; path++)
      if (this.#losses[path]! > loss) totals[path % REPLICATES]! += this.#weights[path]!;
    return estimateFrom(totals);
  }
}
