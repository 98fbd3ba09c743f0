export { rescore, type Score } from './rescore.ts';
export { startRescoring } from './service.ts';
