import type { Methodology } from './core/methodology.ts';

export const DEAL_METHODOLOGIES: readonly Methodology[] = [];
