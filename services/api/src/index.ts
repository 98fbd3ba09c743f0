export type { ApiContext } from './context.ts';
export type { AlertJson } from './routes/alerts.ts';
export type { ReviewJson } from './routes/reviews.ts';
export type { SubjectJson } from './routes/subjects.ts';
export { API_PREFIX, createApi } from './server.ts';
export type { ObligorDetailJson, ObligorJson } from './routes/obligors.ts';
