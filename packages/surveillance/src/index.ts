export * from './condition.ts';
export * from './reconcile.ts';
export * from './reviews.ts';
export * from './standing.ts';
export * from './subject-view.ts';
export * from './surveil.ts';
