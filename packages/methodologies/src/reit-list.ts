import type { Methodology } from './core/methodology.ts';

export const REIT_METHODOLOGIES: readonly Methodology[] = [];
