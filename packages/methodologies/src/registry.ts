import type { Methodology } from './core/methodology.ts';
import { jcrFund } from './jcr-fund/index.ts';
import { jcrSf } from './jcr-sf/index.ts';
import { moodysMmf } from './moodys-mmf/index.ts';
import { riJreit } from './ri-jreit/index.ts';
import { riSmeCdo } from './ri-sme-cdo/index.ts';

/** Every methodology. A new one is a folder and a line here. */
export const METHODOLOGIES: readonly Methodology[] = [moodysMmf, jcrFund, riSmeCdo, jcrSf, riJreit];

export const METHODOLOGY_VERSIONS: Readonly<Record<string, string>> = Object.fromEntries(
  METHODOLOGIES.map(({ id, version }) => [id, version]),
);

export const findMethodology = (id: string): Methodology | undefined =>
  METHODOLOGIES.find((methodology) => methodology.id === id);

export function methodologyOf(id: string): Methodology {
  const methodology = findMethodology(id);
  if (!methodology) throw new Error(`There is no methodology "${id}".`);
  return methodology;
}
