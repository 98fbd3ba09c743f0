export * from './ingestion.ts';
export * from './drop-folder.ts';
export * from './kafka-ingestion.ts';
