export * from './archive.ts';
export * from './combine-reports.ts';
export * from './guards.ts';
export { mendResult, mendBody, type MendJson } from './mend.ts';
export * from './merge.ts';
export * from './rename.ts';
