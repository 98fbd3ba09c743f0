import { EVENT_DEFINITIONS } from '@notchwatch/events';
import { z } from 'zod';

/** What the topics `alerts` and `rating-actions` carry. */
const published = z.object({
  position: z.int().min(1).describe('its place in the audit trail; a repeat has the same position and hash'),
  at: z.iso.datetime(),
  type: z.string().describe('such as alert.opened or rating.assigned'),
  actor: z.string(),
  subjectId: z.string().nullable(),
  alertId: z.string().nullable(),
  traceId: z.string().nullable(),
  data: z.record(z.string(), z.unknown()),
  hash: z.string(),
});

/** Validators in other languages fail on JavaScript's Unicode classes. What those patterns check is checked on arrival. */
function portable({ jsonSchema }: { jsonSchema: { pattern?: string } }): void {
  if (jsonSchema.pattern?.includes('\\p{')) delete jsonSchema.pattern;
}

/** The JSON Schema of every event as it may be sent, and of what is published, by name. */
export function eventSchemas(): Record<string, object> {
  const named = [...EVENT_DEFINITIONS, { type: 'published-entry', schema: published }];
  return Object.fromEntries(
    named.map(({ type, schema }) => [
      type,
      { title: type, ...z.toJSONSchema(schema, { io: 'input', override: portable }) },
    ]),
  );
}
