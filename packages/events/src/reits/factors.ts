/** Best first. */
export const STABILITY_GRADES = ['very-high', 'high', 'moderate', 'low', 'very-low'] as const;
export type StabilityGrade = (typeof STABILITY_GRADES)[number];

export const OPERATING_FACTORS = [
  'region',
  'use',
  'size',
  'age',
  'title',
  'earthquake',
  'occupancy',
  'property-concentration',
  'tenant-concentration',
  'regional-concentration',
  'development',
  'acquisition-prices',
  'external-growth',
  'internal-growth',
  'sponsor-conflicts',
] as const;
export type OperatingFactor = (typeof OPERATING_FACTORS)[number];

export const FINANCIAL_FACTORS = [
  'ltv',
  'equity-access',
  'cash-flow',
  'interest-cover',
  'stressed-cover',
  'debt-term',
  'fixed-rate',
  'collateral-margin',
  'lender-concentration',
  'maturity-concentration',
  'liquidity',
] as const;
export type FinancialFactor = (typeof FINANCIAL_FACTORS)[number];

export type ReitFactor = OperatingFactor | FinancialFactor;
