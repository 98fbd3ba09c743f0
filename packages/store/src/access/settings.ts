import { isTimeZone } from '@notchwatch/events';
import { z } from 'zod';
import type { Sql } from '../database/database.ts';
import { machineTimeZone } from './machine-zone.ts';

export const settingsSchema = z.object({
  requireApproval: z.boolean().describe('a rating action takes effect only once a second person approves it'),
  learnRatings: z.boolean().describe("a rating printed in one fund's report fills the gap in another's"),
  timeZone: z
    .string()
    .max(100)
    .refine(isTimeZone, 'must be an IANA time zone, such as Asia/Tokyo or UTC')
    .describe('decides when a day begins'),
});
export type Settings = z.infer<typeof settingsSchema>;

const DEFAULTS = { requireApproval: false, learnRatings: false };

export async function loadSettings(sql: Sql): Promise<Settings> {
  const rows = await sql.query<{ name: string; value: unknown }>('SELECT name, value FROM settings');
  return settingsSchema.parse({
    ...DEFAULTS,
    timeZone: machineTimeZone(),
    ...Object.fromEntries(rows.map(({ name, value }) => [name, value])),
  });
}

export async function saveSettings(sql: Sql, settings: Partial<Settings>): Promise<void> {
  await sql.query(
    'INSERT INTO settings SELECT * FROM jsonb_each($1::jsonb) ON CONFLICT (name) DO UPDATE SET value = excluded.value',
    [JSON.stringify(settings)],
  );
}
