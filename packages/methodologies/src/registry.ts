import type { Methodology } from './core/methodology.ts';
import { REIT_METHODOLOGIES } from './reit-list.ts';
import { DEAL_METHODOLOGIES } from './deal-list.ts';
import { FUND_METHODOLOGIES } from './fund-list.ts';

/** Every methodology. A new one is a folder and a line here. */
export const METHODOLOGIES: readonly Methodology[] = [
  ...FUND_METHODOLOGIES,
  ...DEAL_METHODOLOGIES,
  ...REIT_METHODOLOGIES,
];

export const findMethodology = (id: string): Methodology | undefined =>
  METHODOLOGIES.find((methodology) => methodology.id === id);

export function methodologyOf(id: string): Methodology {
  const methodology = findMethodology(id);
  if (!methodology) throw new Error(`There is no methodology "${id}".`);
  return methodology;
}
