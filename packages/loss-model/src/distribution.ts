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

/** `countWhile` for the loop over every path, where a call at each step would cost more than the search. */
function countAbove(descending: Float64Array, loss: number): number {
  let low = 0;
  let high = descending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (descending[middle]! > loss) low = middle + 1;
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
    for (let path = 0; path < losses.length; path++)
      tail[countAbove(descending, losses[path]!)]! += weights[path]!;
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
    const errorOf = () => this.#errorOfQuantile(probability, value);
    let error: number | undefined;
    return {
      value,
      // It takes a pass over every path, and most callers want only the value.
      get standardError() {
        return (error ??= errorOf());
      },
    };
  }

  /** Woodruff's interval: the error of the tail's probability, carried through the distribution. */
  #errorOfQuantile(probability: number, value: number): number {
    const spread = 2 * this.#weightAbove(value * (1 - TIE)).standardError;
    const width = this.#lossAt(Math.max(probability - spread, 0)) - this.#lossAt(probability + spread);
    return width > value * TIE ? width / 4 : 0;
  }

  #lossAt(probability: number): number {
    return this.#descending[countWhile(this.#tail.length, (place) => this.#tail[place]! <= probability)] ?? 0;
  }

  #weightAbove(loss: number): Estimate {
    const totals = new Float64Array(REPLICATES);
    const losses = this.#losses;
    const weights = this.#weights;
    // Adding 0 is quicker than a branch that cannot be predicted.
    for (let path = 0; path < losses.length; path++)
      totals[path % REPLICATES]! += weights[path]! * Number(losses[path]! > loss);
    return estimateFrom(totals);
  }
}
