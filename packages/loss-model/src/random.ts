/*
 * Every draw is a hash of a stream and a path, and not the next value of a sequence. An obligor therefore meets
 * the same luck whoever else is in the pool, and a small change in the pool makes a small change in the result.
 */

/** Wellons' "lowbias32" integer hash. */
export function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}

/** Uniform, strictly between 0 and 1. */
export const uniform = (stream: number, path: number): number =>
  (mix(stream ^ path) + 2147483648.5) / 4294967296;

/** Hands out one stream for each name, never the same one twice. */
export function streamSource(seed: number): (name: string) => number {
  const taken = new Set<number>();
  return (name) => {
    let stream = mix(seed + 0x9e3779b9);
    for (let index = 0; index < name.length; index++) stream = mix(stream + name.charCodeAt(index));
    while (taken.has(stream)) stream = mix(stream + 1);
    taken.add(stream);
    return stream;
  };
}

/** A Poisson count by inversion. Small draws give high counts, so a draw above the mean always gives none. */
export function poisson(mean: number, draw: number): number {
  // P(2 or more) ≤ m²/2 and P(1 or more) ≥ m − m²/2, which settles most draws with no exponential.
  const halfSquare = (mean * mean) / 2;
  if (draw >= halfSquare && draw < mean - halfSquare) return 1;
  // Past this e^−mean underflows, and a path that is tilted so far carries no weight.
  if (mean > 600) return Math.round(mean);
  let term = Math.exp(-mean);
  let count = 0;
  for (let above = 1 - term; draw < above; above -= term) term *= mean / ++count;
  return count;
}
