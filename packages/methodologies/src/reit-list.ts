import type { Methodology } from './core/methodology.ts';
import { riJreit } from './ri-jreit/index.ts';

export const REIT_METHODOLOGIES: readonly Methodology[] = [riJreit];
