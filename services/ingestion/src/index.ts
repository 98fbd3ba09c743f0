export * from './check-files.ts';
export * from './ingestion.ts';
