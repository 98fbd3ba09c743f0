import type { AlertRow } from '@notchwatch/store';
import { z } from 'zod';

export const alertSchema = z.object({
  id: z.string(),
  kind: z.string(),
  subjectId: z.string(),
  subjectName: z.string().optional(),
  trancheId: z.string().optional(),
  severity: z.string(),
  status: z.string().describe('open, acknowledged, snoozed or resolved'),
  summary: z.string(),
  direction: z.string().optional(),
  recommendedRating: z.string().optional(),
  groupKey: z.string().optional(),
  mutedBy: z.string().optional(),
  owner: z.string().optional().describe("whoever it was assigned to, or else the subject's owner"),
  handledBy: z.string().optional().describe('who acknowledged, snoozed or resolved it'),
  snoozedUntil: z.string().optional(),
  resolution: z.string().optional().describe('cleared, manual or rating-action'),
  holds: z.boolean().describe('whether its condition is still true'),
  noteCount: z.number(),
  details: z.unknown(),
  assessmentId: z.string().optional(),
  version: z.number(),
  openedAt: z.string(),
  updatedAt: z.string(),
  resolvedAt: z.string().optional(),
});
export type AlertJson = z.infer<typeof alertSchema>;

export const WITH_SUBJECT = { subject: { select: { name: true, owner: true } } } as const;

export function alertJson({
  subject,
  ...row
}: AlertRow & { subject: { name: string | null; owner: string | null } }): AlertJson {
  return {
    ...row,
    id: String(row.id),
    subjectName: subject.name ?? undefined,
    trancheId: row.trancheId ?? undefined,
    direction: row.direction ?? undefined,
    recommendedRating: row.recommendedRating ?? undefined,
    groupKey: row.groupKey ?? undefined,
    mutedBy: row.mutedBy ?? undefined,
    owner: row.owner ?? subject.owner ?? undefined,
    handledBy: row.handledBy ?? undefined,
    snoozedUntil: row.snoozedUntil ?? undefined,
    resolution: row.resolution ?? undefined,
    holds: row.holding !== null,
    assessmentId: row.assessmentId?.toString(),
    openedAt: row.openedAt.toISOString(),
    updatedAt: row.updatedAt.toISOString(),
    resolvedAt: row.resolvedAt?.toISOString(),
  };
}
