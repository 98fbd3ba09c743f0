export { rescore } from './rescore.ts';
export { openScorer, type Scorer } from './scorer.ts';
export { startRescoring } from './service.ts';
