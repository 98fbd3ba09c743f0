export * from './addresses.ts';
export * from './header.ts';
export * from './lists.ts';
