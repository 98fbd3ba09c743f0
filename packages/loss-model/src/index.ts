export { baselSmeCorrelation } from './correlation.ts';
export type { Estimate, LossDistribution } from './distribution.ts';
export { jointDefaultProbability, normalCdf, normalQuantile } from './normal.ts';
export type { Credit } from './portfolio.ts';
export { simulate, type Simulation, type SimulationOptions } from './simulate.ts';
