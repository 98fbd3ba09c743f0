export {
  FACTOR_WORDS,
  formatChange,
  formatEnds,
  type FigureChange,
  type OutcomeChange,
} from './attribution.ts';
export { FACTORS } from './blend.ts';
export * from './forecast.ts';
export * from './migration.ts';
export { familyHead } from './obligors.ts';
export * from './restore.ts';
export * from './scenario.ts';
export { leadsOfScenario, reachOf, wordsFor } from './steps.ts';
export * from './subject-record.ts';
export * from './weakest.ts';
export * from './what-if.ts';
export * from './why.ts';
