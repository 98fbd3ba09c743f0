export * from './condition.ts';
export * from './groups.ts';
export * from './rating-actions.ts';
export * from './reconcile.ts';
export * from './reviews.ts';
export * from './standing.ts';
export * from './subject-view.ts';
export * from './surveil.ts';
