import { z } from 'zod';
import type { Methodology } from './core/methodology.ts';

export const methodologyDescription = z.object({
  id: z.string(),
  version: z.string(),
  title: z.string(),
  subjectKind: z.enum(['fund', 'deal', 'reit']),
  /** Best first. */
  scale: z.array(z.string()),
  /** For ABCP, where the methodology rates it. */
  shortTermScale: z.array(z.string()).optional(),
  parameters: z.array(
    z.object({
      name: z.string(),
      provenance: z.enum(['published', 'derived', 'assumed']),
      description: z.string(),
      value: z.unknown(),
    }),
  ),
});
export type MethodologyDescription = z.infer<typeof methodologyDescription>;

export function describeMethodology({
  id,
  version,
  title,
  subjectKind,
  scale,
  shortTermScale,
  parameters,
}: Methodology): MethodologyDescription {
  return {
    id,
    version,
    title,
    subjectKind,
    scale: [...scale],
    shortTermScale: shortTermScale && [...shortTermScale],
    parameters: Object.entries(parameters).map(([name, { provenance, description, value }]) => ({
      name,
      provenance,
      description,
      value,
    })),
  };
}
