export { rescore } from './rescore.ts';
export { openRescorer } from './rescorer.ts';
export type { Score } from './score-subjects.ts';
export { startRescoring } from './service.ts';
