import { STAGES } from '@notchwatch/store';
import { z } from 'zod';

export const statusSchema = z.object({
  state: z.enum(['working', 'behind', 'stopped']).describe('of the path from ingestion to alerts'),
  problems: z.array(
    z.object({
      code: z.enum([
        'stopped',
        'behind',
        'failing-subjects',
        'failing-follows',
        'silent-agency',
        'failing-deliveries',
        'failing-heartbeat',
        'failing-chore',
      ]),
      message: z.string(),
      remedy: z.string(),
    }),
  ),
  stages: z.array(
    z.object({
      stage: z.enum(STAGES),
      state: z.enum(['working', 'stopped', 'unknown']).describe('unknown while an earlier stage has stopped'),
      canaryAt: z.string().nullable().describe('when the latest canary to pass it set out'),
      ageSeconds: z.number().nullable(),
    }),
  ),
  backlog: z.object({ unscored: z.number(), failing: z.number(), unalerted: z.number() }),
  oldestUnscored: z
    .object({ subjectId: z.string(), name: z.string().nullable(), seconds: z.number() })
    .nullable(),
  sources: z
    .array(z.object({ channel: z.string(), sender: z.string(), loadId: z.string(), deliveredAt: z.string() }))
    .describe('the latest load of each'),
  agencies: z
    .array(z.object({ agency: z.string(), lastOn: z.string(), silent: z.boolean() }))
    .describe('the latest rating change of each'),
  follows: z.object({
    count: z.number(),
    failing: z.number(),
    checkedAt: z.string().nullable().describe('of the one that has gone longest'),
  }),
  deliveries: z.object({ failed: z.number(), retrying: z.number() }),
  heartbeat: z.object({ sentAt: z.string().nullable(), error: z.string().nullable() }).nullable(),
});
export type StatusJson = z.infer<typeof statusSchema>;
