// What needs no database, and so can be loaded without the store.
export * from './loads/check-files.ts';
export * from './loads/separate-annexes.ts';
export * from './loads/golden-copies.ts';
export * from './loads/disk-files.ts';
export * from './loads/event-schemas.ts';
export * from './loads/score-events.ts';
export * from './loads/check-dates.ts';
export * from './follows/schemas.ts';
