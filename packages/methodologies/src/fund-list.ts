import type { Methodology } from './core/methodology.ts';
import { jcrFund } from './jcr-fund/index.ts';
import { moodysMmf } from './moodys-mmf/index.ts';

export const FUND_METHODOLOGIES: readonly Methodology[] = [moodysMmf, jcrFund];
