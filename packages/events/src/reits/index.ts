import { reitGraded, reitOutlookRevised } from './judgements.ts';
import { reitDescribed } from './profile.ts';
import { debtReported, financialsReported, propertiesReported, propertyIncomeReported } from './reports.ts';

export * from './factors.ts';
export type { ReitGrades, ReitOutlook } from './judgements.ts';
export type { ReitProfile } from './profile.ts';
export {
  comesWithin,
  LIQUIDITY_HORIZONS,
  PROPERTY_USES,
  type Borrowing,
  type CommitmentLine,
  type Property,
  type ReitFinancials,
} from './reports.ts';

export const REIT_EVENTS = [
  reitDescribed,
  propertiesReported,
  propertyIncomeReported,
  debtReported,
  financialsReported,
  reitGraded,
  reitOutlookRevised,
] as const;
