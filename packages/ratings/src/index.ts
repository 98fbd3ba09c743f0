export * from './agencies.ts';
export * from './exposure-order.ts';
export { parseWatch, WATCH_DIRECTIONS, type WatchDirection } from './marks.ts';
export * from './parse-rating.ts';
export * from './scales.ts';
export * from './us-sovereign.ts';
export * from './memoise.ts';
export * from './short-term.ts';
