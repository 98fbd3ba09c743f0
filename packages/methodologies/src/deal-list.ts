import type { Methodology } from './core/methodology.ts';
import { jcrSf } from './jcr-sf/index.ts';
import { riSmeCdo } from './ri-sme-cdo/index.ts';

export const DEAL_METHODOLOGIES: readonly Methodology[] = [riSmeCdo, jcrSf];
