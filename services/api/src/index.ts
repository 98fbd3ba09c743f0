export type { ApiContext } from './context.ts';
export { API_PREFIX, createApi } from './server.ts';
/** Loaded only where single sign-on is set up. */
export const loadIdentityProvider = () => import('./identity-provider.ts');
// The shapes of requests and answers, which the console is checked against.
export type * from '@notchwatch/workflow';
