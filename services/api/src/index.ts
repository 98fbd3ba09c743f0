export type { ApiContext } from './context.ts';
export { API_PREFIX, createApi } from './server.ts';
// The shapes of requests and answers, which the console is checked against.
export type * from '@notchwatch/workflow';
