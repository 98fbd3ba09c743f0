export * from './backup.ts';
export * from './dead-letters.ts';
export * from './local-transport.ts';
export * from './pipeline.ts';
export * from './serve-api.ts';
export * from './serve.ts';
export * from './start.ts';
export { startFollower } from '@notchwatch/ingestion';
