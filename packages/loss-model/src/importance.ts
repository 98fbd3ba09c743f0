import { normalDensity, normalQuantile, quickCdf } from './normal.ts';
import { distress, type Portfolio } from './portfolio.ts';

/**
 * One way of drawing paths (after Glasserman and Li, 2005): the factors' means move by `shift`, and each
 * credit's default intensity is multiplied by its `tilt`. The shift serves pools whose tail comes from the
 * economy, and the tilt those whose tail is a few large names.
 */
export interface Proposal {
  readonly shift: Float64Array;
  /** The unit vector along which the factors are stratified. */
  readonly direction: Float64Array;
  readonly tilt: Float64Array;
  readonly logTilt: Float64Array;
}

const ROUNDS = 5;
const BISECTIONS = 12;
const LARGEST_EXPONENT = 30;
const LARGEST_TILT = 1e5;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index]! * b[index]!;
  return sum;
}

/** At the twist θ: the factor shift that it calls for, ∇ψ, and how unlikely the two are together. */
function twisted(portfolio: Portfolio, chance: Float64Array, slope: Float64Array, theta: number) {
  const shift = new Float64Array(portfolio.factorStream.length);
  let entropy = 0;
  for (let row = 0; row < portfolio.size; row++) {
    let pull = theta * portfolio.loss[row]!;
    if (row < portfolio.singles) {
      const exponent = Math.min(pull, LARGEST_EXPONENT);
      const growth = Math.exp(exponent) - 1;
      const moment = 1 + chance[row]! * growth;
      entropy += (exponent * chance[row]! * (growth + 1)) / moment - Math.log(moment);
      pull = growth / moment;
    }
    shift[0]! += pull * slope[row]! * portfolio.onGlobal[row]!;
    shift[portfolio.factor[row]!]! += pull * slope[row]! * portfolio.onIndustry[row]!;
  }
  return { shift, rarity: entropy + dot(shift, shift) / 2 };
}

/** Aims at the likeliest way to a loss that is exceeded with about this probability, if no credit could lose more than `largestLoss`. */
function proposalFor(whole: Portfolio, probability: number, largestLoss: number): Proposal {
  const portfolio = {
    ...whole,
    loss: whole.loss.map((loss, row) => (row < whole.singles ? Math.min(loss, largestLoss) : loss)),
  };
  const target = normalQuantile(probability) ** 2 / 2;
  const total = portfolio.loss.reduce((sum, loss) => sum + loss, 0);
  let shift = new Float64Array(portfolio.factorStream.length);
  let theta = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const distresses = portfolio.loss.map((_, row) => distress(portfolio, row, shift));
    const [chance, slope] = [distresses.map(quickCdf), distresses.map(normalDensity)];
    let [low, high] = [Math.log(0.1 / total), Math.log(1e5 / total)];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (twisted(portfolio, chance, slope, Math.exp(middle)).rarity < target) low = middle;
      else high = middle;
    }
    theta = Math.exp(low);
    const next = twisted(portfolio, chance, slope, theta).shift;
    shift = round === 0 ? next : shift.map((mean, factor) => (mean + next[factor]!) / 2);
  }

  const tilt = portfolio.loss.slice(0, portfolio.singles).map((loss, row) => {
    // The rise in the chance of default, at the shifted factors, when its odds are multiplied by e^(θ × loss).
    const chance = quickCdf(distress(portfolio, row, shift));
    const twist = Math.exp(Math.min(theta * loss, LARGEST_EXPONENT));
    return Math.min(twist / (1 + chance * (twist - 1)), LARGEST_TILT);
  });
  const length = Math.sqrt(dot(shift, shift));
  const direction = shift.map((mean, factor) => (length > 0 ? mean / length : Number(factor === 0)));
  return { shift, direction, tilt, logTilt: tilt.map(Math.log) };
}

/**
 * The model's own distribution, which bounds every weight, and three proposals at even steps into the tail,
 * so that one run serves every rating. A few large names would draw all three to themselves, so the middle one
 * takes them as no larger than the rest, and aims at a general downturn.
 */
export function proposalsFor(portfolio: Portfolio, rarest: number): Proposal[] {
  const depth = -normalQuantile(Math.min(rarest, 0.01));
  const typical = 2 * (portfolio.loss[portfolio.singles >> 2] ?? 0);
  const aim = (part: number, largestLoss = Infinity) =>
    proposalFor(portfolio, quickCdf(-part * depth), largestLoss);
  const tilted = [aim(0.5), aim(0.75, typical), aim(1)];
  const { shift, direction, tilt } = tilted[0]!;
  const plain = { shift: shift.map(() => 0), direction, tilt: tilt.map(() => 1), logTilt: tilt.map(() => 0) };
  return [plain, ...tilted];
}
