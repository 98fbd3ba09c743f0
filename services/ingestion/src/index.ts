export * from './ingestion.ts';
export * from './drop-folder.ts';
export * from './kafka-ingestion.ts';
export * from './edgar/filers.ts';
export * from './edgar/follower.ts';
