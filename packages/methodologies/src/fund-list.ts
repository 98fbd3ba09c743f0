import type { Methodology } from './core/methodology.ts';

export const FUND_METHODOLOGIES: readonly Methodology[] = [];
