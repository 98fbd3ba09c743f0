import { reitGraded, reitOutlookRevised } from './judgements.ts';
import { reitDescribed } from './profile.ts';
import { debtReported, financialsReported, propertiesReported } from './reports.ts';

export * from './factors.ts';
export type { ReitGrades, ReitOutlook } from './judgements.ts';
export type { ReitProfile } from './profile.ts';
export { PROPERTY_USES, type Borrowing, type Property, type ReitFinancials } from './reports.ts';

export const REIT_EVENTS = [
  reitDescribed,
  propertiesReported,
  debtReported,
  financialsReported,
  reitGraded,
  reitOutlookRevised,
] as const;
