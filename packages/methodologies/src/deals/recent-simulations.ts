import { simulate, type Credit, type Simulation } from '@notchwatch/loss-model';

/** Each holds about half a megabyte. */
const KEPT = 24;
const MOST_CREDITS = 500;

const recent = new Map<string, Simulation>();

/** Best cases, ceilings and attributions run the same pool again and again. Equal inputs give an equal simulation. */
export function simulateOnce(
  credits: readonly Credit[],
  options: Parameters<typeof simulate>[1],
): Simulation {
  if (credits.length > MOST_CREDITS) return simulate(credits, options);
  const key = JSON.stringify([
    options,
    credits.map(({ id, loss, defaultProbability, industry, correlation, segments }) => [
      id,
      loss,
      defaultProbability,
      industry,
      correlation,
      segments,
    ]),
  ]);
  const simulation = recent.get(key) ?? withLastTail(simulate(credits, options));
  // A map keeps the order of insertion, so its first key is the one used longest ago.
  recent.delete(key);
  recent.set(key, simulation);
  const [oldest] = recent.keys();
  if (recent.size > KEPT && oldest !== undefined) recent.delete(oldest);
  return simulation;
}

/** The tail's shares draw its paths again. */
function withLastTail(simulation: Simulation): Simulation {
  let last: { probability: number; shares: Float64Array } | undefined;
  return {
    ...simulation,
    tailShares(probability) {
      if (last?.probability !== probability)
        last = { probability, shares: simulation.tailShares(probability) };
      return last.shares;
    },
  };
}
