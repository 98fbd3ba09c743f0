export { rescore } from './rescore.ts';
export { openRescorer } from './rescorer.ts';
export { startRetention } from './retention.ts';
export type { Score } from './score-subjects.ts';
export { startRescoring } from './service.ts';
