import { z } from 'zod';

export const MEASURES = [
  'cumulativeDefaults',
  'delinquency',
  'recoveries',
  'prepayments',
  'poolFactor',
] as const;
export type Measure = (typeof MEASURES)[number];

const share = z.number().nullable();
const point = z.object({
  month: z.int().describe('since closing'),
  deal: share,
  peers: z.int().describe('how many have a figure for this month'),
  median: share,
  lowest: share,
  highest: share,
});
export type PeerPoint = z.infer<typeof point>;

const measure = z.object({
  measure: z.enum(MEASURES),
  label: z.string(),
  definition: z.string(),
  latest: point
    .nullable()
    .describe("the last month that both the deal and a peer have a figure for, or else the deal's last"),
  position: z.enum([
    'worst',
    'best',
    'highest',
    'lowest',
    'within range',
    'level',
    'not reported',
    'no peer figure',
  ]),
  points: z.array(point),
});
export type PeerMeasure = z.infer<typeof measure>;

const heading = { subjectId: z.string(), name: z.string().nullable() };

export const peerComparisonSchema = z.object({
  ...heading,
  product: z.string().nullable(),
  originators: z.array(z.string()),
  age: z.int().nullable().describe('months from closing to the latest report'),
  basis: z
    .enum(['originator', 'product', 'none'])
    .describe('what the peers share with the deal: product and originator, or only the product'),
  summary: z.string(),
  notes: z.array(z.string()),
  measures: z.array(measure),
  peers: z.array(
    z.object({
      ...heading,
      originators: z.array(z.string()),
      closingDate: z.string(),
      age: z.int(),
      status: z.enum(['live', 'repaid', 'archived']),
    }),
  ),
  leftOut: z.array(z.object({ ...heading, reason: z.string() })),
});
export type PeerComparison = z.infer<typeof peerComparisonSchema>;
