import { dealAdjusted } from './adjustments.ts';
import { defaultHistoryReported, loansReported, performanceReported } from './reports.ts';
import { dealDescribed } from './terms.ts';

export type { DealAdjustments } from './adjustments.ts';
export { modelOf, PRODUCTS, type Product, type ProductModel } from './products.ts';
export { leasesOf, type DealProperty } from './property.ts';
export { borrowerOf, MAX_LOANS } from './reports.ts';
export type { DefaultHistory, Loan, ServicerReport, TrancheReport, Vintage } from './reports.ts';
export type { Trigger } from './structure.ts';
export type { DealTerms, TrancheTerms } from './terms.ts';

export const DEAL_EVENTS = [
  dealDescribed,
  loansReported,
  performanceReported,
  defaultHistoryReported,
  dealAdjusted,
] as const;
