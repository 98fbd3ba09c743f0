import { normalQuantile } from './normal.ts';
import type { Portfolio } from './portfolio.ts';
import { mix, uniform } from './random.ts';

/** 8 MiB, which is 52 factors at 20,000 paths. */
const MOST_DRAWS = 2 ** 20;

const recent = new Map<string, Float64Array>();
let held = 0;

export const pathKey = (path: number, strataStream: number): number => mix(mix(path + 1) + strataStream);

function drawsOf(stream: number, strataStream: number, paths: number): Float64Array {
  const name = `${stream} ${strataStream} ${paths}`;
  let draws = recent.get(name);
  if (!draws) {
    draws = new Float64Array(paths);
    for (let path = 0; path < paths; path++)
      draws[path] = normalQuantile(uniform(stream, pathKey(path, strataStream)));
    held += paths;
  }
  // A map keeps the order of insertion, so its first entry is the one used longest ago.
  recent.delete(name);
  recent.set(name, draws);
  for (const [oldest, { length }] of recent) {
    if (held <= MOST_DRAWS) break;
    recent.delete(oldest);
    held -= length;
  }
  return draws;
}

/**
 * The standard normal draw on every path, for as many of the first factors as there is room for. A draw depends only
 * on the seed and the industry's name, so a pool that is run again with other default probabilities reuses them.
 */
export const factorDraws = ({ factorStream, strataStream }: Portfolio, paths: number): Float64Array[] =>
  Array.from(factorStream.subarray(0, Math.floor(MOST_DRAWS / paths)), (stream) =>
    drawsOf(stream, strataStream, paths),
  );
