export * from './add-reports.ts';
export * from './archiving.ts';
export * from './merges.ts';
export * from './names.ts';
export * from './near-subjects.ts';
export * from './smaller-reports.ts';
