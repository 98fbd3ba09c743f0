export type { ApiContext } from './context.ts';
export type { AlertDetailJson, AlertGroupJson, AlertJson } from './routes/alerts.ts';
export type { AuditVerdictJson } from './routes/audit.ts';
export type { RatingActionBody, RatingActionJson, RatingActionResultJson } from './routes/rating-actions.ts';
export type { DeliveryJson } from './routes/deliveries.ts';
export type { FeedJson } from './routes/feeds.ts';
export type { TokenJson } from './routes/tokens.ts';
export type { SignInLinkJson, UserJson } from './routes/users.ts';
export { signInLink, type SessionJson } from './routes/session.ts';
export type { ReviewJson } from './routes/reviews.ts';
export type { SubjectJson } from './routes/subjects.ts';
export { API_PREFIX, createApi } from './server.ts';
export type { ObligorDetailJson, ObligorJson } from './routes/obligors.ts';
export type { ApprovalJson } from './workflow/approval-json.ts';
export type { AuditEntryJson } from './workflow/audit-json.ts';
export type { AlertOperation } from './workflow/handle-alerts.ts';
export type {
  AdoptedJson,
  AdoptionJson,
  BookJson,
  ComparisonJson,
  DependenceJson,
  VerificationJson,
  WeakestJson,
  WhatIfBody,
  WhatIfJson,
  WhyJson,
} from './routes/analysis/schemas.ts';
export type { EventJson } from './routes/events.ts';
export type { HoldingsJson } from './routes/holdings.ts';
