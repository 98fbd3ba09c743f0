export const normalDensity = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);

/** Φ(x). The lower tail keeps its relative accuracy. */
export function normalCdf(x: number): number {
  if (Math.abs(x) < 3) {
    // Φ(x) = ½ + φ(x) (x + x³/3 + x⁵/15 + …)
    let sum = x;
    for (let term = x, odd = 3; Math.abs(term) > 1e-17; odd += 2) sum += term *= (x * x) / odd;
    return 0.5 + normalDensity(x) * sum;
  }
  // Laplace's continued fraction for Mills' ratio.
  let fraction = Math.abs(x);
  for (let depth = 60; depth >= 1; depth--) fraction = Math.abs(x) + depth / fraction;
  const tail = normalDensity(x) / fraction;
  return x < 0 ? tail : 1 - tail;
}

/** Φ⁻¹(p), by Acklam's rational approximation, to a relative error of about 1e-9. */
// prettier-ignore
export function normalQuantile(p: number): number {
  if (p >= 0.02425 && p <= 0.97575) {
    const q = p - 0.5;
    const r = q * q;
    return (((((-39.69683028665376 * r + 220.9460984245205) * r - 275.9285104469687) * r + 138.357751867269) * r
        - 30.66479806614716) * r + 2.506628277459239) * q
      / (((((-54.47609879822406 * r + 161.5858368580409) * r - 155.6989798598866) * r + 66.80131188771972) * r
        - 13.28068155288572) * r + 1);
  }
  if (p <= 0) return -Infinity;
  if (p >= 1) return Infinity;
  const q = Math.sqrt(-2 * Math.log(Math.min(p, 1 - p)));
  const lower = (((((-0.007784894002430293 * q - 0.3223964580411365) * q - 2.400758277161838) * q - 2.549732539343734) * q
      + 4.374664141464968) * q + 2.938163982698783)
    / ((((0.007784695709041462 * q + 0.3224671290700398) * q + 2.445134137142996) * q + 3.754408661907416) * q + 1);
  return p < 0.5 ? lower : -lower;
}

/** The chance that two parties both default, when their asset values have this correlation. */
export function jointDefaultProbability(first: number, second: number, correlation: number): number {
  if (Math.min(first, second) <= 0 || Math.max(first, second) >= 1) return first * second;
  const [a, b] = [normalQuantile(first), normalQuantile(second)];
  // Plackett's identity, with ρ = sin θ, by Simpson's rule.
  const steps = 64;
  const step = Math.asin(correlation) / steps;
  let sum = 0;
  for (let index = 0; index <= steps; index++) {
    const angle = index * step;
    const weight = index === 0 || index === steps ? 1 : index % 2 === 1 ? 4 : 2;
    sum += weight * Math.exp(-(a * a + b * b - 2 * a * b * Math.sin(angle)) / (2 * Math.cos(angle) ** 2));
  }
  return first * second + (sum * step) / (6 * Math.PI);
}

const REACH = 8.5;
const STEPS_PER_UNIT = 256;
const LAST_STEP = 2 * REACH * STEPS_PER_UNIT;

function tabulate(valueAt: (x: number) => number): Float64Array {
  const table = Float64Array.from({ length: LAST_STEP + 2 }, (_, step) =>
    valueAt(step / STEPS_PER_UNIT - REACH),
  );
  // Exactly zero, so that an obligor that cannot default never does.
  table[0] = 0;
  return table;
}

const CDF = tabulate(normalCdf);
const INTENSITY = tabulate((x) => (x < 0 ? -Math.log1p(-normalCdf(x)) : -Math.log(normalCdf(-x))));

function lookUp(table: Float64Array, x: number): number {
  const place = (x + REACH) * STEPS_PER_UNIT;
  if (place <= 0) return 0;
  if (place >= LAST_STEP) return table[LAST_STEP]!;
  const step = place | 0;
  const below = table[step]!;
  return below + (place - step) * (table[step + 1]! - below);
}

/** Φ(x) from a table, for the inner loop. The relative error is about 2e-6 x². */
export const quickCdf = (x: number): number => lookUp(CDF, x);

/** −ln(1 − Φ(x)): the Poisson intensity at which at least one arrival has the chance Φ(x). */
export const quickIntensity = (x: number): number => lookUp(INTENSITY, x);
